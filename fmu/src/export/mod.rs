//! The FMU's library. `functions` is the C interface, `instance` keeps the standard's rules of
//! order, and `model` drives the simulation.

mod functions;
mod instance;
mod log;
mod model;
mod record;
mod trail;

pub(crate) use log::CATEGORIES;
pub(crate) use model::MOST_THREADS;
