//! Flow past a cylinder in a channel, alone and with an elastic bar, against the tables of
//! Schäfer and Turek (1996, with later converged values) and of Turek and Hron (2006).

use crate::coupling::{crossings, frequency, mean_iterations};
use crate::support::{Case, Table, assert_within, root};
use std::fs;

/// A file of a folder under `cases`, with the cell counts of its mesh multiplied.
fn remeshed(folder: &str, file: &str, fineness: f64) -> Case {
    let read = |name: &str| fs::read_to_string(root().join("cases").join(folder).join(name));
    let scaled = |line: &str| {
        let (name, count) = line.split_once(';')?.0.split_once(' ')?;
        Some(format!("{name} {};", (count.parse::<f64>().ok()? * fineness).round()))
    };
    let mesh = read("blockMeshDict").unwrap();
    let lines: Vec<_> = mesh.lines().map(|line| scaled(line).unwrap_or(line.into())).collect();
    Case::yaml(&read(file).unwrap())
        .with_file("blockMeshDict", lines.join("\n"))
        .with_file("bar.msh", read("bar.msh").unwrap_or_default())
}

/// The least and the greatest value over the last period of a history that swings about zero.
fn last_swing(probes: &Table, swinging: &str, name: &str) -> [f64; 2] {
    let [.., from, to] = crossings(probes, swinging, 0.0)[..] else { panic!("it does not swing") };
    let rows = probes["time"].iter().zip(&probes[name]).filter(|row| (from..to).contains(row.0));
    rows.fold([f64::MAX, f64::MIN], |[low, high], (_, &value)| [low.min(value), high.max(value)])
}

fn last_frequency(probes: &Table, name: &str) -> f64 {
    frequency(crossings(probes, name, 0.0).last_chunk::<4>().unwrap())
}

fn steady_cylinder(case: Case) {
    let probes = case.run().probes();
    assert_within(0.015, probes.last("force.x") / 0.002, 5.579_535);
    assert_within(0.03, probes.last("front") - probes.last("back"), 0.117_520);
}

#[test]
fn a_coarse_cylinder_has_its_steady_drag() {
    steady_cylinder(remeshed("cylinder", "steady.yaml", 0.5));
}

#[test]
#[ignore = "long validation"]
fn full_the_cylinder_at_re_20() {
    steady_cylinder(Case::named("cylinder/steady.yaml"));
}

#[test]
#[ignore = "long validation"]
fn full_the_cylinder_at_re_100() {
    let probes = Case::named("cylinder").run().probes();
    assert_within(0.015, last_swing(&probes, "force.y", "force.x")[1] / 0.05, 3.2274);
    assert_within(0.02, 0.1 * last_frequency(&probes, "force.y"), 0.3018);
}

#[test]
fn the_rigid_bar_has_its_drag() {
    assert_within(0.01, Case::named("turek-hron/rigid.yaml").run().probes().last("force.x"), 14.29);
}

#[test]
#[ignore = "long validation"]
fn full_the_bar_bends_in_a_steady_wake() {
    let probes = Case::named("turek-hron/steady.yaml").run().probes();
    assert_within(0.03, probes.last("A.y"), 0.8209e-3);
    assert_within(0.01, probes.last("force.x"), 14.295);
}

#[test]
#[ignore = "long validation"]
fn full_the_bar_flutters() {
    let run = Case::named("turek-hron").run();
    let probes = run.probes();
    let [low, high] = last_swing(&probes, "A.y", "A.y");
    assert_within(0.05, (high - low) / 2.0, 34.99e-3);
    assert_within(0.02, last_frequency(&probes, "A.y"), 5.46);
    assert!(mean_iterations(&run) <= 6.0, "{}", mean_iterations(&run));
}
