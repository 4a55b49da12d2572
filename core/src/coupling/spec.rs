//! A coupling as a case asks for it.

use super::{Convergence, Method};
use crate::error::Origin;

/// Some patches of one zone.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub zone: usize,
    pub patches: Vec<usize>,
}

/// One kind of exchange between two zones that support it. No patch has two of one kind.
#[derive(Clone, Debug)]
pub(crate) struct CouplingCase {
    pub sides: [Side; 2],
    pub kind: CouplingKind,
    /// Present if the scheme is implicit.
    pub convergence: Option<Convergence>,
    pub mapping: Method,
    pub ambient_pressure: Option<f64>,
    /// Each side's, for a flow that cannot be treated as inner faces of one gas.
    pub fluids: Option<[Fluid; 2]>,
    pub origin: Origin,
}

impl CouplingCase {
    pub fn fluid_of(&self, zone: usize) -> Option<Fluid> {
        Some(self.fluids?[self.sides.iter().position(|side| side.zone == zone)?])
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fluid {
    /// Whether it carries sound.
    pub is_compressible: bool,
    /// Whether its pressure is absolute.
    pub is_gas: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CouplingKind {
    Mechanical,
    Thermal,
    Flow,
}
