//! The way back to the start of a step that failed.
//!
//! Saving before every step would cost a good part of the step. So the trail keeps an older state
//! and the host's calls since then, which repeat bit for bit.

use super::record::{Given, Snapshot};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// What saving may add to a step, on average.
const COST_PER_STEP: Duration = Duration::from_nanos(500);
/// Bounds on the time that going back takes, and on the trail's memory.
const LONGEST_REPLAY: Duration = Duration::from_secs(60);
const MOST_CALLS: usize = 1 << 18;

#[derive(Clone, Copy)]
pub(super) enum Call {
    Set(usize, Given),
    /// To the case's time.
    Advance(f64),
}

pub(super) struct Trail {
    pub anchor: Arc<Snapshot>,
    pub calls: Vec<Call>,
    /// The wall time that saving takes, and how much of it the steps since have made up for.
    cost: Duration,
    earned: Duration,
    began: Instant,
}

impl Trail {
    pub fn new(anchor: Arc<Snapshot>, cost: Duration) -> Self {
        Self { anchor, calls: Vec::new(), cost, earned: Duration::ZERO, began: Instant::now() }
    }

    /// Starts again from a state that is at hand anyway.
    pub fn restart(&mut self, anchor: Arc<Snapshot>) {
        self.anchor = anchor;
        self.calls.clear();
        (self.earned, self.began) = (Duration::ZERO, Instant::now());
    }

    /// Notes a step, and saves afresh if that is due.
    pub fn advance(&mut self, time: f64, save: impl FnOnce(&mut Snapshot)) {
        self.calls.push(Call::Advance(time));
        self.earned += COST_PER_STEP;
        let is_long = self.calls.len() > MOST_CALLS || self.began.elapsed() > LONGEST_REPLAY;
        if self.earned > self.cost || is_long {
            let clock = Instant::now();
            let mut snapshot =
                Arc::into_inner(std::mem::take(&mut self.anchor)).unwrap_or_default();
            save(&mut snapshot);
            self.cost = clock.elapsed();
            self.restart(Arc::new(snapshot));
        }
    }
}
