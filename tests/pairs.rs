//! Walks the manual's table of which zones couple: every pair of models, with every kind.

use crate::support::{Case, assert_within, root};
use std::fs;

const FLUIDS: [&str; 5] = ["qgd", "qhd", "buoyant-gas", "cabaret-liquid", "cabaret-gas"];
const OTHERS: [&str; 3] = ["cabaret-solid", "elastic", "conduction"];

/// The default scheme that the manual gives a pair, if it lists the pair.
fn listed(kind: &str, models: [&str; 2]) -> Option<String> {
    let manual = fs::read_to_string(root().join("docs/coupling.md")).unwrap();
    let names = |cell: &str, model: &str| {
        cell.contains(&format!("`{model}`"))
            || cell.contains("any fluid") && FLUIDS.contains(&model)
    };
    manual.lines().find_map(|line| {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let ["", listed, one, other, scheme, ""] = cells[..] else { return None };
        let joins = |[a, b]: [&str; 2]| names(one, a) && names(other, b);
        let is_it =
            listed == format!("`{kind}`") && (joins(models) || joins([models[1], models[0]]));
        is_it.then(|| scheme.to_owned())
    })
}

/// A strip of unit length, driven at its far end if it is the first of the two.
fn zone(model: &str, side: usize, kind: &str, viscosity: f64) -> String {
    let friction = format!("viscosity: {viscosity}, prandtl: 0.5");
    let liquid = format!("density: 1, {friction}, heat_capacity: 3.5, reference_temperature: 10");
    let (material, ambient) = match model {
        "qhd" => (liquid, 0.0),
        "cabaret-liquid" => (format!("{liquid}, sound_speed: 3.7"), 0.0),
        "conduction" => ("density: 1, heat_capacity: 3.5, conductivity: 0.7".to_owned(), 0.0),
        "cabaret-solid" | "elastic" => ("density: 1, young: 10, poisson: 0".to_owned(), 0.0),
        _ => (format!("gamma: 1.4, gas_constant: 1, {friction}"), 10.0),
    };
    let is_solid = material.contains("young");
    let initial = match model {
        _ if ambient > 0.0 => "density: 1, temperature: 10",
        "conduction" => "temperature: 10",
        _ => "",
    };
    let push = "1.0e-3 * (1 - exp(-t * t / 16))";
    let end = match (kind, side) {
        (_, 0) if is_solid => format!("{{type: load, pressure: {push}}}"),
        _ if is_solid => "clamped".to_owned(),
        ("thermal", _) => format!("{{type: wall, temperature: {}}}", 10.1 - 0.1 * side as f64),
        _ if model == "conduction" => "wall".to_owned(),
        ("flow", 0) => format!("{{type: inlet, velocity: [{push}, 0]}}"),
        ("flow", _) => format!("{{type: open, pressure: {ambient}}}"),
        _ => format!("{{type: outlet, pressure: {ambient} + {push}}}"),
    };
    let sides = if is_solid {
        "roller"
    } else if model == "conduction" {
        "wall"
    } else {
        "slip"
    };
    format!(
        "{{model: {model}, material: {{{material}}}, initial: {{{initial}}},
          mesh: {{box: {{min: [{side}, 0], max: [{side} + 1, 0.5], cells: [6, {}]}}}},
          boundaries: {{{}: {end}, default: {sides}}}}}",
        2 + side,
        ["xmin", "xmax"][side],
    )
}

/// What the second zone must come to: the push over its stiffness, the first's speed, or the heat
/// that two equal conductors pass.
fn outcome(kind: &str) -> (&str, &str, f64) {
    match kind {
        "mechanical" => ("{zone: b, field: displacement, patch: xmin}", "it.x", 1e-4),
        "flow" => ("{zone: b, field: velocity, at: [1.5, 0.25]}", "it.x", 1e-3),
        _ => ("{zone: b, field: heat_flow, patch: xmax}", "it", 0.7 * 0.5 * 0.1 / 2.0),
    }
}

/// Runs the two zones and checks the outcome. Tells whether they were iterated, or else that they
/// were refused.
fn couple(pair: [&str; 2], kind: &str, viscosity: f64) -> Option<bool> {
    println!("{kind}: {pair:?}");
    let [a, b] = [0, 1].map(|side| zone(pair[side], side, kind, viscosity));
    let mut case = Case::yaml(&format!(
        "
time: {{end: 20}}
output: {{probes_every: 0.1}}
zones:
  a: {a}
  b: {b}
couplings: [{{between: [a.xmax, b.xmin], kind: {kind}}}]
"
    ));
    if case.check().stderr.contains("cannot join") {
        return None;
    }
    if kind == "mechanical" && a.contains("gamma") {
        case = case.set("couplings.0.ambient_pressure", 10);
    }
    let (probe, column, exact) = outcome(kind);
    let run = case.set("probes.it", probe).run();
    let late = &run.probes()[column][120..];
    // Nothing damps a solid under a slipping liquid, so the mean fades in and out over its ringing.
    let weight = |row: usize| (row * (late.len() - 1 - row)).pow(2) as f64;
    let sum: f64 = late.iter().enumerate().map(|(row, value)| weight(row) * value).sum();
    assert_within(0.03, sum / (0..late.len()).map(weight).sum::<f64>(), exact);
    Some(run.summary()["implicit"].get(0).is_some())
}

#[test]
fn every_pair_couples_as_the_manual_says_or_is_refused() {
    let models: Vec<_> = FLUIDS.into_iter().chain(OTHERS).collect();
    let pairs = models.iter().flat_map(|&a| models.iter().map(move |&b| [a, b]));
    for (pair, kind) in pairs.flat_map(|pair| ["mechanical", "thermal", "flow"].map(|k| (pair, k)))
    {
        // A load is measured on the solid, and the other order is the same pair.
        if kind == "mechanical" && FLUIDS.contains(&pair[1]) && !FLUIDS.contains(&pair[0]) {
            continue;
        }
        let is_iterated = couple(pair, kind, if kind == "mechanical" { 0.001 } else { 0.1 });
        assert_eq!(is_iterated, listed(kind, pair).map(|scheme| scheme.starts_with("implicit")));
    }
}

#[test]
fn strong_friction_on_a_solid_is_iterated() {
    for fluid in ["qgd", "cabaret-liquid"] {
        assert_eq!(couple([fluid, "cabaret-solid"], "mechanical", 0.1), Some(true));
    }
}
