//! Everything in couplet that computes. It prints nothing, exits nowhere and has no global state.

mod algebra;
mod block;
mod case;
mod coupling;
mod error;
mod foam;
mod fv;
mod linear;
mod mesh;
mod models;
mod output;
mod results;
mod simulation;
mod state;
mod text;
mod value;
mod zone;

pub use block::{Block, BlockCase, BlockParameter, OpenBlock, Port};
pub use case::{Case, Precice, case_schema, import_openfoam};
pub use coupling::{Data, Datum, Fit, Interface};
pub use error::{Error, Origin, Result};
pub use results::{Results, Status, overview};
pub use simulation::Simulation;
pub use state::State;
pub use value::Variable;
