//! Hooke's law and the waves that follow from it.
//!
//! Along a normal n the invariants are v ∓ Z⁻¹σn, where the impedance Z is ρc₁ along n and ρc₂
//! across it. With fewer than three dimensions, the strain along the missing axes is zero.

use crate::algebra::{Real, Tensor, Vector};
use crate::models::material::Solid;

#[derive(Clone, Copy)]
pub(super) struct Elasticity {
    pub density: f64,
    pub lambda: f64,
    pub mu: f64,
    pub young: f64,
    pub impedance: Directional,
    /// Z⁻¹.
    pub admittance: Directional,
}

/// A tensor with one value along a normal and another across it.
#[derive(Clone, Copy)]
pub(super) struct Directional {
    pub along: f64,
    pub across: f64,
}

impl Directional {
    #[inline(always)]
    pub fn times<R: Real, const D: usize>(
        self,
        normal: Vector<R, D>,
        vector: Vector<R, D>,
    ) -> Vector<R, D> {
        vector * R::splat(self.across) + normal * (normal.dot(vector) * (self.along - self.across))
    }
}

impl Elasticity {
    pub fn new(solid: &Solid) -> Self {
        let along = solid.density * solid.pressure_wave_speed();
        let across = solid.density * solid.shear_wave_speed();
        Self {
            density: solid.density,
            lambda: solid.lame(),
            mu: solid.shear_modulus(),
            young: solid.young,
            impedance: Directional { along, across },
            admittance: Directional { along: 1.0 / along, across: 1.0 / across },
        }
    }

    pub fn fastest_wave(&self) -> f64 {
        self.impedance.along / self.density
    }

    /// σ = λ (∇·u) I + μ (∇u + ∇uᵀ), and likewise its rate from the velocity's gradient.
    #[inline(always)]
    pub fn stress<R: Real, const D: usize>(&self, gradient: Tensor<R, D>) -> Tensor<R, D> {
        let mut stress = (gradient + gradient.transposed()) * R::splat(self.mu);
        let dilation = gradient.trace() * self.lambda;
        for i in 0..D {
            stress[i][i] += dilation;
        }
        stress
    }

    /// The invariant that travels along the normal.
    #[inline(always)]
    pub fn invariant<R: Real, const D: usize>(
        &self,
        motion: Motion<R, D>,
        normal: Vector<R, D>,
    ) -> Vector<R, D> {
        motion.velocity - self.admittance.times(normal, motion.stress.dot(normal))
    }

    /// The normal stress along each axis that the mesh lacks.
    #[inline(always)]
    pub fn lateral_stress<R: Real, const D: usize>(&self, stress: Tensor<R, D>) -> R {
        stress.trace() * self.lambda / R::splat(D as f64 * self.lambda + 2.0 * self.mu)
    }

    /// Kinetic and strain energy per volume.
    pub fn energy<const D: usize>(&self, Motion { velocity, stress }: Motion<f64, D>) -> f64 {
        let square: f64 = stress.0.iter().map(|row| row.dot(*row)).sum();
        let strain = (square - self.lateral_stress(stress) * stress.trace()) / (4.0 * self.mu);
        0.5 * self.density * velocity.dot(velocity) + strain
    }
}

/// What waves carry, or its rate of change.
#[derive(Clone, Copy)]
pub(super) struct Motion<R, const D: usize> {
    pub velocity: Vector<R, D>,
    pub stress: Tensor<R, D>,
}

impl<R: Real, const D: usize> Motion<R, D> {
    #[inline(always)]
    pub fn after(self, time: f64, rate: Self) -> Self {
        Self {
            velocity: self.velocity + rate.velocity * R::splat(time),
            stress: self.stress + rate.stress * R::splat(time),
        }
    }
}

/// The sums over a cell's faces in ρ ∂v/∂t = ∇·σ and ∂σ/∂t = C : ∇v.
pub(super) struct Balance<R, const D: usize> {
    force: Vector<R, D>,
    gradient: Tensor<R, D>,
}

impl<R: Real, const D: usize> Balance<R, D> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { force: Vector::zero(), gradient: Tensor::zero() }
    }

    /// Adds a face, whose velocity is (α + β)/2 and whose traction is Z (β − α)/2.
    #[inline(always)]
    pub fn add(
        &mut self,
        elasticity: &Elasticity,
        (normal, weight): (Vector<R, D>, R),
        leaving: Vector<R, D>,
        entering: Vector<R, D>,
        mean_normal: Option<Vector<R, D>>,
    ) {
        let half = weight * 0.5;
        self.force += elasticity.impedance.times(normal, entering - leaving) * half;
        self.gradient += (entering + leaving).outer(normal * half);
        if let Some(mean) = mean_normal {
            self.gradient += (entering + leaving).outer(mean * -half);
        }
    }

    #[inline(always)]
    pub fn rate(self, elasticity: &Elasticity) -> Motion<R, D> {
        Motion {
            velocity: self.force * R::splat(1.0 / elasticity.density),
            stress: elasticity.stress(self.gradient),
        }
    }
}
