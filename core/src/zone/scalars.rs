//! Passive scalars as a case states them.

use super::{Field, Source};
use crate::error::Origin;
use crate::value::Value;

/// An amount per mass of fluid.
#[derive(Clone, Debug)]
pub(crate) struct PassiveScalar {
    pub field: Field,
    /// m²/s.
    pub diffusivity: f64,
    /// The eddy viscosity over the eddies' diffusivity.
    pub schmidt: f64,
    /// 1/s.
    pub decay: f64,
    pub initial: Option<Value>,
    /// One for each patch.
    pub boundaries: Vec<Option<ScalarBoundary>>,
    /// Per volume and time, whatever their kind.
    pub sources: Vec<Source>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) enum ScalarBoundary {
    Value(Value),
    /// Into the zone, per area and time, beside what the flow carries.
    Flux(Value),
}
