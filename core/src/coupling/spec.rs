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
    pub ambient_pressure: f64,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CouplingKind {
    Mechanical,
    Thermal,
    Flow,
}
