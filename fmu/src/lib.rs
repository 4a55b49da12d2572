//! FMI 2.0 co-simulation for couplet, in both directions.
//!
//! [`pack`] writes a case as an FMU, whose library is this crate built as a shared one. [`open`]
//! runs someone else's FMU as a zone.

mod abi;
mod export;
mod import;
mod manifest;
mod pack;
mod scratch;
mod uri;

pub use import::open;
pub use pack::pack;
