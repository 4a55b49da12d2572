//! A benchmark's results set against its published figures.

use super::benchmark::{Benchmark, Curve as Column, Figure, Take, Theirs};
use super::reading::Reading;
use crate::convergence::Convergence;
use couplet_core::internal::{Chart, Curve, Envelope, Stroke, rounded};
use couplet_core::{Origin, Result};
use std::fs;
use std::path::{Path, PathBuf};

pub(super) struct Comparison<'a> {
    pub benchmark: &'a Benchmark,
    /// Of each mesh.
    pub cells: Vec<u64>,
    pub findings: Vec<Finding<'a>>,
    pub charts: Vec<Chart>,
}

pub(super) struct Finding<'a> {
    pub figure: &'a Figure,
    /// On each mesh: the value, or the largest distance from the published points.
    pub ours: Vec<f64>,
}

impl<'a> Comparison<'a> {
    /// `folders` hold the results on each mesh, the finest last.
    pub fn new(benchmark: &'a Benchmark, folders: &[PathBuf]) -> Result<Self> {
        let cells = folders.iter().map(|folder| cells(folder)).collect::<Result<_>>()?;
        let mut comparison = Self { benchmark, cells, findings: Vec::new(), charts: Vec::new() };
        for figure in &benchmark.figures {
            let mut ours = Vec::new();
            for folder in folders {
                let reading = Reading::new(folder, &figure.of, figure.times.unwrap_or(1.0))?;
                ours.push(measure(figure, &reading));
                if let (Theirs::Points(points), true) =
                    (&figure.theirs, ours.len() == folders.len())
                {
                    comparison.plot(&figure.of, &reading, points.clone());
                }
            }
            comparison.findings.push(Finding { figure, ours });
        }
        for column in &benchmark.plots {
            let reading = Reading::new(&folders[folders.len() - 1], column, 1.0)?;
            let alike = benchmark.figures.iter().filter(|figure| {
                (&figure.of.line, &figure.of.column, figure.times)
                    == (&column.line, &column.column, None)
            });
            let points = alike.filter_map(|figure| published_point(figure, &reading)).collect();
            comparison.plot(column, &reading, points);
        }
        if folders.len() > 1 {
            comparison.plot_errors();
        }
        Ok(comparison)
    }

    fn plot(&mut self, column: &Column, reading: &Reading, published: Vec<[f64; 2]>) {
        let ends = [reading.points.first(), reading.points.last()];
        let mut envelope = Envelope::new(ends.map(|end| end.map_or(0.0, |end| end[0])));
        reading.points.iter().for_each(|&point| envelope.add(point));
        let ours =
            Curve { name: "couplet".into(), points: envelope.points(), stroke: Stroke::Solid };
        let theirs = Curve { name: "published".into(), points: published, stroke: Stroke::Dots };
        self.charts.push(Chart {
            title: column.column.clone(),
            across: reading.along.clone(),
            curves: [ours, theirs].into_iter().filter(|curve| !curve.points.is_empty()).collect(),
            ..Chart::default()
        });
    }

    fn plot_errors(&mut self) {
        let curve = |finding: &Finding| {
            let errors = finding.ours.iter().map(|&ours| finding.error_of(ours).abs());
            let points = self.cells.iter().zip(errors).map(|(&cells, error)| [cells as f64, error]);
            Curve {
                name: finding.figure.name.clone(),
                points: points.collect(),
                stroke: Stroke::DotsOnLine,
            }
        };
        let curves = self.findings.iter().map(curve).collect();
        let (title, across) = ("error".into(), "cells".into());
        self.charts.push(Chart { title, across, is_logarithmic: [true; 2], curves });
    }
}

impl Finding<'_> {
    /// On the finest mesh.
    pub fn error(&self) -> f64 {
        self.error_of(self.ours[self.ours.len() - 1])
    }

    /// None if the figure has no limit.
    pub fn passes(&self) -> Option<bool> {
        self.figure.within.map(|limit| self.error().abs() <= limit)
    }

    /// The figure, theirs, ours, the error and its limit, as text.
    pub fn describe(&self) -> [String; 5] {
        let Figure { name, theirs, within, .. } = self.figure;
        let (name, ours) = (name.clone(), self.ours[self.ours.len() - 1]);
        match theirs {
            Theirs::Value(theirs) => {
                let error = format!("{:+.2}%", 100.0 * self.error());
                let limit = within.map(|limit| rounded(100.0 * limit, 3) + "%").unwrap_or_default();
                [name, rounded(*theirs, 7), rounded(ours, 5), error, limit]
            }
            Theirs::Points(points) => {
                let theirs = format!("{} points", points.len());
                let limit = within.map(|limit| rounded(limit, 3)).unwrap_or_default();
                [name, theirs, String::new(), rounded(ours, 2), limit]
            }
        }
    }

    /// From our own three finest meshes alone.
    pub fn convergence(&self) -> Option<Convergence> {
        let Theirs::Value(theirs) = self.figure.theirs else { return None };
        Some(Convergence::of(*self.ours.last_chunk()?, theirs.abs()))
    }

    fn error_of(&self, ours: f64) -> f64 {
        match self.figure.theirs {
            Theirs::Value(theirs) => ours / theirs - 1.0,
            Theirs::Points(_) => ours,
        }
    }
}

fn measure(figure: &Figure, reading: &Reading) -> f64 {
    let Theirs::Points(points) = &figure.theirs else { return reading.take(figure.take) };
    let distances =
        points.iter().map(|&[place, value]| (reading.take(Take::At(place)) - value).abs());
    // A point that our curve does not reach gives NaN, which this order puts last.
    distances.max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

/// Where a published value lies on a plot of its curve. An extreme is put where ours is.
fn published_point(figure: &Figure, reading: &Reading) -> Option<[f64; 2]> {
    let Theirs::Value(value) = figure.theirs else { return None };
    let ours = reading.take(figure.take);
    match figure.take {
        Take::At(place) => Some([place, value]),
        Take::Last | Take::Min | Take::Max => {
            reading.points.iter().rfind(|point| point[1] == ours).map(|point| [point[0], value])
        }
        Take::Middle | Take::Amplitude | Take::Frequency => None,
    }
}

fn cells(results: &Path) -> Result<u64> {
    let path = results.join("summary.json");
    let summary = fs::read(&path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let summary: serde_json::Value = summary.ok_or_else(|| {
        Origin::file(path).error("this cannot be read", "run the benchmark again")
    })?;
    let zones = summary["zones"].as_object().into_iter().flatten();
    Ok(zones.filter_map(|(_, zone)| zone["cells"].as_u64()).sum())
}
