//! The perfect gases that a mixture is made of.

use crate::error::Origin;
use crate::value::Value;
use crate::zone::Field;

#[derive(Clone, Debug)]
pub(crate) struct Species {
    /// Its mass fraction.
    pub field: Field,
    /// J/(kg K).
    pub gas_constant: f64,
    /// At constant pressure (J/(kg K)).
    pub heat_capacity: f64,
}

/// What a case says of a mixture.
#[derive(Clone, Debug)]
pub(crate) struct MixtureSettings {
    pub species: Vec<Species>,
    /// Of every species (m²/s); by default that of heat.
    pub diffusivity: Option<f64>,
    /// Whether compositions are given by moles rather than by mass.
    pub by_moles: bool,
    pub initial: Composition,
    /// Of what flows in through each patch, if it is not the initial one.
    pub boundaries: Vec<Option<Composition>>,
}

/// A fraction for each species. A single one that has none takes the rest.
#[derive(Clone, Debug)]
pub(crate) struct Composition {
    pub fractions: Vec<Option<Value>>,
    pub origin: Origin,
}
