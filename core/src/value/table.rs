//! Values given at a list of times.

/// Linear between rows, and held beyond them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    /// At least one, and rising.
    pub(super) times: Vec<f64>,
    /// Row after row.
    pub(super) values: Vec<f64>,
}

impl Table {
    pub fn new(times: Vec<f64>, values: Vec<f64>) -> Self {
        Self { times, values }
    }

    /// Each time with its value.
    pub fn rows(&self) -> impl Iterator<Item = Vec<f64>> {
        let rows = self.times.iter().zip(self.values.chunks(self.width()));
        rows.map(|(&time, value)| [&[time], value].concat())
    }

    pub fn width(&self) -> usize {
        self.values.len() / self.times.len()
    }

    pub fn evaluate(&self, time: f64, out: &mut [f64]) {
        let width = self.width();
        let row = |index: usize| &self.values[index * width..][..width];
        let next = self.times.partition_point(|&known| known <= time);
        let (before, after) = (next.saturating_sub(1), next.min(self.times.len() - 1));
        let span = self.times[after] - self.times[before];
        let fraction = if span > 0.0 { (time - self.times[before]) / span } else { 0.0 };
        for ((out, start), end) in out.iter_mut().zip(row(before)).zip(row(after)) {
            *out = start + fraction * (end - start);
        }
    }
}
