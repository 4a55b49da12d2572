//! Everything in couplet that computes. It prints nothing, exits nowhere and has no global state.

// A build for fuzzing has only the readers of input.
#![cfg_attr(fuzzing, allow(unused))]

mod algebra;
mod block;
mod case;
mod coupling;
mod error;
mod foam;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod fv;
mod linear;
mod memory;
mod mesh;
mod models;
mod output;
mod parts;
#[cfg(not(fuzzing))]
mod results;
#[cfg(not(fuzzing))]
mod simulation;
mod state;
mod text;
mod value;
mod zone;

pub use block::{Block, BlockCase, BlockParameter, OpenBlock, Port};
pub use case::{Case, Precice, case_schema, import_openfoam};
pub use coupling::{Data, Datum, Fit, Interface};
pub use error::{Error, Origin, Result};
#[cfg(not(fuzzing))]
pub use results::{Results, Status, overview};
#[cfg(not(fuzzing))]
pub use simulation::Simulation;
pub use state::State;
pub use value::Variable;
