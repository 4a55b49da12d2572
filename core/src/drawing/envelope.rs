//! Thins a curve of any length to what a chart can show, and keeps its peaks.

/// One for each column of pixels.
const BINS: usize = 384;

/// The lowest and the highest point in each narrow strip of a range.
#[derive(Clone)]
pub struct Envelope {
    range: [f64; 2],
    bins: Vec<Bin>,
}

#[derive(Clone, Copy, Default)]
struct Bin {
    extremes: Option<[[f64; 2]; 2]>,
    /// A point that is not finite, at which the curve breaks.
    gap: Option<[f64; 2]>,
}

impl Envelope {
    pub fn new(range: [f64; 2]) -> Self {
        Self { range, bins: vec![Bin::default(); BINS] }
    }

    /// In any order.
    pub fn add(&mut self, point @ [x, y]: [f64; 2]) {
        let share = (x - self.range[0]) / (self.range[1] - self.range[0]);
        let bin = &mut self.bins[((share * BINS as f64) as usize).min(BINS - 1)];
        if !y.is_finite() {
            bin.gap = Some(point);
            return;
        }
        let [low, high] = bin.extremes.get_or_insert([point; 2]);
        if y < low[1] {
            *low = point;
        }
        if y >= high[1] {
            *high = point;
        }
    }

    pub fn points(&self) -> Vec<[f64; 2]> {
        let kept =
            self.bins.iter().flat_map(|bin| bin.extremes.into_iter().flatten().chain(bin.gap));
        let mut points: Vec<_> = kept.collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        points.dedup();
        points
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_spike_among_a_million_points_is_kept() {
        let mut envelope = Envelope::new([0.0, 1e6]);
        (0..=1_000_000)
            .for_each(|k| envelope.add([k.into(), if k == 654_321 { -7.0 } else { 1.0 }]));
        let points = envelope.points();
        assert!(points.len() <= 2 * BINS && points.contains(&[654_321.0, -7.0]));
        assert_eq!([points[0], points[points.len() - 1]], [[0.0, 1.0], [1e6, 1.0]]);
    }
}
