//! Keys that cannot work are refused, with a reason.

use super::{BUOYANT, QGD, QHD, fluid};

const ZONE: &str = "
    mesh: {box: {min: [0, 0], max: [1, 1], cells: [3, 3]}}
    initial: {temperature: 300, pressure: p0}
    regions: {hub: {max: [0.5, 0.5]}}
    particles: {dust: {density: 1000, injections: {count: 5, diameter: 0.001}}}
    boundaries: {default: wall}
time: {end: 1.0e-3}";
const WATER: &str = "{latent_heat: 2.0e6, boiling_temperature: 373, gas_constant: 461}";

#[test]
fn mistakes_get_a_reason() {
    let droplets = format!(
        "{{density: 1, heat_capacity: 1, evaporation: {WATER}, injections: {{count: 1, diameter: 1}}}}"
    );
    for (model, key, value, reason) in [
        (QGD, "rotation", "{rate: 1, region: hub}", "cannot turn in part"),
        (QHD, "rotation", "{rate: 1, region: hub}", "cannot cross a rotating region"),
        (BUOYANT, "particles.dust.two_way", "true", "would not keep"),
        (QGD, "sources", "[{temperature: -5}]", "above zero"),
        (QHD, "radiation", "{model: p1, absorption: 1, emissivity: 1.2}", "from 0 to 1"),
        (
            QHD,
            "radiation",
            "{model: view-factors, emissivity: {xmin: 1}}",
            "`xmax` has no emissivity",
        ),
        (QHD, "scalars", "{pressure: {}}", "already has a meaning"),
        (QHD, "scalars", "{dye: {schmidt: 1}}", "give `diffusivity`"),
        (QHD, "scalars", "{dye: {boundaries: {xmim: {value: 1}}}}", "xmin"),
        (QHD, "scalars", "{dye: {initial: 1 / (x - x)}}", "finite"),
        (
            QHD,
            "particles",
            "{../up: {density: 1, injections: {count: 1, diameter: 1}}}",
            "cannot name files",
        ),
        (QHD, "particles.dust", &droplets, "only into a gas"),
        (QGD, "particles.dust.evaporation", WATER, "add `heat_capacity`"),
        (QHD, "particles.dust.injections.at", "[2, 2]", "outside the zone"),
        (QHD, "particles.dust.injections.rate", "5", "exclude each other"),
        (QHD, "particles.dust.injections.diameter", "[2, 1]", "no range"),
        (QHD, "boundaries.xmin", "{type: moved, displacement: [t, 0]}", "stays in place"),
    ] {
        fluid(model, 0.01, ZONE)
            .set(&format!("zones.fluid.{key}"), value)
            .attempt()
            .exited(2)
            .said(reason);
    }
    for (key, value, status, reason) in [
        ("time", "{steady: true}", 2, "true time"),
        ("probes.it", "{particles: dost, field: mass}", 2, "dust"),
        ("probes.it", "{particles: dust, field: pressure}", 2, "no such field"),
        ("zones.fluid.particles.dust.injections", "{rate: 1.0e30, diameter: 1}", 3, "no room"),
    ] {
        fluid(QHD, 0.01, ZONE).set(key, value).attempt().exited(status).said(reason);
    }
}
