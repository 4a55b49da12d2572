//! `time: {steady: true}` stops at the steady state: not before it, and not never.

use crate::support::Case;
use approx::assert_abs_diff_eq;

/// Water between two plates. `size` and `warmer` change the scales and nothing else.
const PLATES: &str = "
couplet: 1
parameters: {size: 1.0e-3, warmer: 10, speed: 0}
time: {steady: true}
zones:
  water:
    model: qhd
    mesh: {box: {min: [0, 0], max: [size, size], cells: [4, 16]}}
    material: {density: 1000, viscosity: 1.0e-3, prandtl: 7, heat_capacity: 4200, expansion: 0,
               reference_temperature: 300}
    boundaries:
      xmin: {type: periodic, with: xmax}
      ymin: {type: wall, temperature: 300}
      ymax: {type: wall, temperature: 300 + warmer, velocity: [speed, 0]}
probes:
  warmth: {zone: water, field: temperature, at: [size / 2, size / 2]}
  flow: {zone: water, field: velocity, at: [size / 2, size / 2]}
  leak: {zone: water, field: mass_flow, patch: ymin}
output: {}
";

#[test]
fn the_test_knows_no_scale() {
    for (size, warmer, speed) in [(1e-3, 10.0, 0.0), (1.0, 1e-3, 1e-6), (1e-5, 100.0, 0.1)] {
        let run =
            Case::yaml(PLATES).set("size", size).set("warmer", warmer).set("speed", speed).run();
        assert_eq!(run.summary()["settled"], true);
        let probes = run.probes();
        assert_abs_diff_eq!(probes.last("warmth"), 300.0 + warmer / 2.0, epsilon = 1e-4 * warmer);
        assert_abs_diff_eq!(probes.last("flow.x"), speed / 2.0, epsilon = 1e-4 * speed + 1e-14);
    }
}

#[test]
fn a_slow_start_is_not_taken_for_a_steady_state() {
    let case = Case::yaml(PLATES).set("time", "{steady: true, step: 1.0e-11, end: 1.0e-7}");
    let run = case.run().said("had not settled");
    assert_eq!((&run.summary()["settled"], &run.summary()["time"]), (&false.into(), &1e-7.into()));
}

#[test]
fn a_state_that_is_or_becomes_uniform_settles() {
    let at_rest = Case::yaml(PLATES).set("warmer", 0);
    assert_eq!(at_rest.run().summary()["settled"], true);
    let cooling = at_rest.set("zones.water.initial", "{temperature: 350, velocity: [1.0e-3, 0]}");
    assert_abs_diff_eq!(cooling.run().probes().last("warmth"), 300.0, epsilon = 1e-4);
}

#[test]
fn a_run_that_never_settles_fails_with_a_remedy() {
    let shaken = ("zones.water.boundaries.ymax.velocity", "[1.0e-3 * sin(10 * t), 0]");
    let heated = (
        "zones.water.boundaries",
        "{xmin: {type: periodic, with: xmax}, ymin: wall, ymax: {type: wall, heat_flux: 10}}",
    );
    for ((key, value), field) in [(shaken, "velocity"), (heated, "temperature")] {
        let run = Case::yaml(PLATES).set(key, value).attempt().exited(3);
        let run = run.said("no closer").said(field).said("time.end");
        assert_eq!(run.summary()["status"], "failed");
        assert!(run.file("checkpoint").exists());
    }
}

#[test]
fn a_resumed_run_settles_where_an_unbroken_one_does() {
    // With a Courant number the liquid marches in true time.
    let marching = |text| Case::yaml(text).set("zones.water.numerics.courant", 0.8);
    let [unbroken, case] = [PLATES; 2].map(|text| marching(text).set("output.checkpoint_every", 2));
    let expected = unbroken.run().probes();
    case.clone().set("time.end", 4).run().said("had not settled");
    assert_eq!(case.resume().exited(0).probes(), expected);
    assert_eq!(case.resume().exited(0).probes(), expected);
    let tighter = case.set("time.tolerance", 1e-9).resume().exited(0).probes();
    assert!(tighter.last("time") > expected.last("time"));
    assert_abs_diff_eq!(tighter.last("warmth"), 305.0, epsilon = 1e-7);
}
