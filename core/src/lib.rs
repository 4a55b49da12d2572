//! Everything in couplet that computes. It prints nothing, exits nowhere and has no global state.

mod algebra;
mod error;
mod mesh;
mod state;
mod text;
mod value;

pub use error::{Error, Origin, Result};
pub use state::State;
