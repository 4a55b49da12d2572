//! The commands, their exit statuses and the files of a run.

use crate::support::{Case, couplet, root};
use approx::assert_relative_eq;
use std::fs;
use std::process::Stdio;
use tempfile::TempDir;

/// A closed box of gas whose initial fields are linear, so that every reading of them is known.
const BOX: &str = "
couplet: 1
title: '=A <box> & \"its\" gas'
time: {end: 0.05}
zones:
  gas:
    model: qgd
    mesh: {box: {min: [0, 0], max: [2, 1], cells: [10, 4]}}
    material: {gamma: 1.4, gas_constant: 1, viscosity: 0}
    initial: {density: 1 + x + 2 * y, pressure: 3, velocity: [0, 0]}
    boundaries: {default: slip}
probes:
  point: {zone: gas, field: density, at: [0.93, 0.46]}
  speed: {zone: gas, field: velocity, at: [0.93, 0.46]}
  mass: {zone: gas, field: density, reduce: integral}
  mean: {zone: gas, field: density, reduce: mean}
  least: {zone: gas, field: density, reduce: min}
  most: {zone: gas, field: density, reduce: max}
  push: {zone: gas, field: force, patch: ymin}
lines:
  across: {zone: gas, from: [0.5, 0.5], to: [1.5, 0.5], points: 5}
output: {every: 0.02, probes_every: 0.01}
";

fn frames(case: &Case) -> Vec<String> {
    case.files().into_keys().filter(|name| name.ends_with(".vtu")).collect()
}

#[test]
fn probes_read_the_fields_at_the_times_asked() {
    let probes = Case::yaml(BOX).run().probes();
    let names = "time point speed.x speed.y mass mean least most push.x push.y";
    assert_eq!(probes.names.join(" "), names);
    assert_eq!(probes["time"], [0.0, 0.01, 0.02, 0.03, 0.04, 0.05]);
    let exact = [2.85, 0.0, 0.0, 6.0, 3.0, 1.35, 4.65, 0.0, -6.0];
    for (name, exact) in probes.names[1..].iter().zip(exact) {
        assert_relative_eq!(probes[name][0], exact, epsilon = 1e-12);
    }
    assert_relative_eq!(probes.last("mass"), 6.0, max_relative = 1e-14);
}

#[test]
fn a_run_writes_lines_frames_and_a_summary() {
    let case = Case::yaml(BOX).set("zones.gas.initial.density", "1 + x");
    let run = case.run();
    assert_eq!(run.stdout.clone() + &run.stderr, "");
    let line = run.line("across");
    assert_eq!(line.names[..3], ["x", "y", "z"]);
    assert_eq!(line["x"], [0.5, 0.75, 1.0, 1.25, 1.5]);
    assert_relative_eq!(line["density"][1], 1.75, max_relative = 1e-3);
    assert_eq!(line["velocity.y"].len(), 5);

    let series = fs::read_to_string(run.file("gas.pvd")).unwrap();
    assert_eq!(frames(&case).len(), 4);
    for (time, frame) in ["0.0", "0.02", "0.04", "0.05"].iter().zip(frames(&case)) {
        assert!(series.contains(&format!(r#"timestep="{time}" part="0" file="{frame}""#)));
    }
    let summary = run.summary();
    assert_eq!((&summary["status"], &summary["time"]), (&"done".into(), &0.05.into()));
    assert_eq!(summary["title"], "=A <box> & \"its\" gas");
    assert_eq!(summary["zones"]["gas"]["cells"], 40);
    assert!(summary["zones"]["gas"]["steps"].as_u64().unwrap() >= 5);
}

#[test]
fn results_go_beside_the_case_by_default() {
    let case = Case::yaml(BOX);
    let folder = case.results().parent().unwrap().to_owned();
    for path in [".", "case.yaml"] {
        assert!(couplet(["run", path]).current_dir(&folder).output().unwrap().status.success());
        assert!(case.results().join("summary.json").is_file());
        fs::remove_dir_all(case.results()).unwrap();
    }
}

#[test]
fn bad_input_writes_nothing() {
    for (right, wrong, words) in [
        ("at: [0.93, 0.46]}\n  speed", "at: [3, 0.5]}\n  speed", "case.yaml:13: probes.point"),
        ("field: velocity", "field: stress", "no stress"),
        ("to: [1.5, 0.5]", "to: [1.5, 5]", "(1.5, 5) is outside"),
        ("time: {end: 0.05}", "", "when to stop"),
        ("{every: 0.02", "{every: 1.0e-30", "output.every"),
        ("across:", "../../across:", "name"),
        ("  least:", "  time:", "time"),
    ] {
        let case = Case::yaml(&BOX.replace(right, wrong));
        case.attempt().exited(2).said(words).said("remedy");
        assert!(!case.results().exists(), "{wrong}");
    }
    for wrong in ["--threads=0", "--set=end", "--what"] {
        assert_eq!(couplet(["run", ".", wrong]).output().unwrap().status.code(), Some(2));
    }
}

#[test]
fn a_rerun_replaces_its_own_files_and_no_others() {
    let case = Case::yaml(BOX).with_file("results/gas/mine.vtu", "mine");
    case.run();
    let shorter = case.clone().set("time.end", 0.01).with_file("results/lines/mine.csv", "mine");
    assert_eq!(shorter.run().probes()["time"], [0.0, 0.01]);
    assert_eq!(frames(&case), ["gas/gas_000000.vtu", "gas/gas_000001.vtu", "gas/mine.vtu"]);
    assert_eq!(case.files()["lines/mine.csv"], b"mine");

    for name in ["probes.csv", "checkpoint", "lines/across.csv", "gas/gas_000002.vtu", "gas"] {
        let case = Case::yaml(BOX).with_file(&format!("results/{name}"), "mine");
        case.attempt().exited(2).said(name).said("couplet did not write it");
        assert_eq!(case.files(), [(name.to_owned(), b"mine".to_vec())].into());
    }
}

#[test]
fn a_diverged_run_says_where_and_keeps_what_it_wrote() {
    let drained = "[{heat: 'if(t > 0.025, -1.0e6, 0)'}]";
    let case = Case::yaml(BOX).set("zones.gas.sources", drained);
    let run = case.attempt().exited(3).said("zone `gas` diverged at t =").said("remedy");
    assert_eq!(run.summary()["status"], "failed");
    assert!(run.summary()["message"].as_str().unwrap().contains("diverged"));
    assert_eq!(run.probes()["time"][..3], [0.0, 0.01, 0.02]);
    assert!(fs::read_to_string(run.file("gas.pvd")).unwrap().contains("gas_000001.vtu"));
}

#[test]
fn check_describes_a_case_and_writes_nothing() {
    let case = Case::yaml(BOX);
    let report = case.check().exited(0).stdout;
    for words in ["40 cells", "ymin", "non-orthogonality", "steps"] {
        assert!(report.contains(words), "no `{words}` in: {report}");
    }
    assert!(!case.results().exists());
    case.set("lines.across.to", "[9, 9]").check().exited(2).said("outside");
}

#[test]
fn new_copies_out_every_case_and_overwrites_nothing() {
    let listing = String::from_utf8(couplet(["new"]).output().unwrap().stdout).unwrap();
    let folder = TempDir::new().unwrap();
    let new = |name: &str| couplet(["new", name]).current_dir(&folder).output().unwrap().status;
    for case in fs::read_dir(root().join("cases")).unwrap().map(|entry| entry.unwrap().path()) {
        let Ok(readme) = fs::read(case.join("README.md")) else { continue };
        let name = case.file_name().unwrap().to_str().unwrap();
        let line = listing.lines().find(|line| line.starts_with(&format!("{name} "))).unwrap();
        assert!(line.split_whitespace().count() > 1, "{name} has no title");
        assert!(new(name).success());
        let copy = folder.path().join(name).join("README.md");
        assert_eq!(fs::read(&copy).unwrap(), readme);
        fs::write(&copy, "mine").unwrap();
        assert_eq!(new(name).code(), Some(2));
        assert_eq!(fs::read(&copy).unwrap(), b"mine");
    }
    assert!(!listing.is_empty());
    assert_eq!(new("no-such-case").code(), Some(2));
}

#[test]
fn the_schema_and_completions_are_printed_even_to_a_closed_pipe() {
    let schema: serde_json::Value =
        serde_json::from_slice(&couplet(["schema"]).output().unwrap().stdout).unwrap();
    assert!(schema["properties"]["zones"].is_object());
    let script = couplet(["completions", "bash"]).output().unwrap().stdout;
    assert!(String::from_utf8(script).unwrap().contains("--resume"));

    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    let case = Case::yaml(BOX);
    for arguments in
        [&["schema"][..], &["completions", "zsh"], &["new"], &["check", "."], &["run", "."]]
    {
        let mut command = couplet(arguments);
        command.current_dir(case.results().parent().unwrap()).stdout(closed()).stderr(closed());
        assert!(command.status().unwrap().success(), "{arguments:?}");
    }
}
