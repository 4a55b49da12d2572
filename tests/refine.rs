//! `couplet run --refine` against exact solutions.

use crate::support::{Case, Run};
use std::collections::HashMap;
use std::f64::consts::PI;

/// A sine of temperature dies away in a bar.
const BAR: &str = "
parameters: {n: 5}
time: {end: 0.1, step: 0.01}
zones:
  bar:
    model: conduction
    mesh:
      blocks:
        - {min: 0, max: 0.5, cells: n}
        - {min: [0.5], max: [1], cells: [n - 1 + 1]}
    material: {density: 1, heat_capacity: 1, conductivity: 1}
    initial: {temperature: 10 + cos(pi * x)}
    boundaries: {default: wall}
probes:
  end: {field: temperature, at: [0.2]}
  mean: {field: temperature, reduce: mean}
";

fn refine(case: &Case, more: &[&str]) -> Run {
    case.outcome(case.command().args(["--refine", "3"]).args(more).output().unwrap())
}

fn rows(run: &Run) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(run.file("refinement.csv"))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn the_error_bar_holds_the_exact_value() {
    let case = Case::yaml(BAR);
    let run = refine(&case, &[]).exited(0);
    let [end, mean] = &rows(&run)[..] else { panic!() };
    let number = |name: &str| end[name].parse::<f64>().unwrap();
    let exact = 10.0 + (-PI * PI * 0.1).exp() * (0.2 * PI).cos();
    let miss = (number("mesh-3") - exact).abs();
    println!("{}off by {miss:.3e}", run.stdout);
    assert!((number("order") - 2.0).abs() < 0.2);
    assert!(miss < number("error") && number("error") < 1.5 * miss);
    assert!((number("extrapolated") - exact).abs() < 0.1 * miss);
    assert_eq!(number("gci"), number("error") / number("mesh-3"));
    assert_eq!([&mean["verdict"], &mean["order"]], ["unchanged", ""]);

    let finest = std::fs::read(run.file("mesh-3/summary.json")).unwrap();
    let finest = &serde_json::from_slice::<serde_json::Value>(&finest).unwrap()["zones"]["bar"];
    assert_eq!([&finest["cells"], &finest["steps"]], [40, 40]);
    assert_eq!(refine(&case, &["--resume"]).exited(0).stdout, run.stdout);
}

#[test]
fn what_cannot_be_refined_is_refused_before_anything_runs() {
    for (case, words) in [
        (Case::named("turek-hron-bar"), "case.yaml:8: zones.bar.mesh: only a `box` or `blocks`"),
        (Case::named("sod"), "no probes"),
        (Case::yaml(BAR).set("n", "5 m"), "SI units"),
        (Case::yaml(BAR).set("time", "{}"), "when to stop"),
    ] {
        refine(&case, &[]).exited(2).said(words);
        assert!(!case.results().exists());
    }
    let case = Case::yaml(BAR).with_file("results/refinement.csv", "mine");
    refine(&case, &[]).exited(2).said("couplet did not write it");
}
