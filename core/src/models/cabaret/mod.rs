//! The CABARET scheme, after Goloviznin, Zaitsev and Karabasov, "Mathematical modelling of
//! unsteady problems of mechanics of continua using the CABARET method in OpenFOAM framework".
//!
//! Cells hold conserved values and faces hold their own. A step has three phases:
//!
//! 1. the predictor takes the cells half a step on, with the old faces' fluxes;
//! 2. each cell sends a new invariant α to each of its faces, and the two that meet at a face,
//!    or one and a boundary condition, give the face's new values;
//! 3. the corrector takes the cells the other half, with the new faces' fluxes.
//!
//! In a parallelepiped α = 2 R − β, with R the cell's invariant at the half step and β the one that
//! entered through the opposite face. That rule is unstable in any other cell. There, a linear
//! field is fitted to all the entering invariants, and each is reflected about it: a fictive
//! opposite face, chosen so that the cell neither gains nor loses energy. The two rules agree on
//! parallelepipeds. The manual's page on these models derives the fit.

mod cell_shape;
pub(crate) mod liquid;
pub(crate) mod solid;
mod symmetric;

use crate::algebra::Vec3;
use crate::zone::Fault;

/// Of the stability limit c Δt ΣA / (2V) = 1. In one dimension a half has no dispersion.
fn default_courant(dim: usize) -> f64 {
    if dim == 1 { 0.5 } else { 0.9 }
}

/// The fault of a step that was `courant` times the stability limit.
fn unstable(place: Vec3, problem: &str, dt: f64, courant: f64) -> Fault {
    let remedy = format!(
        "the step of {dt:.3e} s has a Courant number of {courant:.2}: keep `time.step` below \
         {:.3e} s and `numerics.courant` below 1, or leave both out",
        dt / courant
    );
    Fault { place, problem: problem.into(), remedy }
}
