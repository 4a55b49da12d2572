//! P1 and view factors.

use super::{CABARET, QGD, QHD, fluid};
use crate::support::simplices::{Shapes, gmsh};
use crate::support::{Case, assert_within};

fn black(temperature: f64) -> f64 {
    5.670374419e-8 * temperature.powi(4)
}

/// Into each wall of the slab.
fn p1_flux(absorption: f64, scattering: f64, emissivity: f64) -> f64 {
    let diffusivity = 1.0 / (3.0 * (absorption + scattering));
    let k = (absorption / diffusivity).sqrt();
    let resistance =
        (4.0 - 2.0 * emissivity) / emissivity + 1.0 / (diffusivity * k * (0.5 * k).tanh());
    4.0 * (black(1000.0) - black(500.0)) / resistance
}

#[test]
fn p1_matches_its_solution_in_a_slab() {
    for (absorption, scattering, emissivity) in [(1.0, 0.0, 0.8), (0.1, 2.0, 0.3), (5.0, 0.0, 1.0)]
    {
        let case = Case::named("radiating-slab").set("absorption", absorption);
        let probes =
            case.set("scattering", scattering).set("emissivity", emissivity).run().probes();
        assert_within(0.005, probes.last("flux"), p1_flux(absorption, scattering, emissivity));
    }
}

#[test]
fn p1_matches_it_on_triangles() {
    let text = "
    mesh: {file: slab.msh}
    initial: {temperature: 1000}
    sources: [{temperature: 1000}]
    radiation: {model: p1, absorption: 1, emissivity: 0.8}
    boundaries: {default: {type: wall, temperature: 500}, ymin: slip, ymax: slip}
time: {end: 0.1}
probes:
  flux: {field: heat_flow, patch: xmin}";
    let mesh = gmsh(&[1.0, 1.0], &[20, 20], 0.25, Shapes::Split);
    let probes = fluid(QHD, 0.0, text).with_file("slab.msh", mesh).run().probes();
    assert_within(0.005, probes.last("flux"), p1_flux(1.0, 0.0, 0.8));
}

#[test]
fn the_walls_get_what_a_radiating_fluid_loses() {
    let text = "
    mesh: {box: {min: [0], max: [1], cells: [10]}}
    initial: {temperature: 300, pressure: p0}
    radiation: {model: p1, absorption: 1, emissivity: 0.8}
    boundaries: {xmin: {type: wall, temperature: 600}, xmax: wall}
time: {end: 0.01, step: 5.0e-5}
probes:
  heat: {field: heat_flow, patch: [xmin, xmax]}
  mean: {field: temperature, reduce: mean}
  energy: {field: energy, reduce: integral}";
    for (model, gauge, capacity) in
        [(QHD, "mean", 1004.5), (CABARET, "mean", 1004.5), (QGD, "energy", 1.0)]
    {
        let probes = fluid(model, 1e-3, text).run().probes();
        let passed = 5e-5 * probes["heat"][1..].iter().sum::<f64>();
        assert_within(1e-5, capacity * (probes[gauge][0] - probes.last(gauge)), passed);
    }
}

#[test]
fn grey_plates_pass_their_heat_through_a_coupling() {
    let flux =
        |t: f64| (black(900.0) - black(t)) / (1.0 / 0.8 + 1.0 / 0.5 - 1.0) + 2.5 * (900.0 - t);
    let face = (0..200).fold(300.0, |t, _| 0.5 * (t + 300.0 + flux(t) / 50.0));
    let probes = Case::named("grey-plates").set("time.tolerance", 1e-8).run().probes();
    assert_within(1e-3, probes.last("face"), face);
    assert_within(1e-3, probes.last("drained"), 0.02 * flux(face));
    assert_within(1e-6, -probes.last("supplied"), probes.last("drained"));
}

/// Two squares one side apart, by the catalogue's formula; two strips, by crossed strings; and
/// two discs one radius apart.
#[test]
fn black_walls_see_each_other_as_their_shapes_say() {
    let root = 2f64.sqrt();
    let squares = (0.5 * (4f64 / 3.0).ln() + 2.0 * root * root.recip().atan())
        / std::f64::consts::FRAC_PI_2
        - 1.0;
    let discs = std::f64::consts::PI * (3.0 - 5f64.sqrt()) / 2.0;
    for (mesh, exchange) in [
        ("{file: cube.msh}", squares),
        ("{box: {min: [0, 0], max: [1, 1], cells: [7, 5]}}", root - 1.0),
        ("{box: {min: [0, 0], max: [1, 1], cells: [7, 5]}}\n    axisymmetric: true", discs),
    ] {
        let text = format!(
            "
    mesh: {mesh}
    initial: {{temperature: 300}}
    radiation: {{model: view-factors, emissivity: 1}}
    boundaries: {{default: {{type: wall, temperature: 300}}, xmin: {{type: wall, temperature: 900}}}}
time: {{end: 1}}
probes:
  opposite: {{field: heat_flow, patch: xmax}}"
        );
        let cube = gmsh(&[1.0; 3], &[3; 3], 0.2, Shapes::Mixed);
        let probes = fluid(QHD, 0.0, &text).with_file("cube.msh", cube).run().probes();
        assert_within(0.01, probes.last("opposite"), exchange * (black(900.0) - black(300.0)));
    }
}
