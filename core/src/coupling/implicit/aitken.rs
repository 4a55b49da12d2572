//! Aitken's relaxation: x ← x + ω r, with ω ← −ω r_old·(r − r_old) / |r − r_old|².

use super::{Accelerator, FIRST_RELAXATION};
use crate::error::Result;
use crate::state::{StateReader, StateWriter};

pub(super) struct Aitken {
    /// It carries over to the next window.
    relaxation: f64,
    earlier: Vec<f64>,
}

impl Aitken {
    pub fn new(len: usize) -> Self {
        Self { relaxation: FIRST_RELAXATION, earlier: vec![0.0; len] }
    }
}

impl Accelerator for Aitken {
    fn learn(&mut self, round: usize, residual: &[f64], _: &[f64], weights: &[f64]) {
        let (mut along, mut squared) = (0.0, 0.0);
        for ((now, earlier), weight) in residual.iter().zip(&self.earlier).zip(weights) {
            let change = weight * (now - earlier);
            along += weight * earlier * change;
            squared += change * change;
        }
        if round > 0 && squared > 0.0 {
            self.relaxation *= -along / squared;
        }
        self.earlier.copy_from_slice(residual);
    }

    fn improve(&mut self, guess: &mut [f64], residual: &[f64], _: &[f64]) {
        guess.iter_mut().zip(residual).for_each(|(guess, r)| *guess += self.relaxation * r);
    }

    fn finish(&mut self, converged: bool, _: f64) {
        let usable = converged && self.relaxation > 0.0;
        self.relaxation = if usable { self.relaxation.min(1.0) } else { FIRST_RELAXATION };
    }

    fn save(&self, state: &mut StateWriter) {
        state.put("relaxation", &[self.relaxation]);
    }

    fn restore(&mut self, state: &StateReader) -> Result<()> {
        // A run may be resumed with another acceleration than it began with.
        self.relaxation = state.number("relaxation").unwrap_or(FIRST_RELAXATION);
        Ok(())
    }
}
