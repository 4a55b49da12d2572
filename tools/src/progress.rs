//! How far a run has come: a bar on a terminal, and a line now and then in a log.

use crate::console;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

const BAR_STEPS: u64 = 1000;
const REDRAW: Duration = Duration::from_millis(100);
const FIRST_LINE: Duration = Duration::from_secs(5);
const RAREST_LINES: Duration = Duration::from_secs(60);

pub(crate) struct Progress {
    bar: Option<ProgressBar>,
    /// Simulated times.
    start: f64,
    end: Option<f64>,
    began: Instant,
    /// The wall time at which to show more.
    next: Duration,
}

impl Progress {
    pub fn new(start: f64, end: Option<f64>) -> Self {
        let bar = stderr().is_terminal().then(|| {
            let template = if end.is_some() { "{wide_bar} {msg}" } else { "{spinner} {msg}" };
            let style = ProgressStyle::with_template(template).expect("the template is sound");
            ProgressBar::new(BAR_STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
        });
        let next = if bar.is_some() { REDRAW } else { FIRST_LINE };
        Self { bar, start, end, began: Instant::now(), next }
    }

    /// `change` is that of a steady run.
    pub fn show(&mut self, time: f64, change: Option<f64>) {
        let elapsed = self.began.elapsed();
        if elapsed < self.next {
            return;
        }
        let mut message = moment(time);
        if let Some(change) = change {
            message += &format!(", changing by {change:.1e}");
        }
        if let Some(end) = self.end {
            let left = elapsed.as_secs_f64() * (end - time) / (time - self.start);
            message += &format!(", {:.0}%, {} left", 100.0 * time / end, duration(left));
        }
        match &self.bar {
            Some(bar) => {
                bar.set_position(self.end.map_or(0.0, |end| BAR_STEPS as f64 * time / end) as u64);
                bar.set_message(message);
                self.next = elapsed + REDRAW;
            }
            None => {
                console::tell(message);
                self.next = elapsed + elapsed.min(RAREST_LINES);
            }
        }
    }
}

/// A simulated time, to six digits.
pub(crate) fn moment(time: f64) -> String {
    format!("t = {:?} s", format!("{time:.5e}").parse().unwrap_or(time))
}

/// As in `3 min 20 s`.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        0..10 => format!("{seconds:.1} s"),
        whole @ 10..60 => format!("{whole} s"),
        whole @ 60..3600 => format!("{} min {} s", whole / 60, whole % 60),
        whole @ 3600..172_800 => format!("{} h {} min", whole / 3600, whole / 60 % 60),
        whole => format!("{} days", whole / 86_400),
    }
}
