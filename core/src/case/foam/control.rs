//! `controlDict`: when the run starts and ends, how it steps, and when it writes.

use super::folder::Folder;
use super::nodes::{Map, copied, number, text};
use crate::case::tree::Node;
use crate::error::Result;
use crate::foam::{Dictionary, Entry};
use std::path::Path;

/// The folder of initial fields. Our own clock starts at zero there.
pub(super) struct Start {
    pub name: String,
    pub time: f64,
}

/// How far a solver's steps carry over to its model.
#[derive(Clone, Copy)]
pub(super) enum Stepping {
    /// Both are explicit, so `deltaT` holds unless `adjustTimeStep` is on. Then no step may be
    /// longer than the time given.
    Alike(Option<f64>),
    /// The solver is implicit, and the model chooses its own steps.
    Own,
    /// The solver has no inertia, so each step is a state at rest.
    Static,
    /// Its steps are iterations, and so are the model's.
    Iterations,
}

impl Start {
    pub fn find(case: &Path, control: &Dictionary, notes: &mut Vec<String>) -> Result<Self> {
        let folders = case.read_dir().into_iter().flatten().flatten().filter(|f| f.path().is_dir());
        let dated = |name: String| {
            let time = name.trim_end_matches(".orig").trim_end_matches(".org").parse().ok();
            Some(Self { time: time.filter(|time: &f64| time.is_finite())?, name })
        };
        let mut all: Vec<_> =
            folders.filter_map(|f| dated(f.file_name().into_string().ok()?)).collect();
        all.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.name.cmp(&b.name)));
        let (Some(first), Some(last)) = (all.first(), all.last()) else {
            let origin = crate::Origin::file(case);
            return Err(
                origin.error("the case has no initial fields", "add the folder 0 or 0.orig")
            );
        };
        let from = control
            .optional("startFrom", |from| from.choice(&["startTime", "firstTime", "latestTime"]))?;
        let given = control.get("startTime");
        let time = match (from.unwrap_or("latestTime"), given) {
            ("startTime", Some(given)) => given.number()?,
            ("latestTime", _) if last.time < control.require("endTime")?.number()? => last.time,
            ("latestTime", _) if last.time > first.time => {
                notes.push(format!(
                    "the folder `{}` is at the end, so the run starts afresh",
                    last.name
                ));
                first.time
            }
            _ => first.time,
        };
        let found = all.into_iter().find(|start| (start.time - time).abs() <= 1e-9 * time.abs());
        if time != 0.0 {
            notes.push(format!("times in the results are counted from the start at {time} s"));
        }
        found.ok_or_else(|| {
            given.map_or(&control.origin, |given| &given.origin).error(
                format!("there is no folder of fields for the time {time}"),
                "make it first, as the case's Allrun script does, or start from a time that has one",
            )
        })
    }
}

pub(super) fn adjusts(control: &Dictionary) -> Result<bool> {
    Ok(control.optional("adjustTimeStep", Entry::switch)?.unwrap_or(false))
}

/// `maxCo` where it applies, but no more than the model bears.
pub(super) fn courant(control: &Dictionary, most: f64) -> Result<Option<Node>> {
    let given = if adjusts(control)? { control.get("maxCo") } else { None };
    given.map(|given| Ok(number(given.positive()?.min(most), &given.origin))).transpose()
}

pub(super) fn time_and_output(folder: &Folder, stepping: Stepping) -> Result<(Map, Map)> {
    let (control, origin) = (&folder.control, &folder.control.origin);
    let (mut time, mut output) = (Map::new(origin), Map::new(origin));
    control.optional("stopAt", |stop| stop.choice(&["endTime"]))?;
    let end = control.require("endTime")?;
    let span = end.number()? - folder.start.time;
    time = time.with("end", number(span, &end.origin));
    if let Stepping::Alike(longest) = stepping {
        if adjusts(control)? {
            let longest =
                control.optional("maxDeltaT", Entry::positive)?.into_iter().chain(longest);
            // Steps stay within a window. A limit that allows so few never binds an explicit scheme.
            let window = longest.reduce(f64::min).filter(|&window| window < span / 100.0);
            time = time.with("window", window.map(|window| number(window, origin)));
        } else {
            time = time.with("step", copied(control.require("deltaT")?)?);
        }
    }
    if let Stepping::Static = stepping {
        // A steady run needs some hundred steps to be seen to have settled.
        let step = control.require("deltaT")?.positive()?.min(span / 1000.0);
        time = time.with("step", number(step, origin)).with("steady", text("true", origin));
    }
    if let Stepping::Iterations = stepping {
        time = time.with("steady", text("true", origin));
    }
    let unit = match control.optional("writeControl", Entry::word)?.unwrap_or("timeStep") {
        "runTime" | "adjustable" | "adjustableRunTime" => Some(1.0),
        "timeStep" if !adjusts(control)? => control.optional("deltaT", Entry::positive)?,
        _ => None,
    };
    if let Some((unit, interval)) =
        unit.and_then(|unit| Some((unit, control.get("writeInterval")?)))
    {
        output = output.with("every", number(unit * interval.positive()?, &interval.origin));
    }
    Ok((time, output))
}
