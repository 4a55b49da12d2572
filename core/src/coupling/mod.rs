//! Exchange between zones, and with outside codes. Zones are seen only through `Zone`.

mod end_load;
mod exchange;
mod flow;
mod implicit;
mod intake;
mod mapping;
mod mechanical;
mod outside;
mod overlap;
mod passage;
mod radial;
mod spec;
mod surface;
mod thermal;
mod tilt;
mod weights;

pub(crate) use exchange::{Coupling, Implicit};
pub(crate) use flow::Flow;
pub(crate) use implicit::{Acceleration, Convergence, Effort, Iteration, Unknowns, Verdict};
pub(crate) use intake::Wiring;
pub(crate) use mapping::{Fit, Method};
pub(crate) use mechanical::Mechanical;
pub use outside::{Data, Datum, Interface};
pub(crate) use outside::{InterfaceCase, Location};
pub(crate) use passage::Passage;
pub(crate) use spec::{CouplingCase, CouplingKind, Fluid, Side};
pub(crate) use thermal::Thermal;
