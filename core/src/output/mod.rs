//! Reading zones and writing result files.

mod spec;

pub(crate) use spec::{Flow, LineCase, ProbeCase, Reading, Reduction, Schedule};
