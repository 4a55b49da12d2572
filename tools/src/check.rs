//! `couplet check`.

use crate::arguments::CaseArguments;
use crate::console;
use couplet_core::{Result, Simulation, State, overview};

pub(crate) fn check(case: &CaseArguments) -> Result<()> {
    let case = case.load()?;
    console::notes(case.notes());
    let simulation = Simulation::with_blocks(case, 1, couplet_fmu::open)?;
    let mut text = overview(&simulation)? + &crate::precice::describe(&simulation)?;
    if let Some(megabytes) = memory(&simulation) {
        text += &format!("memory: about {megabytes:.0} MB\n");
    }
    console::print(text + "the case is valid\n")
}

/// The most that this process has needed, holding all that a run does while it writes a
/// checkpoint: a state for that, and one to retry a step from. None where the system does not tell.
fn memory(simulation: &Simulation) -> Option<f64> {
    let mut state = State::default();
    simulation.save(&mut state);
    let _bytes = std::hint::black_box((state.to_bytes(), state.clone()));
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = |key: &str| -> Option<f64> {
        let line = status.lines().find_map(|line| line.strip_prefix(key))?;
        line.split_whitespace().next()?.parse().ok()
    };
    // Arrays that no step has touched yet are not resident, but count as data.
    Some(kibibytes("VmHWM:")?.max(kibibytes("VmData:")?) * 1024.0 / 1e6)
}
