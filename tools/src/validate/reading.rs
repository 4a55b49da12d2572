//! Curves from a folder of results, and numbers from curves.

use super::benchmark::{Curve, Take};
use couplet_core::{Origin, Result};
use std::path::Path;

pub(super) struct Reading {
    /// The name of the column that it runs along.
    pub along: String,
    /// In rising order.
    pub points: Vec<[f64; 2]>,
}

impl Reading {
    /// A line is read along the axis on which it goes farthest.
    pub fn new(results: &Path, curve: &Curve, factor: f64) -> Result<Self> {
        let name =
            curve.line.as_ref().map_or("probes.csv".into(), |line| format!("lines/{line}.csv"));
        let origin = Origin::file(results.join(&name));
        let unreadable =
            |error: csv::Error| origin.error(error.to_string(), "run the benchmark again");
        let mut reader = csv::Reader::from_path(results.join(&name)).map_err(unreadable)?;
        let names = reader.headers().map_err(unreadable)?.clone();
        let find = |wanted: &String| {
            let column = names.iter().position(|name| name == wanted);
            column.ok_or_else(|| origin.unknown("column", wanted, &names))
        };
        let (column, minus) = (find(&curve.column)?, curve.minus.as_ref().map(find).transpose()?);
        let rows: Vec<Vec<f64>> =
            reader.deserialize().collect::<Result<_, _>>().map_err(unreadable)?;

        let reach =
            |axis: usize| rows.last().map_or(0.0, |last| (last[axis] - rows[0][axis]).abs());
        let axes = 0..if curve.line.is_some() { 3 } else { 1 };
        let along = axes.max_by(|&a, &b| reach(a).total_cmp(&reach(b))).unwrap_or(0);
        let wanted = rows.iter().filter(|row| curve.after.is_none_or(|after| row[along] >= after));
        let value = |row: &[f64]| factor * (row[column] - minus.map_or(0.0, |minus| row[minus]));
        let mut points: Vec<_> = wanted.map(|row| [row[along], value(row)]).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(Self { along: names[along].to_owned(), points })
    }

    /// NaN where the curve has no such number.
    pub fn take(&self, take: Take) -> f64 {
        let values = || self.points.iter().map(|point| point[1]);
        let [min, max] = [f64::min, f64::max].map(|pick| values().fold(f64::NAN, pick));
        match take {
            Take::Last => values().next_back().unwrap_or(f64::NAN),
            Take::Min => min,
            Take::Max => max,
            Take::Middle => 0.5 * (max + min),
            Take::Amplitude => 0.5 * (max - min),
            Take::Frequency => match self.rises(1, 0.5 * (max + min)).collect::<Vec<_>>()[..] {
                [first, ref between @ .., last] => (between.len() + 1) as f64 / (last - first),
                _ => f64::NAN,
            },
            Take::At(place) => self.rises(0, place).next().unwrap_or(f64::NAN),
        }
    }

    /// The other coordinate, wherever this one rises through a level.
    fn rises(&self, axis: usize, level: f64) -> impl Iterator<Item = f64> {
        let pairs = self.points.iter().zip(self.points.iter().skip(1));
        pairs.filter(move |(a, b)| a[axis] < level && level <= b[axis]).map(move |(a, b)| {
            a[1 - axis] + (b[1 - axis] - a[1 - axis]) * (level - a[axis]) / (b[axis] - a[axis])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn a_sine_gives_its_figures() {
        let point = |time: f64| [time, 2.0 + 0.5 * (TAU * 3.0 * time).sin()];
        let points = (0..=1200).map(|k| point(f64::from(k) / 1000.0)).collect();
        let sine = Reading { along: "time".into(), points };
        let exact = [2.0, 0.5, 3.0, 2.5];
        let takes = [Take::Middle, Take::Amplitude, Take::Frequency, Take::At(1.0 / 12.0)];
        for (take, exact) in takes.into_iter().zip(exact) {
            assert!((sine.take(take) - exact).abs() < 1e-4);
        }
        assert!(sine.take(Take::At(2.0)).is_nan());
    }
}
