//! A case that does not fit in memory is refused. `ulimit` stands in for a small machine.

use crate::support::{Case, Run};
use std::process::Command;

const ZONE: &str = "{model: cabaret-solid, mesh: MESH, boundaries: {default: free},
    material: {density: 7800, young: 2.0e11, poisson: 0.3}}";

fn case(meshes: &[&str]) -> Case {
    let zone = |(n, mesh): (usize, &&str)| format!("  z{n}: {}\n", ZONE.replace("MESH", mesh));
    let zones: String = meshes.iter().enumerate().map(zone).collect();
    Case::yaml(&format!("time: {{end: 1.0e-9}}\nzones:\n{zones}"))
}

fn cube(cells: usize) -> String {
    format!("{{box: {{min: [0, 0, 0], max: [1, 1, 1], cells: [{cells}, {cells}, {cells}]}}}}")
}

/// Past the limit an allocation would end the process with a signal.
fn within_150_megabytes(case: &Case) -> Run {
    let (run, mut shell) = (case.command(), Command::new("sh"));
    shell.args(["-c", "ulimit -d 146484 && exec \"$@\"", "sh"]);
    case.outcome(shell.arg(run.get_program()).args(run.get_args()).output().unwrap())
}

#[test]
fn a_case_that_fits_runs() {
    within_150_megabytes(&case(&[&cube(36)])).exited(0);
}

#[test]
fn a_box_is_refused_before_it_is_made() {
    let run = within_150_megabytes(&case(&[&cube(400)]));
    run.exited(2).said("case.yaml:3: zones.z0.mesh: ").said("left under `ulimit`");
}

#[test]
fn zones_that_fit_alone_are_refused_together() {
    within_150_megabytes(&case(&[cube(36).as_str(); 5])).exited(2).said("use fewer cells");
}

#[test]
fn openfoam_blocks_are_refused_before_they_are_made() {
    let blocks = "vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1));
        blocks (hex (0 1 2 3 4 5 6 7) all (400 400 400) simpleGrading (1 1 1));";
    let case = case(&["{file: blockMeshDict}"]).with_file("blockMeshDict", blocks);
    within_150_megabytes(&case).exited(2).said("blockMeshDict:2: ").said("more memory");
}

#[test]
fn a_file_is_refused_before_it_is_read() {
    let case = case(&["{file: huge.msh}"]);
    let file = std::fs::File::create(case.results().with_file_name("huge.msh")).unwrap();
    file.set_len(1 << 30).unwrap();
    within_150_megabytes(&case).exited(2).said("huge.msh` needs about 1074 MB");
}
