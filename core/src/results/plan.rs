//! The results that a case asks for, checked before anything is written.

use super::checkpoint::{CHECKPOINT, PREVIOUS};
use super::history::PROBES;
use super::summary::SUMMARY;
use crate::error::{Origin, Result};
use crate::output::Line;
use crate::simulation::Simulation;

/// The files of every run, whatever its case.
pub(super) const FIXED_FILES: [&str; 4] = [PROBES, SUMMARY, CHECKPOINT, PREVIOUS];
const LONGEST_NAME: usize = 200;

pub(super) struct LineFile {
    pub name: String,
    pub zone: usize,
    pub line: Line,
}

/// Checks what the files will be called and how many there will be, and locates the lines.
pub(super) fn plan(simulation: &Simulation) -> Result<Vec<LineFile>> {
    let settings = simulation.settings();
    let key = |key: String| Origin { key, ..Origin::file(&settings.path) };
    for zone in simulation.zones().iter().map(|member| &member.name) {
        let origin = key(format!("zones.{zone}"));
        check_name(zone, &origin)?;
        if FIXED_FILES.contains(&&zone[..]) {
            return Err(origin.error("a result file has this name", "give the zone another name"));
        }
    }
    let schedule = settings.output;
    for (name, interval, most) in [
        ("every", schedule.every, 1e6),
        ("probes_every", schedule.probes_every, 1e9),
        ("checkpoint_every", schedule.checkpoint_every, 1e6),
    ] {
        let count = simulation.end().zip(interval).map_or(0.0, |(end, interval)| end / interval);
        if count > most {
            return Err(key(format!("output.{name}")).error(
                format!("this would write {count:.1e} times, and the limit is {most:e}"),
                "give a longer interval, in seconds of simulated time",
            ));
        }
    }
    let lines = settings.lines.iter().map(|case| {
        check_name(&case.name, &case.origin)?;
        let line = Line::new(case, simulation.zones()[case.zone].zone.mesh())?;
        Ok(LineFile { name: format!("lines/{}.csv", case.name), zone: case.zone, line })
    });
    lines.collect()
}

/// No name may send a file outside the results folder.
fn check_name(name: &str, origin: &Origin) -> Result<()> {
    let is_barred = |letter: char| letter.is_control() || "/\\:".contains(letter);
    if !(1..=LONGEST_NAME).contains(&name.len())
        || name.starts_with('.')
        || name.contains(is_barred)
    {
        let remedy = "use a short name of letters, digits, `_` and `-`";
        return Err(origin.error("this name cannot be part of a file's name", remedy));
    }
    Ok(())
}
