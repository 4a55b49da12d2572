//! The physics that fluid models share.

mod eddies;
mod mistakes;
mod particles;
mod radiation;
mod scalars;
mod segregated;
mod sources;

use crate::support::Case;
use couplet_core::Simulation;

/// The entries of a fluid at 300 K, whose density is 1 and whose heat capacity is 1004.5.
const QHD: &str = "model: qhd
    material: {density: 1, viscosity: mu, prandtl: 1, heat_capacity: 1004.5}";
const QGD: &str = "model: qgd
    material: {gamma: 1.4, gas_constant: 287, viscosity: mu, prandtl: 1}";
const BUOYANT: &str = "model: buoyant-gas
    material: {gamma: 1.4, gas_constant: 287, viscosity: mu, prandtl: 1}";
const CABARET: &str = "model: cabaret-liquid
    material: {density: 1, sound_speed: 300, viscosity: mu, prandtl: 1, heat_capacity: 1004.5}";

/// The pressure at which a model's fluid has that density.
fn ambient(model: &str) -> f64 {
    if model.contains("gas_constant") { 86100.0 } else { 0.0 }
}

/// A case of one zone of a model. `text` may use the viscosity `mu` and the pressure `p0`.
fn fluid(model: &str, viscosity: f64, text: &str) -> Case {
    let parameters = format!("parameters: {{mu: {viscosity:e}, p0: {}}}", ambient(model));
    Case::yaml(&format!("couplet: 1\n{parameters}\nzones:\n  fluid:\n    {model}{text}"))
}

/// A new simulation that takes over a saved state must go on bit for bit, on other threads too.
#[track_caller]
fn assert_resumes(case: &Case, window: f64) {
    let new = |threads| {
        let case = couplet_core::Case::load(case.results().with_file_name("case.yaml"), &[]);
        Simulation::new(case.unwrap(), threads).unwrap()
    };
    let advance = |simulation: &mut Simulation| {
        (0..5).for_each(|_| simulation.advance_window(simulation.time() + window).unwrap());
        let mut state = couplet_core::State::default();
        simulation.save(&mut state);
        (state, simulation.probes().to_vec())
    };
    let (mut unbroken, mut resumed) = (new(1), new(2));
    resumed.restore(&advance(&mut unbroken).0).unwrap();
    assert_eq!(resumed.probes(), unbroken.probes());
    assert!(advance(&mut resumed) == advance(&mut unbroken));
}

#[test]
fn all_parts_together_resume_bit_for_bit() {
    for model in [QHD, QGD, BUOYANT] {
        for radiation in ["p1, absorption: 2", "view-factors"] {
            let is_two_way = model != BUOYANT;
            let text = format!(
                "
    mesh: {{box: {{min: [0, 0], max: [1, 1], cells: [9, 7]}}}}
    initial: {{velocity: [sin(pi * x) * cos(pi * y), -cos(pi * x) * sin(pi * y)], temperature: 300, pressure: p0}}
    regions: {{corner: {{max: [0.3, 0.3]}}}}
    sources: [{{temperature: 310 + t, region: corner}}, {{porous: {{darcy: 10}}}}]
    rotation: {{rate: 1}}
    turbulence: smagorinsky
    radiation: {{model: {radiation}, emissivity: 0.7}}
    scalars: {{dye: {{initial: x, diffusivity: 0.01, boundaries: {{xmax: {{flux: 1}}}}}}}}
    particles:
      sand:
        density: 2000
        heat_capacity: 800
        two_way: {is_two_way}
        injections: [{{count: 3000, diameter: 0.001}}, {{patch: ymax, rate: 3000, diameter: 0.002, velocity: [0, -9]}}]
        boundaries: {{ymin: stick}}
    boundaries: {{default: wall, xmax: {{type: wall, temperature: 500}}}}
time: {{end: 1}}
probes:
  heat: {{field: heat_flow, patch: xmax}}
  sand: {{particles: sand, field: momentum}}
  push: {{field: force, patch: ymin}}"
            );
            assert_resumes(&fluid(model, 0.01, &text), 0.01);
        }
    }
}
