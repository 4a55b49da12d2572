//! `couplet validate`, and the manual's page that it wrote.

use super::read;
use crate::support::{Case, Run, couplet, root};
use std::ffi::OsStr;
use std::fs;

const RENEW: &str = "the validation page is out of date; run `scripts/renew-validation.sh`";

fn validate(arguments: &[&str], place: &Case) -> Run {
    let mut command = couplet([OsStr::new("validate"), "-o".as_ref(), place.results().as_ref()]);
    place.outcome(command.args(["--quiet", "--threads", "1"]).args(arguments).output().unwrap())
}

fn assert_current(arguments: &[&str]) {
    let (manual, place) = (read(&root().join("docs/validation/README.md")), Case::at(""));
    let page = read(&validate(arguments, &place).exited(0).file("README.md"));
    assert!(page.contains("\n## sod\n"));
    for section in page.split("\n## ").skip(1) {
        assert!(manual.contains(section), "{RENEW}\n{section}");
    }
}

#[test]
fn the_page_has_every_benchmark_and_the_present_figures_of_the_quickest() {
    let manual = read(&root().join("docs/validation/README.md"));
    let list = String::from_utf8(couplet(["validate", "--list"]).output().unwrap().stdout).unwrap();
    assert!(list.lines().count() >= 10);
    for name in list.lines().filter_map(|line| line.split_whitespace().next()) {
        assert!(manual.contains(&format!("\n## {name}\n")), "{RENEW}");
    }
    assert_current(&["sod", "heated-cavity-ra1e3", "turek-hron-csm1"]);
}

#[test]
#[ignore = "long validation"]
fn full_validation() {
    assert_current(&["--all"]);
}

#[test]
fn a_wrong_result_is_a_miss() {
    let place = Case::at("");
    let home = validate(&["turek-hron-csm1"], &place).exited(0).file("results/turek-hron-csm1");
    // The benchmark resumes from the end of a run with twice the weight.
    let mut heavier = couplet(["run", "static.yaml", "-o", "mesh-1", "--set", "gravity=[0, -4]"]);
    assert!(heavier.current_dir(home).output().unwrap().status.success());
    let run = validate(&["turek-hron-csm1", "--resume"], &place).exited(3).said("2 of the figures");
    assert!(run.stdout.contains("MISS") && read(&run.file("README.md")).contains("| 0 of 2 |"));
}

#[test]
fn an_unknown_name_and_a_readme_in_the_way_are_refused() {
    let place = Case::at("").with_file("results/README.md", "mine");
    validate(&["cavity-re10000"], &place).exited(2).said("did you mean `cavity-re1000`");
    let run = validate(&["sod"], &place).exited(2).said("couplet did not write it");
    assert_eq!(fs::read(run.file("README.md")).unwrap(), b"mine");
}
