//! The lowest natural frequency of the undeformed solid, by inverse iteration.

use super::balance::{Balance, Linearisation, Slopes};
use crate::algebra::Vec3;

const ITERATIONS: usize = 6;
/// The shift that makes a loose body's matrix definite, over (shear wave speed / size)².
const SHIFT: f64 = 1e-5;

/// In rad/s. Rigid motions, which a body has if it `is_loose`, do not count.
pub(super) fn frequency(balance: &mut Balance, is_loose: bool) -> Option<f64> {
    let Balance { grid, law, supports, .. } = &*balance;
    let reach = |at: &Vec3| (*at - grid.positions[0]).norm();
    let size = grid.positions.iter().map(reach).fold(0.0, f64::max);
    let shift = if is_loose { SHIFT * law.shear / (law.density * size * size) } else { 0.0 };
    let (mut nodal, len) = (grid.zeros(), supports.directions.len());
    let at = Linearisation {
        slopes: Slopes { velocity: 0.0, acceleration: shift },
        displacement: grid.zeros(),
        swelling: Vec::new(),
        impedance: Vec::new(),
    };
    let mut factor = balance.factor(&at, false)?;
    let (mut load, mut image) = (vec![0.0; len], vec![0.0; len]);
    // Writes (K + shift M)⁻¹ M x, and returns ω² + shift if x is a mode.
    let mut invert = |mode: &[f64], image: &mut [f64]| {
        nodal.fill(Vec3::zero());
        balance.supports.add(mode, &mut nodal);
        balance.apply_mass(&nodal);
        balance.supports.reduce(&balance.force, &mut load);
        mode.iter().zip(&load).map(|(x, load)| x * load).sum::<f64>() / factor.solve(&load, image)
    };
    let mut mode: Vec<f64> =
        (0..len).map(|k| ((k * k) as f64 * 0.618_033_988_75).fract()).collect();
    mode[0] = 1.0;
    let mut square = 0.0;
    for _ in 0..ITERATIONS {
        // Each pass takes out the rigid motions, but for round-off that the next would magnify.
        for _ in 0..if is_loose { 2 } else { 0 } {
            invert(&mode, &mut image);
            mode.iter_mut().zip(&image).for_each(|(x, image)| *x -= shift * image);
        }
        square = invert(&mode, &mut image);
        mode.iter_mut().zip(&image).for_each(|(x, image)| *x = image * square);
    }
    Some((square - shift).max(shift).sqrt()).filter(|frequency| frequency.is_normal())
}
