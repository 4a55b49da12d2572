//! Windows, substeps, repeats and meshes.

use super::stand_in::{FIRST_ID, Script};
use super::{CONDUCTION, GAS, LIQUID, QHD, SOLID, Setup};
use approx::assert_relative_eq;
use couplet_core::State;

fn heated() -> Setup {
    Setup::new(CONDUCTION, &["Heat-Flux"], &["Temperature"])
        .set("probes.mean", "{zone: own, field: temperature, reduce: mean}")
}

#[test]
fn rejected_iterations_leave_no_trace() {
    let partner = |name: &str, t: f64| match name {
        "Temperature" => 300.0 + 9.0 * t,
        _ => 0.1 * (9.0 * t).sin(),
    };
    for setup in [
        heated(),
        Setup::new(SOLID, &["Force"], &["DisplacementDelta"]),
        Setup::new(SOLID, &["Velocity"], &["Force"]),
        Setup::new(GAS, &["Displacement", "Temperature"], &["Force", "Heat-Flux"]),
        Setup::new(QHD, &["Displacement", "Heat-Flux"], &["Stress", "Temperature"]),
        Setup::new(LIQUID, &["DisplacementDelta", "Temperature"], &["Force", "Heat-Flux"]),
    ] {
        let [straight, repeated] = [None, Some(2)].map(|repeats| {
            let mut state = State::default();
            setup.run(Script { repeats, ..Script::new(0.03, 4, partner) }).0.save(&mut state);
            state
        });
        assert!(straight == repeated, "{}", setup.case);
    }
}

#[test]
fn substeps_read_and_write_at_their_own_times() {
    let setup = Setup::new(CONDUCTION, &["Temperature"], &["Heat-Flux"]).set("time.step", "0.03");
    let setup = setup.set("probes.wall", "{zone: own, field: temperature, patch: xmax}");
    let (mut simulation, log) = setup.run(Script::new(0.1, 10, |_, t| 300.0 + t * t));
    assert_eq!(simulation.time(), 1.0);
    assert_relative_eq!(simulation.probes()[0].value, 301.0, epsilon = 1e-12);
    for (entry, time) in log.written.iter().zip([0.0, 0.03, 0.06, 0.09, 0.1, 0.13]) {
        assert_relative_eq!(entry.1, time, epsilon = 1e-15);
    }

    // The trapezoidal rule for the integral of 3 t², over steps of 0.025 s.
    let setup = heated().set("time.step", "0.025");
    let (mut simulation, _) = setup.run(Script::new(0.1, 10, |_, t| 1.0 + 3.0 * t * t));
    assert_relative_eq!(simulation.probes()[0].value, 302.0003125, epsilon = 1e-4);
}

#[test]
fn tiny_steps_do_not_each_cost_a_call() {
    let setup = Setup::new(SOLID, &["Force"], &["Displacement"]).set("time.step", "1e-4");
    let calls = |setup: Setup| setup.run(Script::new(0.1, 2, |_, _| 1.0)).1.steps.len();
    assert_eq!(calls(setup.clone()), 40);
    assert_eq!(calls(setup.clone().set("precice.substeps", "5")), 10);
    assert_eq!(calls(setup.clone().edit("<exchange ", "<exchange substeps='false' ")), 2);
    let accelerated = |tag| setup.clone().edit("</coupling", &format!("<{tag}/></coupling"));
    assert_eq!(calls(accelerated("acceleration:IQN-ILS")), 2);
    assert_eq!(calls(accelerated("acceleration:IQN-ILS reduced-time-grid='0'")), 40);
    assert_eq!(calls(setup.edit("serial-implicit", "parallel-explicit")), 2);
}

#[test]
fn data_of_degree_zero_hold_their_final_value() {
    let setup = heated().set("time.step", "0.1").edit("<exchange ", "<exchange substeps='no' ");
    let setup =
        setup.edit("scalar name='Heat-Flux'", "scalar name='Heat-Flux' waveform-degree='0'");
    let (mut simulation, _) = setup.run(Script::new(0.1, 2, |_, t| 100.0 * t));
    assert_relative_eq!(simulation.probes()[0].value, 303.0, epsilon = 1e-10);
}

#[test]
fn a_load_without_initial_data_acts_from_the_start() {
    let rising = Script::new(0.1, 1, |_, t| 100.0 * t);
    for (initialize, heat) in [("initialize='1'", 0.5), ("", 1.0)] {
        let (mut simulation, _) = heated().edit("initialize='1'", initialize).run(rising);
        assert_relative_eq!(simulation.probes()[0].value, 300.0 + heat, epsilon = 1e-3);
    }
}

#[test]
fn zeros_for_initial_data_do_not_freeze_the_wall() {
    let late = |_: &str, t: f64| if t > 0.09 { 300.0 } else { 0.0 };
    for model in [CONDUCTION, GAS, QHD, LIQUID] {
        let setup = Setup::new(model, &["Temperature"], &["Sink-Temperature"]);
        for (_, _, values) in setup.run(Script::new(0.1, 2, late)).1.written {
            assert_relative_eq!(values[0], 300.0, epsilon = 1e-9);
        }
    }
}

#[test]
fn data_that_are_not_finite_fail_the_run_at_the_last_window_that_stood() {
    let script = Script::new(0.1, 5, |_, t| if t > 0.25 { f64::NAN } else { 1.0 });
    let (simulation, outcome) = heated().attempt(Script { repeats: Some(0), ..script });
    let error = outcome.err().unwrap();
    assert!(!error.is_input());
    assert!(error.to_string().contains("`Heat-Flux` on `Own-Mesh` arrived as NaN"), "{error}");
    assert_eq!(simulation.time(), 0.2);
}

#[test]
fn triangles_cover_the_patch_in_three_dimensions() {
    for (location, vertices, covered) in [("points", 20, 1.0), ("faces", 12, 0.5)] {
        let setup = heated()
            .set("zones.own.mesh.box", "{min: [0, 0, 0], max: [1, 1, 1], cells: [2, 3, 4]}")
            .set("interfaces.Own-Mesh.location", location)
            .edit("dimensions='2'", "dimensions='3'");
        let (_, log) = setup.run(Script::new(0.1, 1, |_, _| 1.0));
        assert_eq!(log.coordinates.len(), 3 * vertices);
        let area = |corners: &[i32]| {
            let at = |k: usize, axis| log.coordinates[3 * (corners[k] - FIRST_ID) as usize + axis];
            let side = |k, axis: usize| at(k, axis) - at(0, axis);
            0.5 * (side(1, 1) * side(2, 2) - side(1, 2) * side(2, 1)).abs()
        };
        assert_relative_eq!(log.corners.chunks(3).map(area).sum::<f64>(), covered, epsilon = 1e-12);
    }
}

#[test]
fn points_carry_a_linear_field_and_are_joined_by_edges() {
    let setup = Setup::new(CONDUCTION, &[], &["Temperature"])
        .set("zones.own.initial.temperature", "300 + 8 * y")
        .set("interfaces.Own-Mesh.location", "points");
    let (_, log) = setup.run(Script::new(0.1, 1, |_, _| 0.0));
    for (point, temperature) in log.coordinates.chunks(2).zip(&log.written[0].2) {
        assert_relative_eq!(*temperature, 300.0 + 8.0 * point[1], epsilon = 1e-9);
    }
    let y = |id: i32| log.coordinates[2 * (id - FIRST_ID) as usize + 1];
    assert_eq!(Vec::from_iter(log.corners.chunks(2).map(|e| (y(e[0]) - y(e[1])).abs())), [0.25; 4]);
}
