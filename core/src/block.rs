//! A zone that has no mesh, only named numbers: someone else's FMU.

use crate::error::{Located, Origin, Result};
use std::path::PathBuf;

/// Makes the block for a zone with `model: fmu`, with its parameters set.
/// See [`crate::Simulation::with_blocks`].
pub type OpenBlock = fn(&BlockCase) -> Result<Box<dyn Block>>;

/// A system that `signals` drive and read. Its variables go by their place in [`Block::ports`].
pub trait Block: Send {
    fn ports(&self) -> &[Port];

    /// The step that it asks for (s), if any.
    fn preferred_step(&self) -> Option<f64>;

    /// Ends its set-up at time 0, with the inputs that have been set.
    fn start(&mut self) -> Result<()>;

    /// Gives an input a value that changes by `rate` each second for the next `span` seconds.
    fn set(&mut self, port: usize, value: f64, rate: f64, span: f64) -> Result<()>;

    fn get(&mut self, port: usize) -> Result<f64>;

    fn step(&mut self, time: f64, until: f64) -> Result<()>;

    /// Whether its steps may differ in length.
    fn can_vary_step(&self) -> bool;

    /// Whether [`Block::mark`] can be expected to work.
    fn can_roll_back(&self) -> bool;

    /// Remembers its state, in place of the one that it remembered.
    fn mark(&mut self) -> Result<()>;

    /// Returns to the last mark.
    fn roll_back(&mut self) -> Result<()>;

    /// Whether [`Block::save`] can be expected to work.
    fn can_save(&self) -> bool;

    fn save(&self) -> Result<Vec<u8>>;

    fn restore(&mut self, bytes: &[u8]) -> Result<()>;
}

/// One of a block's variables.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Port {
    pub name: String,
    pub unit: Option<String>,
    pub is_input: bool,
    /// Whether it has a meaning between its samples, as a switch or a count has not.
    pub is_continuous: bool,
}

/// What a case says about a block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlockCase {
    pub name: String,
    pub file: PathBuf,
    /// Where the case names the file.
    pub origin: Origin,
    pub parameters: Vec<BlockParameter>,
    /// Whether the signals that come back to it are iterated, if the case says.
    pub(crate) is_iterated: Option<Located<bool>>,
}

/// A start value that a case gives to one of a block's variables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlockParameter {
    pub name: String,
    /// As it was written.
    pub text: String,
    /// What it comes to, if it is a number or an expression in the case's parameters.
    pub number: Option<f64>,
    pub origin: Origin,
}
