//! Reading zones and writing result files.

mod components;
mod point;
mod probes;
mod reduce;
mod spec;

pub(crate) use probes::Probes;
pub(crate) use spec::{Flow, LineCase, ProbeCase, Reading, Reduction, Schedule};
