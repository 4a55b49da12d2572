//! The wall time that a run has taken, over all its resumptions.
//!
//! It is kept beside the checkpoint and not in it, since a checkpoint must repeat bit for bit.
//! To lose it does no harm, so nothing here fails.

use super::folder::Folder;
use crate::simulation::Simulation;
use std::fs;
use std::iter::{once, repeat};
use std::time::Instant;

const COSTS: &str = "costs";

pub(super) struct Costs {
    opened: Instant,
    /// The `seconds` up to the checkpoint from which this run resumed.
    earlier: Vec<f64>,
}

impl Costs {
    pub fn new() -> Self {
        Self { opened: Instant::now(), earlier: Vec::new() }
    }

    /// Of the whole run, then of each zone's steps.
    pub fn seconds(&self, simulation: &Simulation) -> Vec<f64> {
        let zones = simulation.zones().iter().map(|member| member.seconds);
        let lately = once(self.opened.elapsed().as_secs_f64()).chain(zones);
        lately.zip(self.earlier.iter().chain(repeat(&0.0))).map(|(a, b)| a + b).collect()
    }

    pub fn save(&self, folder: &Folder, simulation: &Simulation) {
        let _ = fs::write(folder.hidden(COSTS), format!("{:?}", self.seconds(simulation)));
    }

    pub fn restore(&mut self, folder: &Folder) {
        let saved = fs::read(folder.hidden(COSTS)).unwrap_or_default();
        self.earlier = serde_json::from_slice(&saved).unwrap_or_default();
    }
}
