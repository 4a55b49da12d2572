//! The fictive opposite face of a solid cell that is no parallelepiped.
//!
//! The mean v̄ of the invariant β that entered a face and the α that leaves it a step later is
//! taken from a linear velocity field, of gradient H:
//!
//! v̄ = v + (H r − O H) − (Δt/2) Z⁻¹ (C : H) n,   α = 2 v̄ − β.
//!
//! Here r is the face's arm, and O H is the mean of H r weighted by A Z. H makes the moment of the
//! tractions Z (β − v̄) equal the cell's stress, which also leaves the cell without torque:
//!
//! (K − (Δt/2) C) H = Σ (A/V) Z β ⊗ r − Oᵀ Σ (A/V) Z β − σ.
//!
//! So rigid rotation costs nothing, and the tractions' work is exactly what the cell stores.

use super::elasticity::Elasticity;
use super::hinges::{Hinges, planes};
use super::hoop::Hoop;
use crate::algebra::{Tensor, Vector};
use crate::fv::{At, Coefficients, Lane, Packed, Stencil};
use crate::mesh::{Mesh, radial};
use crate::models::cabaret::cell_shape::{Side, balanced_sides, hub};
use crate::models::cabaret::symmetric::{packed, solve};

/// The most entries that a gradient has; Hᵢⱼ is entry i D + j.
const ENTRIES: usize = 9;

pub(super) struct Fit<const D: usize> {
    /// Each side's r.
    arms: Stencil<D>,
    /// O, a vector for each entry of H, and then K's lower triangle.
    cells: Coefficients,
    pub hinges: Option<Hinges>,
}

/// The sums over a cell's faces of (A/V) Z β and of its moment, and of the hinges' κ/V.
pub(super) struct Moments<L, const D: usize> {
    force: Vector<L, D>,
    moment: Tensor<L, D>,
    hinge_stiffness: L,
}

/// v̄ − v at a face is `gradient` · r − `offset` − Z⁻¹ `stress_rise` · n.
pub(super) struct LinearField<L, const D: usize> {
    pub gradient: Tensor<L, D>,
    pub offset: Vector<L, D>,
    pub stress_rise: Tensor<L, D>,
}

/// The sides, with arms from the hub, where the ring of an axisymmetric cell pulls.
fn spokes<const D: usize>(mesh: &Mesh, cell: usize) -> impl Iterator<Item = Side<D>> {
    let hub = hub(mesh, cell);
    balanced_sides(mesh, cell).map(move |side| Side { arm: side.arm - hub, ..side })
}

impl<const D: usize> Fit<D> {
    const STIFFNESS: usize = D * D * D;

    pub fn new(mesh: &Mesh, elasticity: &Elasticity) -> Self {
        let width = Self::STIFFNESS + packed(D * D, 0);
        Self {
            arms: Stencil::new(mesh.cells(), |cell, row| {
                row.extend(spokes::<D>(mesh, cell).map(|side| (cell, side.arm.0)));
            }),
            cells: Coefficients::new(mesh.cells(), width, |cell, out| {
                Self::describe(mesh, cell, elasticity, out);
            }),
            hinges: Hinges::new(mesh, elasticity),
        }
    }

    fn describe(mesh: &Mesh, cell: usize, elasticity: &Elasticity, out: &mut [f64]) {
        let (offsets, stiffness) = out.split_at_mut(Self::STIFFNESS);
        let mut total = Tensor::<f64, D>::zero();
        let mut forces = [Vector::zero(); ENTRIES];
        for side in spokes::<D>(mesh, cell) {
            let impedance = Tensor(std::array::from_fn(|i| {
                let axis = Vector(std::array::from_fn(|j| if i == j { side.weight } else { 0.0 }));
                elasticity.impedance.times(side.normal, axis)
            }));
            total += impedance;
            for row in 0..D * D {
                let force = impedance[row / D] * side.arm[row % D];
                forces[row] += force;
                for column in 0..=row {
                    stiffness[packed(row, column)] += force[column / D] * side.arm[column % D];
                }
            }
        }
        for row in 0..D * D {
            let offset = total.solve_spanned(forces[row]);
            offsets[row * D..][..D].copy_from_slice(&offset.0);
            for column in 0..=row {
                stiffness[packed(row, column)] -= offset.dot(forces[column]);
            }
        }
    }

    #[inline(always)]
    pub fn arm<L: Lane>(&self, at: At<L>, side: usize) -> Vector<L, D> {
        self.arms.term(at, side).1.vector(0)
    }

    #[inline(always)]
    pub fn field<L: Lane>(
        &self,
        at: At<L>,
        elasticity: &Elasticity,
        half_step: f64,
        moments: Moments<L, D>,
        stress: Tensor<L, D>,
        hoop: Option<Hoop<L>>,
    ) -> LinearField<L, D> {
        let cell: Packed<L> = self.cells.at(at);
        let mut matrix = [[L::zero(); ENTRIES]; ENTRIES];
        let mut load = [L::zero(); ENTRIES];
        for row in 0..D * D {
            let (i, j) = (row / D, row % D);
            load[row] =
                moments.moment[i][j] - cell.vector(row * D).dot(moments.force) - stress[i][j];
            for column in 0..row + 1 {
                matrix[row][column] = cell.get(Self::STIFFNESS + packed(row, column));
            }
        }
        let (lambda, mu) = (half_step * elasticity.lambda, half_step * elasticity.mu);
        for i in 0..D {
            for j in 0..D {
                matrix[i * D + i][j * D + j] -= L::splat(lambda);
                matrix[i * D + j][i * D + j] -= L::splat(mu);
                matrix[i * D + j][j * D + i] -= L::splat(mu);
            }
        }
        let resistance = moments.hinge_stiffness * (0.5 * half_step);
        for &[i, j] in planes::<D>() {
            matrix[i * D + j][i * D + j] += resistance;
            matrix[j * D + i][j * D + i] += resistance;
            matrix[i * D + j][j * D + i] -= resistance;
        }
        // The ring pulls at the mean of the faces, which O H carries off the cell's own velocity.
        if let Some(Hoop { curvature, stress, relief }) = hoop {
            for row in 0..D * D {
                let lever = cell.get(row * D + radial::<D>()) * curvature;
                load[row] += lever * stress;
                for column in 0..row + 1 {
                    matrix[row][column] += lever * relief * cell.get(column * D + radial::<D>());
                }
            }
        }
        let entries = solve(D * D, &mut matrix, load);
        let (mut gradient, mut offset) = (Tensor::zero(), Vector::zero());
        for row in 0..D * D {
            gradient[row / D][row % D] = entries[row];
            offset += cell.vector(row * D) * entries[row];
        }
        LinearField {
            gradient,
            offset,
            stress_rise: elasticity.stress(gradient) * L::splat(half_step),
        }
    }
}

impl<L: Lane, const D: usize> Moments<L, D> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { force: Vector::zero(), moment: Tensor::zero(), hinge_stiffness: L::zero() }
    }

    #[inline(always)]
    pub fn add(&mut self, force: Vector<L, D>, arm: Vector<L, D>) {
        self.force += force;
        self.moment += force.outer(arm);
    }

    #[inline(always)]
    pub fn add_hinge(&mut self, stiffness: L, entering: Vector<L, D>) {
        self.hinge_stiffness += stiffness;
        for (plane, &[i, j]) in planes::<D>().iter().enumerate() {
            self.moment[i][j] += entering[plane] * stiffness * 0.5;
            self.moment[j][i] -= entering[plane] * stiffness * 0.5;
        }
    }
}

impl<L: Lane, const D: usize> LinearField<L, D> {
    /// The rate of turning in each of the [`planes`].
    #[inline(always)]
    pub fn spin(&self) -> Vector<L, D> {
        let mut spin = Vector::zero();
        for (plane, &[i, j]) in planes::<D>().iter().enumerate() {
            spin[plane] = (self.gradient[i][j] - self.gradient[j][i]) * 0.5;
        }
        spin
    }
}
