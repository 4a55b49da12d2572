//! k–ε and k–ω SST against correlations and exact solutions.

use super::air;
use crate::support::{Case, assert_within};

/// Dean, J. Fluids Eng. 100 (1978) 215–223: c_f = 0.073 Re^(−1/4), by the full width.
fn assert_deans_friction(case: Case, friction_reynolds: f64) {
    let probes = case.set("friction_reynolds", friction_reynolds).run().probes();
    let bulk = probes.last("bulk.x");
    let stress = probes.last("drag.x") / 40.0;
    assert_within(
        0.05,
        2.0 * stress / (bulk * bulk),
        0.073 * (2.0 * bulk * friction_reynolds).powf(-0.25),
    );
}

#[test]
fn a_channel_has_deans_friction() {
    let channel = Case::named("turbulent-channel");
    for model in ["k-epsilon", "k-omega-sst"] {
        for (friction_reynolds, cells) in [(1000.0, 20), (2000.0, 40), (3000.0, 40)] {
            let case = channel.clone().set("zones.water.turbulence.model", model);
            assert_deans_friction(case.set("cells", cells), friction_reynolds);
        }
    }
    let resolved =
        channel.clone().set("cells", 120).set("zones.water.mesh.box.grading", "[1, {ends: 200}]");
    assert_deans_friction(resolved, 590.0);
    assert_deans_friction(channel.set("time", "{end: 150}"), 2000.0);
}

/// k = k₀ (1 + (C₂ − 1) t ε₀/k₀)^(−1/(C₂ − 1)), and far from walls the same with C₂ = 1 + β₂/β*.
#[test]
fn turbulence_behind_a_grid_decays_by_its_power_law() {
    let keys = "mesh: {box: {min: [0], max: [20], cells: [400]}}, initial: {pressure: 1.0e5, temperature: 300},
        boundaries: {xmin: {type: inlet, velocity: [10]}, xmax: {type: outlet, pressure: 1.0e5}}";
    for model in ["k-epsilon", "k-omega-sst"] {
        let case = air("{steady: true}", keys, "k: {zone: air, field: k, at: [15]}");
        let turbulence = format!("{{model: {model}, inflow: {{xmin: {{k: 0.1, epsilon: 0.1}}}}}}");
        let exact = 0.1 * (1.0 + 0.92 * 1.5f64).powf(-1.0 / 0.92);
        assert_within(
            0.005,
            case.set("zones.air.turbulence", turbulence).run().probes().last("k"),
            exact,
        );
    }
}

/// At first dk/dt = −ε − νₜ N²/Prₜ, with νₜ = 0.09 k²/ε.
#[test]
fn buoyancy_feeds_and_drains_turbulence() {
    for (slope, buoyancy) in [(10.0, true), (-10.0, true), (10.0, false)] {
        let keys = format!(
            "mesh: {{box: {{min: [-5], max: [5], cells: [21]}}}}, boundaries: {{default: slip}},
             initial: {{pressure: 1.0e5, temperature: 300 + {slope} * x}},
             turbulence: {{model: k-epsilon, prandtl: 0.5, buoyancy: {buoyancy}, initial: {{k: 0.1, epsilon: 0.01}}}}"
        );
        let case = air("{end: 0.01, step: 0.005}", &keys, "k: {zone: air, field: k, at: [0]}");
        let rate = (case.set("gravity", "[-9.81]").run().probes().last("k") - 0.1) / 0.01;
        assert_within(0.02, rate, -0.01 - f64::from(buoyancy) * 0.09 * 9.81 * slope / 300.0 / 0.5);
    }
}

/// Gnielinski's correlation, on the hydraulic diameter. The force of 1 N/m³ gives the friction factor.
#[test]
fn a_heated_channel_has_gnielinskis_nusselt_number() {
    let material =
        "{density: 1, viscosity: 1 / 2000, prandtl: 5, heat_capacity: 1, reference_temperature: 0}";
    let case = Case::named("turbulent-channel").set("zones.water.material", material);
    let case = case.set("zones.water.sources", "[{force: [1, 0]}, {heat: 1}]");
    let run = case.set("zones.water.boundaries.default", "{type: wall, temperature: 0}").run();
    let (line, bulk) = (run.line("across"), run.probes().last("bulk.x"));
    let carried: f64 =
        line["velocity.x"].iter().zip(&line["temperature"]).map(|(u, t)| u * t).sum();
    let nusselt = 4.0 * 2000.0 * 5.0 * line["velocity.x"].iter().sum::<f64>() / carried;
    let eighth = (bulk * bulk).recip();
    let exact = eighth * (8000.0 * bulk - 1000.0) * 5.0
        / (1.0 + 12.7 * eighth.sqrt() * (5f64.powf(2.0 / 3.0) - 1.0));
    assert_within(0.1, nusselt, exact);
}

#[test]
fn a_model_that_cannot_be_averaged_refuses() {
    Case::named("sod")
        .set("zones.gas.turbulence", "k-epsilon")
        .check()
        .exited(2)
        .said("Reynolds-averaged");
}
