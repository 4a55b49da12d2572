//! How a field's changes have gone from check to check.

use crate::error::Result;
use crate::state::{StateReader, StateWriter};

/// Checks over which the elapsed time triples.
const SPAN: usize = 12;
/// Checks in a row with no sign of settling before a run is given up. The time grows fivefold
/// over them, which lets a weakly damped oscillation show its decay.
pub(super) const MOST_IDLE: usize = 18;

/// What one check found.
#[derive(Clone, Copy)]
pub(super) struct Movement {
    /// The largest change in a cell since the check before.
    pub change: f64,
    /// The mean distance of the cells' values from their first ones.
    pub distance: f64,
}

/// The latest checks, oldest first; zero before there were any.
#[derive(Default)]
pub(super) struct Trend {
    changes: [f64; 2 * SPAN],
    rates: [f64; SPAN],
    /// The greatest distance up to the check before the latest, and up to the latest.
    farthest: [f64; 2],
}

impl Trend {
    pub fn add(&mut self, movement: Movement, interval: f64) {
        push(&mut self.changes, movement.change);
        push(&mut self.rates, movement.change / interval);
        let farthest = self.farthest[1].max(movement.distance);
        push(&mut self.farthest, farthest);
    }

    /// Whether the field is still leaving its start behind. In a slow start, growth as t or √t
    /// adds 10% or 5% a check, however small it is beside the field's range.
    pub fn is_drifting(&self) -> bool {
        self.farthest[1] > 1.005 * self.farthest[0]
    }

    /// Whether a drift is slowing down, or an oscillation dying away. True while it is too early
    /// to tell.
    pub fn comes_closer(&self) -> bool {
        if self.is_drifting() {
            return self.rates[0] == 0.0 || self.rates[SPAN - 1] < 0.99 * self.rates[0];
        }
        let largest = |changes: &[f64]| changes.iter().copied().fold(0.0, f64::max);
        let (earlier, later) = self.changes.split_at(SPAN);
        earlier[0] == 0.0 || largest(later) < 0.9 * largest(earlier)
    }

    pub fn save(&self, state: &mut StateWriter) {
        state.put("changes", &self.changes);
        state.put("rates", &self.rates);
        state.put("farthest", &self.farthest);
    }

    pub fn restore(&mut self, state: &StateReader) -> Result<()> {
        state.fill("changes", &mut self.changes)?;
        state.fill("rates", &mut self.rates)?;
        state.fill("farthest", &mut self.farthest)
    }
}

fn push(latest: &mut [f64], value: f64) {
    latest[0] = value;
    latest.rotate_left(1);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The trend of a single value at each check from t = 1 to about `end`.
    fn follow(value: impl Fn(f64) -> f64, end: f64) -> Vec<(bool, bool)> {
        let mut trend = Trend::default();
        let times = (0..).map(|check| 1.1f64.powi(check)).take_while(|&time| time < end);
        let check = |time: f64| {
            let change = (value(1.1 * time) - value(time)).abs();
            trend.add(
                Movement { change, distance: (value(1.1 * time) - value(0.0)).abs() },
                0.1 * time,
            );
            (trend.is_drifting(), trend.comes_closer())
        };
        times.map(check).collect()
    }

    fn is_given_up(checks: &[(bool, bool)]) -> bool {
        checks.windows(MOST_IDLE).any(|checks| checks.iter().all(|&(_, closer)| !closer))
    }

    #[test]
    fn a_slow_start_drifts_at_any_size() {
        assert!(follow(|t| 300.0 + 1e-9 * t.sqrt(), 1e3).iter().all(|&(drifts, _)| drifts));
        assert!(!follow(|t| (-t).exp(), 10.0).last().unwrap().0);
    }

    #[test]
    fn only_what_never_settles_is_given_up() {
        assert!(is_given_up(&follow(|t| 5.0 * t, 100.0)));
        assert!(is_given_up(&follow(|t| (20.0 * t).sin(), 1e3)));
        assert!(!is_given_up(&follow(|t| (-t / 200.0).exp(), 2e3)));
        assert!(!is_given_up(&follow(f64::sqrt, 1e6)));
        assert!(!is_given_up(&follow(|t| (-t / 50.0).exp() * (20.0 * t).cos(), 500.0)));
    }
}
