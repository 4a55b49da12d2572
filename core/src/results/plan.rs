//! The results that a case asks for, checked before anything is written.

use super::checkpoint::{CHECKPOINT, PREVIOUS};
use super::history::PROBES;
use super::report::REPORT;
use super::summary::SUMMARY;
use crate::error::{Origin, Result};
use crate::output::Line;
use crate::simulation::Simulation;

/// The files of every run, whatever its case.
pub(super) const FIXED_FILES: [&str; 5] = [PROBES, SUMMARY, REPORT, CHECKPOINT, PREVIOUS];

pub(super) struct LineFile {
    pub name: String,
    pub zone: usize,
    pub line: Line,
}

/// Checks how many files and rows there will be, and locates the lines.
pub(super) fn plan(simulation: &Simulation) -> Result<Vec<LineFile>> {
    let settings = simulation.settings();
    let key = |key: String| Origin { key, ..Origin::file(&settings.path) };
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
        let line = Line::new(case, simulation.zones()[case.zone].zone.mesh())?;
        Ok(LineFile { name: format!("lines/{}.csv", case.name), zone: case.zone, line })
    });
    lines.collect()
}
