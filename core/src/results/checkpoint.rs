//! The file that `--resume` continues from: the simulation's state, and what the results had
//! come to.

use super::folder::Folder;
use crate::error::{Error, Origin, Result};
use crate::simulation::Simulation;
use crate::state::{State, StateReader, StateWriter};
use crate::text::read_bytes;

pub(super) const CHECKPOINT: &str = "checkpoint";
pub(super) const PREVIOUS: &str = "checkpoint.previous";

pub(super) fn write(
    folder: &mut Folder,
    simulation: &Simulation,
    save_results: impl FnOnce(&mut StateWriter),
) -> Result<()> {
    let (mut state, mut results) = (State::default(), State::default());
    simulation.save(&mut state);
    results.record(|writer| {
        writer.within("results", |writer| {
            writer.put("zones", &[simulation.zones().len() as f64]);
            save_results(writer);
        });
    });
    state.arrays.append(&mut results.arrays);
    folder.write_keeping(CHECKPOINT, PREVIOUS, &state.to_bytes())
}

/// Restores the latest checkpoint, if there is one. Where only the one before is left, a run was
/// killed between two renames, or the user has taken a damaged one away.
pub(super) fn restore(
    folder: &Folder,
    simulation: &mut Simulation,
    restore_results: impl FnOnce(&StateReader, &mut Simulation) -> Result<()>,
) -> Result<()> {
    let paths = [CHECKPOINT, PREVIOUS].map(|name| folder.file(name));
    let Some(path) = paths.iter().find(|path| path.exists()) else { return Ok(()) };
    let origin = Origin::file(path);
    let afresh = "run without `--resume` to start afresh";
    let state = State::decode(&read_bytes(path, &Origin::default())?).map_err(|problem| {
        let fall_back = format!("delete it, and `--resume` will continue from `{PREVIOUS}`");
        origin.error(
            problem,
            if path != &paths[1] && paths[1].exists() { &fall_back } else { afresh },
        )
    })?;
    let results = state.reader().within("results");
    let restored = simulation.restore(&state).and_then(|()| {
        if results.number("zones")? != simulation.zones().len() as f64 {
            let remedy = format!("use the case that saved it, or {afresh}");
            return Err(origin.error("this comes from a case with more zones", remedy));
        }
        restore_results(&results, simulation)
    });
    restored.map_err(|error| match error {
        Error::Input { origin: blamed, problem, remedy } if blamed == Origin::default() => {
            origin.error(problem, remedy)
        }
        other => other,
    })
}
