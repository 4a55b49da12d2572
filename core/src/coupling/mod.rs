//! Exchange between zones.

mod spec;

pub(crate) use spec::{CouplingCase, CouplingKind, Side};
