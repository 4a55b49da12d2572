//! How a wall's velocity tilts across a step of a fluid that tells its invariant ahead.
//!
//! Over that step the solid takes the fluid's invariant as linear in time. The fluid takes back the
//! solid's velocity v averaged with those same two linear weights. One map is then the other's
//! transpose, so the interface cannot make energy, however the solid rings in between.
//!
//! With s running from −1 to 1 across the step, those two averages are ⟨v⟩ ∓ ⟨s v⟩, where ⟨ ⟩ is the
//! trapezoidal mean over the solid's steps.

use super::surface::Surface;
use crate::zone::{Field, Zone};

pub(super) struct Tilt {
    length: f64,
    /// The s that the solid has reached, and its velocity there.
    reached: f64,
    velocity: Vec<f64>,
    /// ⟨s v⟩.
    pub moment: Vec<f64>,
}

impl Tilt {
    pub fn new(solid: &Surface) -> Self {
        Self { length: 0.0, reached: 0.0, velocity: solid.buffer(3), moment: solid.buffer(3) }
    }

    /// Begins one of the fluid's steps, from the solid's velocity.
    pub fn begin(&mut self, length: f64, velocity: &[f64]) {
        (self.length, self.reached) = (length, -1.0);
        self.velocity.copy_from_slice(velocity);
        self.moment.fill(0.0);
    }

    /// After each of the solid's steps.
    pub fn observe(&mut self, surface: &Surface, solid: &dyn Zone, dt: f64) {
        self.add_end_of_step(dt);
        self.reached += 2.0 * dt / self.length;
        surface.sample(solid, Field::Velocity, &mut self.velocity);
        self.add_end_of_step(dt);
    }

    fn add_end_of_step(&mut self, dt: f64) {
        let weight = 0.5 * dt / self.length * self.reached;
        self.moment.iter_mut().zip(&self.velocity).for_each(|(sum, v)| *sum += weight * v);
    }
}
