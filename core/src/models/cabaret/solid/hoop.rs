//! The ring of an axisymmetric solid: ρ ∂v/∂t gains −σθθ/r along the radius, and the strain
//! gains a rate e = v/r around the axis.
//!
//! σθθ is plane strain's lateral stress plus an excess, which grows at E e. Force and strain act
//! at the half step and are solved for together with the fit. Their work then cancels, and they
//! set no limit on the step.

use super::elasticity::{Elasticity, Motion};
use crate::algebra::{Real, Tensor, Vector};
use crate::mesh::radial;

/// One cell's ring over half a step.
#[derive(Clone, Copy)]
pub(super) struct Hoop<R> {
    /// 1/r.
    pub curvature: R,
    /// σθθ at the half step is `stress` − `relief` · the fit's radial offset.
    pub stress: R,
    pub relief: R,
}

impl<R: Real> Hoop<R> {
    /// `cell` is the half step without the ring.
    #[inline(always)]
    pub fn new<const D: usize>(
        elasticity: &Elasticity,
        curvature: R,
        half_step: f64,
        (cell, excess): (Motion<R, D>, R),
    ) -> Self {
        let stiffness = curvature * (half_step * (elasticity.lambda + 2.0 * elasticity.mu));
        let share = (stiffness * curvature * (half_step / elasticity.density) + 1.0).recip();
        let held = elasticity.lateral_stress(cell.stress) + excess;
        let stress = (held + stiffness * cell.velocity[radial::<D>()]) * share;
        Self { curvature, stress, relief: stiffness * share }
    }

    /// The rate that the ring gives the cell's motion, and e.
    #[inline(always)]
    pub fn rates<const D: usize>(
        self,
        elasticity: &Elasticity,
        half_step: f64,
        [velocity, offset]: [R; 2],
    ) -> (Motion<R, D>, R) {
        let pull = (self.relief * offset - self.stress) * self.curvature;
        let acceleration = pull * elasticity.density.recip();
        let strain = (velocity + acceleration * half_step - offset) * self.curvature;
        let mut rate = Motion { velocity: Vector::zero(), stress: Tensor::zero() };
        rate.velocity[radial::<D>()] = acceleration;
        for i in 0..D {
            rate.stress[i][i] = strain * elasticity.lambda;
        }
        (rate, strain)
    }
}
