//! Exchange between zones, and with outside codes. Zones are seen only through `Zone`.

mod flow;
mod intake;
mod mapping;
mod mechanical;
mod outside;
mod overlap;
mod spec;
mod surface;
mod thermal;
mod weights;

pub(crate) use flow::Flow;
pub(crate) use intake::Wiring;
pub use mapping::Fit;
pub(crate) use mechanical::Mechanical;
pub use outside::{Data, Datum, Interface};
pub(crate) use outside::{InterfaceCase, Location};
pub(crate) use spec::{CouplingCase, CouplingKind, Side};
pub(crate) use thermal::Thermal;

use crate::error::Result;
use crate::fv::Workers;
use crate::state::{StateReader, StateWriter};
use crate::value::Surroundings;
use crate::zone::Zone;
use std::ops::Range;

/// A coupling that carries waves, so its zones exchange data at each step of the slower one.
///
/// Over each span the leader advances first, and the follower then takes what the leader did.
pub(crate) trait WaveCoupling: Send {
    /// The leader and the follower.
    fn zones(&self) -> [usize; 2];

    /// Gives the zones what they need in order to start at all.
    fn prime(&mut self, _zones: [&dyn Zone; 2], _surroundings: &mut Surroundings) {}

    /// Before either zone advances over the span, which is empty at the start of a run.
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
    fn hand_over(&mut self, leader: &dyn Zone, span: Range<f64>, surroundings: &mut Surroundings);

    fn save(&self, surroundings: &Surroundings, state: &mut StateWriter);

    fn restore(&mut self, surroundings: &mut Surroundings, state: &StateReader) -> Result<()>;
}
