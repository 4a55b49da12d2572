//! The subgrid models.

use super::{BUOYANT, QGD, QHD, fluid};
use crate::support::assert_within;
use std::f64::consts::{PI, TAU};

const WAVE: &str = "
    mesh: {box: {min: [0, 0], max: [3 / 64, 1], cells: [3, 64]}}
    initial: {velocity: [10 * sin(2 * pi * y), 0], temperature: 300, pressure: p0}
    turbulence: {model: smagorinsky, coefficient: 0.2}
    boundaries: {xmin: {type: periodic, with: xmax}, ymin: {type: periodic, with: ymax}}
time: {end: 0.01}
probes:
  flank: {field: velocity, at: [0.02, 0.125]}
  energy: {field: energy, reduce: mean}
  eddies: {field: eddy_viscosity, reduce: mean}";

/// ∂u/∂t = ∂(ℓ² |u′| u′)/∂y, with ℓ the mixing length.
#[test]
fn smagorinskys_stress_wears_down_a_shear_wave() {
    let (mixing, shear) = ((0.2f64 / 64.0).powi(2), 10.0 * TAU);
    for model in [QHD, QGD, BUOYANT] {
        let probes = fluid(model, 0.0, WAVE).run().probes();
        assert_within(0.005, probes["eddies"][0], mixing * shear * 2.0 / PI);
        let without = fluid(model, 0.0, WAVE).set("zones.fluid.turbulence", "null");
        let without = without.set("probes.eddies", "null").run().probes();
        let slowing = (without.last("flank.x") - probes.last("flank.x")) / 0.01;
        assert_within(0.02, slowing, mixing * shear * shear * TAU);
        if model == QGD {
            assert_within(1e-13, probes.last("energy"), probes["energy"][0]);
        }
    }
}

#[test]
fn wale_spares_pure_shear_but_not_a_vortex() {
    let wave = fluid(QHD, 0.0, WAVE).set("zones.fluid.turbulence", "wale");
    assert!(wave.run().probes().last("eddies") < 1e-20);

    let text = "
    mesh: {box: {min: [-1, -1, -1], max: [1, 1, 1], cells: [8, 8, 8]}}
    initial: {velocity: [-3 * y, 3 * x, 0], temperature: 300, pressure: p0}
    turbulence: wale
    boundaries: {default: open}
time: {end: 1.0e-6}
probes:
  eddies: {field: eddy_viscosity, at: [0.125, 0.125, 0.125]}";
    let exact = (0.325f64 / 4.0).powi(2) * 3.0 * (2f64 / 3.0).powf(0.25);
    assert_within(1e-9, fluid(QGD, 0.0, text).run().probes()["eddies"][0], exact);
}

/// A piston shortens the cells across the shear, and so the mixing length.
#[test]
fn the_mixing_length_follows_a_moving_mesh() {
    let text = "
    mesh: {box: {min: [0, 0], max: [2 / 30, 1], cells: [2, 30]}}
    initial: {velocity: [y, 0], temperature: 300, pressure: p0}
    turbulence: {model: smagorinsky, coefficient: 0.2}
    boundaries:
      xmin: {type: periodic, with: xmax}
      ymin: slip
      ymax: {type: moved, displacement: [0, 0.25 * (cos(10 * pi * t) - 1)]}
time: {end: 0.1}
probes:
  eddies: {field: eddy_viscosity, at: [1 / 60, 0.225]}";
    let (density, width_squared, shear) = (2.0, 1.0 / (30.0 * 60.0), 2.0);
    assert_within(
        0.02,
        fluid(QGD, 0.0, text).run().probes().last("eddies"),
        density * 0.04 * width_squared * shear,
    );
}
