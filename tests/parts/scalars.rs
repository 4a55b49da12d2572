//! Passive scalars.

use super::{BUOYANT, CABARET, QGD, QHD, fluid};
use crate::support::simplices::{Shapes, gmsh};
use crate::support::{Case, assert_within};

#[test]
fn a_gaussian_drifts_at_second_order() {
    for diffusivity in [0.0, 1e-3] {
        let [coarse, fine] = [32, 64].map(|cells| {
            let run = Case::named("drifting-puff")
                .set("cells", cells)
                .set("diffusivity", diffusivity)
                .run();
            let (line, probes, spread) =
                (run.line("diagonal"), run.probes(), 0.02 + 4.0 * diffusivity);
            assert!((probes.last("amount") / probes["amount"][0] - 1.0).abs() < 1e-12);
            assert!(probes["least"].iter().all(|&least| least >= 0.0));
            assert!(probes["peak"].iter().all(|&peak| peak <= 1.0));
            let exact = line["x"].iter().map(|x| 0.02 / spread * (-2.0 * x * x / spread).exp());
            exact.zip(&line["dye"]).map(|(exact, found)| (exact - found).abs()).sum::<f64>()
                / f64::from(cells)
        });
        println!("mean errors {coarse:.2e} and {fine:.2e}: order {:.2}", (coarse / fine).log2());
        assert!(coarse / fine > 3.7);
    }
}

#[test]
fn a_blob_stays_bounded_and_whole_on_any_cells() {
    let text = "
    mesh: {file: box.msh}
    initial: {velocity: [sin(pi * x) * cos(pi * y), -cos(pi * x) * sin(pi * y), 0]}
    scalars:
      dye: {initial: x < 0.5, diffusivity: 0.002}
    boundaries: {default: slip}
time: {end: 1}
probes:
  amount: {field: dye, reduce: integral}
  least: {field: dye, reduce: min}
  most: {field: dye, reduce: max}
  moved: {field: dye, at: [0.85, 0.2, 0.5]}";
    let liquid = "model: qhd\n    material: {density: 1, viscosity: mu}";
    let mesh = gmsh(&[1.0; 3], &[6, 6, 3], 0.2, Shapes::Mixed);
    let probes = fluid(liquid, 0.01, text).with_file("box.msh", mesh).run().probes();
    assert_within(1e-8, probes.last("amount"), probes["amount"][0]);
    assert!(
        probes["least"].iter().chain(&probes["most"]).all(|c| (-1e-14..1.0 + 1e-14).contains(c))
    );
    assert!(probes.last("moved") > 0.5);
}

#[test]
fn a_scalar_keeps_to_its_gas_through_a_shock() {
    let case = Case::yaml(
        "couplet: 1
time: {end: 0.2}
zones:
  gas:
    model: qgd
    mesh: {box: {min: [0], max: [1], cells: [200]}}
    material: {gamma: 1.4, gas_constant: 1, viscosity: 0}
    initial: {density: 'if(x < 0.5, 1, 0.125)', pressure: 'if(x < 0.5, 1, 0.1)'}
    scalars: {driver: {initial: x < 0.5}, all: {initial: 1}}
    boundaries: {default: slip}
lines:
  axis: {from: [0.0025], to: [0.9975], points: 200}",
    );
    let line = case.run().line("axis");
    let mass: f64 =
        line["driver"].iter().zip(&line["density"]).map(|(c, rho)| c * rho / 200.0).sum();
    assert_within(1e-10, mass, 0.5);
    assert!(line["all"].iter().all(|all| (all - 1.0).abs() < 1e-12));
    let contact = line["x"][line["driver"].iter().position(|&c| c < 0.5).unwrap()];
    assert!((contact - 0.5 - 0.92745 * 0.2).abs() < 2.0 / 200.0, "{contact}");
}

/// u c′ = D c″ + S − k c. One scalar is released and decays; one meets a given value downstream.
#[test]
fn sources_decay_and_boundaries_reach_their_steady_profiles() {
    let text = "
    mesh: {box: {min: [0], max: [1], cells: [50]}}
    initial: {velocity: 20, temperature: 300, pressure: p0}
    scalars:
      smoke: {decay: 40, sources: [{rate: 80}], boundaries: {xmin: {value: 1}}}
      dye: {diffusivity: 5, boundaries: {xmin: {flux: 20}, xmax: {value: 0}}}
    boundaries: {default: open}
time: {end: 0.4}
probes:
  smoke: {field: smoke, at: [0.5]}
  dye: {field: dye, at: [0.5]}";
    let transient = [QHD, QGD, CABARET, BUOYANT].map(|model| fluid(model, 0.0, text));
    let steady = [QHD, BUOYANT].map(|model| fluid(model, 1e-3, text).set("time", "{steady: true}"));
    for case in transient.into_iter().chain(steady) {
        let probes = case.run().probes();
        assert_within(0.002, probes.last("smoke"), 2.0 - (-1f64).exp());
        assert_within(0.002, probes.last("dye"), 1.0 - (-2f64).exp());
    }
}

/// A piston halves the tube, and the gas takes its scalar along.
#[test]
fn a_scalar_follows_a_moving_mesh() {
    let text = "
    mesh: {box: {min: [0], max: [1], cells: [40]}}
    initial: {temperature: 300, pressure: p0}
    scalars: {dye: {initial: x}}
    boundaries: {xmin: wall, xmax: {type: moved, displacement: 0.25 * (cos(10 * pi * t) - 1)}}
time: {end: 0.1}
probes:
  mean: {field: dye, reduce: mean}
  most: {field: dye, reduce: max}";
    let probes = fluid(QGD, 0.0, text).run().probes();
    assert_within(0.002, probes.last("mean"), 0.5);
    assert_within(0.002, probes.last("most"), 0.9875);
}
