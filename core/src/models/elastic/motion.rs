//! The generalised-α method, in the form that balances the forces at the end of each step:
//!
//! u₁ = u₀ + Δt v₀ + Δt² ((½ − β) b₀ + β b₁), v₁ = v₀ + Δt ((1 − γ) b₀ + γ b₁),
//! (1 − αₘ) b₁ + αₘ b₀ = (1 − α_f) a₁ + α_f a₀, with a the acceleration and b a blend of it.

use super::balance::{Rates, Slopes};
use super::{restore_vectors, save_vectors};
use crate::algebra::Vec3;
use crate::error::Result;
use crate::state::{StateReader, StateWriter};

pub(super) struct Motion {
    pub displacement: Vec<Vec3>,
    pub velocity: Vec<Vec3>,
    pub acceleration: Vec<Vec3>,
    pub blend: Vec<Vec3>,
}

#[derive(Clone, Copy)]
pub(super) struct Alpha {
    mass: f64,
    force: f64,
    beta: f64,
    gamma: f64,
}

impl Alpha {
    /// `radius` is the share of a vibration far too fast for the step that one step keeps.
    pub fn new(radius: f64) -> Self {
        let (mass, force) = ((2.0 * radius - 1.0) / (radius + 1.0), radius / (radius + 1.0));
        let gamma = 0.5 + force - mass;
        Self { mass, force, gamma, beta: 0.25 * (gamma + 0.5).powi(2) }
    }

    pub fn slopes(self, dt: f64) -> Slopes {
        Slopes {
            velocity: self.gamma / (self.beta * dt),
            acceleration: (1.0 - self.mass) / ((1.0 - self.force) * self.beta * dt * dt),
        }
    }
}

impl Motion {
    /// Sets rates that are those of this moment, whatever the displacement.
    pub fn hold(&self, rates: &mut Rates) {
        rates.slopes = Slopes::default();
        rates.displacement.copy_from_slice(&self.displacement);
        rates.velocity.copy_from_slice(&self.velocity);
        rates.acceleration.copy_from_slice(&self.acceleration);
    }

    /// Moves the displacement on to a first guess, and sets the step's rates about it.
    pub fn predict(&mut self, alpha: Alpha, dt: f64, rates: &mut Rates) {
        let Alpha { mass, force, beta, gamma } = alpha;
        rates.slopes = alpha.slopes(dt);
        for (node, displacement) in self.displacement.iter_mut().enumerate() {
            let (velocity, before) = (self.velocity[node], self.blend[node]);
            let after = before * (1.0 - 0.5 / beta);
            *displacement += velocity * dt;
            rates.displacement[node] = *displacement;
            rates.velocity[node] = velocity + (before * (1.0 - gamma) + after * gamma) * dt;
            rates.acceleration[node] = (after * (1.0 - mass) + before * mass
                - self.acceleration[node] * force)
                / (1.0 - force);
        }
    }

    /// Ends the step at the displacement that was found.
    pub fn accept(&mut self, Alpha { mass, force, .. }: Alpha, rates: &Rates) {
        for (node, blend) in self.blend.iter_mut().enumerate() {
            let (velocity, acceleration) = rates.at(node, &self.displacement);
            let mean = acceleration * (1.0 - force) + self.acceleration[node] * force;
            *blend = (mean - *blend * mass) / (1.0 - mass);
            (self.velocity[node], self.acceleration[node]) = (velocity, acceleration);
        }
    }

    pub fn save(&self, dim: usize, state: &mut StateWriter) {
        save_vectors("displacement", &self.displacement, dim, state);
        save_vectors("velocity", &self.velocity, dim, state);
        save_vectors("acceleration", &self.acceleration, dim, state);
        save_vectors("blended acceleration", &self.blend, dim, state);
    }

    pub fn restore(&mut self, dim: usize, state: &StateReader) -> Result<()> {
        restore_vectors("displacement", &mut self.displacement, dim, state)?;
        restore_vectors("velocity", &mut self.velocity, dim, state)?;
        restore_vectors("acceleration", &mut self.acceleration, dim, state)?;
        restore_vectors("blended acceleration", &mut self.blend, dim, state)
    }
}
