//! `buoyant-gas`, the steady path that it shares with `qhd`, and Reynolds-averaged turbulence.

mod gas;
mod openfoam;
mod steady;
mod turbulence;

use crate::support::Case;

const AIR: &str = "{gamma: 1.4, gas_constant: 287, viscosity: 1.8e-5}";

/// One zone of air, named `air`, with these keys beside its material.
fn air(time: &str, keys: &str, probes: &str) -> Case {
    Case::yaml(&format!(
        "time: {time}\nzones: {{air: {{model: buoyant-gas, material: {AIR}, {keys}}}}}\nprobes: {{{probes}}}"
    ))
}
