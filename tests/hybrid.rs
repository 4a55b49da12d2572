//! Each model's observed order on triangles, tetrahedra, prisms and a mix of hexahedra, pyramids
//! and tetrahedra. The CABARET models' is in `cabaret::waves`.

use crate::support::Case;
use crate::support::simplices::{Shapes, gmsh};
use std::f64::consts::PI;

const MESHES: [(&str, usize, Shapes); 4] = [
    ("triangles", 2, Shapes::Split),
    ("tetrahedra", 3, Shapes::Split),
    ("prisms", 3, Shapes::Prisms),
    ("mixed", 3, Shapes::Mixed),
];

/// A zone on the unit square or cube, whose `column` is `exact` at the `end`.
struct Problem {
    /// The zone's keys, from the names of its axes.
    keys: fn(&[&str]) -> String,
    end: f64,
    column: &'static str,
    /// From π times the position, which has a number for each axis.
    exact: fn(&[f64]) -> f64,
}

impl Problem {
    /// The root mean square along three lines that cross the zone.
    fn error(&self, dim: usize, cells: usize, shapes: Shapes) -> f64 {
        let axes = &["x", "y", "z"][..dim];
        let mut case = Case::yaml(&format!(
            "couplet: 1\ntime: {{end: {}}}\nzones:\n  cube: {{mesh: {{file: cube.msh}}, {}}}",
            self.end,
            (self.keys)(axes)
        ))
        .with_file("cube.msh", gmsh(&vec![1.0; dim], &vec![cells; dim], 0.2, shapes));
        let lines = [
            ("a", [0.0, 0.1, 0.15], [1.0, 0.8, 0.6]),
            ("b", [0.2, 1.0, 0.9], [0.9, 0.0, 0.3]),
            ("c", [0.1, 0.4, 0.0], [0.8, 0.9, 1.0]),
        ];
        for (name, from, to) in lines {
            let line = format!("{{zone: cube, from: {:?}, to: {:?}}}", &from[..dim], &to[..dim]);
            case = case.set(&format!("lines.{name}"), line);
        }
        let (run, mut squares) = (case.run(), Vec::new());
        for line in lines.map(|(name, ..)| run.line(name)) {
            for (row, found) in line[self.column].iter().enumerate() {
                let at: Vec<_> = axes.iter().map(|axis| PI * line[*axis][row]).collect();
                squares.push((found - (self.exact)(&at)).powi(2));
            }
        }
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    }

    #[track_caller]
    fn assert_orders(&self, least: f64, meshes: &[(&str, usize, Shapes)]) {
        let orders = meshes.iter().map(|&(name, dim, shapes)| {
            let cells = if dim == 2 { 16 } else { 8 };
            let [coarse, fine] = [cells, 2 * cells].map(|cells| self.error(dim, cells, shapes));
            let order = (coarse / fine).log2();
            println!("{name}: {coarse:.2e} then {fine:.2e}, order {order:.2}");
            order
        });
        let orders: Vec<_> = orders.collect();
        assert!(orders.iter().all(|&order| order > least), "{orders:?}");
    }
}

/// cos πx cos πy, and so on.
fn mode(axes: &[&str]) -> String {
    axes.iter().map(|axis| format!("cos(pi * {axis})")).collect::<Vec<_>>().join(" * ")
}

fn gas(model: &str, axes: &[&str]) -> String {
    format!(
        "model: {model}, material: {{gamma: 1.4, gas_constant: 1, viscosity: 0}}, \
         initial: {{density: 1.4 + 1.0e-6 * {0}, pressure: 1 + 1.0e-6 * {0}}}, \
         boundaries: {{default: slip}}",
        mode(axes)
    )
}

fn standing_waves_in_gases(meshes: [&[(&str, usize, Shapes)]; 2]) {
    let exact = |at: &[f64]| {
        let phase = 0.5 * PI * (at.len() as f64).sqrt();
        1.0 + 1e-6 * phase.cos() * at.iter().map(|x| x.cos()).product::<f64>()
    };
    let models = [|axes: &[&str]| gas("qgd", axes), |axes: &[&str]| gas("cabaret-gas", axes)];
    // Like the other CABARET models, the gas tends to first order on crooked cells.
    for ((keys, meshes), least) in models.into_iter().zip(meshes).zip([1.5, 0.9]) {
        Problem { keys, end: 0.5, column: "pressure", exact }.assert_orders(least, meshes);
    }
}

#[test]
fn a_standing_wave_in_a_gas_converges() {
    standing_waves_in_gases([&[MESHES[0], MESHES[3]], &MESHES[..1]]);
}

#[test]
#[ignore = "long validation"]
fn full_standing_wave_in_a_gas() {
    standing_waves_in_gases([&MESHES; 2]);
}

#[test]
fn a_vortex_in_a_liquid_converges() {
    // Taylor and Green's, between walls that move with it.
    let keys = |axes: &[&str]| {
        let decay = "exp(-0.02 * pi^2 * t)";
        let velocity = [
            format!("sin(pi * x) * cos(pi * y) * {decay}"),
            format!("-cos(pi * x) * sin(pi * y) * {decay}"),
            "0".to_owned(),
        ];
        format!(
            "model: qhd, material: {{density: 1, viscosity: 0.01}}, initial: {{velocity: {0:?}}}, \
             boundaries: {{default: {{type: wall, velocity: {0:?}}}}}",
            &velocity[..axes.len()]
        )
    };
    let exact = |at: &[f64]| (-0.01 * PI * PI).exp() * at[0].sin() * at[1].cos();
    Problem { keys, end: 0.5, column: "velocity.x", exact }.assert_orders(1.5, &MESHES);
}

#[test]
fn a_decaying_temperature_converges() {
    let keys = |axes: &[&str]| {
        format!(
            "model: conduction, material: {{density: 1, heat_capacity: 1, conductivity: 1}}, \
             initial: {{temperature: 300 + {}}}, boundaries: {{default: wall}}, \
             numerics: {{tolerance: 1.0e-6}}",
            mode(axes)
        )
    };
    let exact = |at: &[f64]| {
        let decay = (-0.02 * PI * PI * at.len() as f64).exp();
        300.0 + decay * at.iter().map(|x| x.cos()).product::<f64>()
    };
    Problem { keys, end: 0.02, column: "temperature", exact }.assert_orders(1.5, &MESHES);
}
