//! What the simulation asks of a coupling between two zones.

use super::{Convergence, Unknowns};
use crate::error::Result;
use crate::fv::Workers;
use crate::state::{StateReader, StateWriter};
use crate::value::Surroundings;
use crate::zone::Zone;
use std::ops::Range;

/// Over each span of time the leader advances first, on a guess of the follower's data. The
/// follower then takes what the leader did. Pairs of zones are given in that order.
pub(crate) trait Coupling: Send {
    fn zones(&self) -> [usize; 2];

    /// The longest span that it can bridge, whatever the zones' own steps.
    fn longest_span(&self, _zones: [&dyn Zone; 2]) -> f64 {
        f64::INFINITY
    }

    /// Gives the zones what they need in order to start at all.
    fn prime(&mut self, zones: [&dyn Zone; 2], surroundings: &mut Surroundings);

    /// Makes the guess, before either zone advances. The span is empty at the start of a run.
    fn open(
        &mut self,
        zones: [&dyn Zone; 2],
        span: Range<f64>,
        surroundings: &mut Surroundings,
        workers: &Workers,
    );

    /// After each of the leader's steps.
    fn observe(&mut self, _leader: &dyn Zone, _dt: f64) {}

    /// Once the leader has reached the end of the span.
    fn hand_over(&mut self, _leader: &dyn Zone, _span: Range<f64>, _: &mut Surroundings) {}

    /// Refuses a coupling that cannot work, once the run has started.
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// Present if each span is repeated until the guess is right.
    fn implicit(&mut self) -> Option<&mut dyn Implicit> {
        None
    }

    fn save(&self, _: &Surroundings, _: &mut StateWriter) {}

    fn restore(&mut self, _: &mut Surroundings, _: &StateReader) -> Result<()> {
        Ok(())
    }
}

/// A coupling's guess, as numbers that can be iterated on.
pub(crate) trait Implicit {
    fn convergence(&self) -> Convergence;

    fn unknowns(&self) -> Vec<Unknowns>;

    /// The guess that [`Coupling::open`] made, to read or to replace.
    fn guess(&mut self) -> &mut [f64];

    /// Gives the zones the guess again, after it has been replaced.
    fn impose(&mut self, zones: [&dyn Zone; 2], span: Range<f64>, surroundings: &mut Surroundings);

    /// Once both zones have advanced: what the guess should have been.
    fn answer(&mut self, zones: [&dyn Zone; 2]) -> &[f64];

    /// How many radians of its own motion the interface went through in the span.
    fn phase(&self) -> f64 {
        0.0
    }

    /// By what share its faces turned or stretched in the span, and the zones' response with them.
    fn distortion(&self) -> f64 {
        0.0
    }
}
