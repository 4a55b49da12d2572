//! Values given at scattered points.

use super::Table;
use crate::algebra::Vec3;
use crate::error::{Origin, Result};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::path::Path;

/// Each position takes the value of the nearest point. So a value for each cell finds its cell
/// however the mesh is numbered, cut or refined.
#[derive(Debug)]
pub(crate) struct Cloud {
    /// At least one, each with its place among the values.
    points: RTree<GeomWithData<[f64; 3], usize>>,
    /// Point after point.
    values: Vec<f64>,
}

impl Cloud {
    pub fn new(points: impl Iterator<Item = Vec3>, values: Vec<f64>) -> Self {
        let points = points.enumerate().map(|(place, point)| GeomWithData::new(point.0, place));
        Self { points: RTree::bulk_load(points.collect()), values }
    }

    /// Reads rows of x, y, z and the value's components from CSV.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let table = Table::parse_rows(text, path, &[], false)?;
        if table.width() < 3 {
            let problem = "a field needs the columns x, y and z, and then its components";
            return Err(
                Origin::file(path).error(problem, "write 0 for an axis that the mesh lacks")
            );
        }
        let rows = table.values.chunks(table.width());
        let points = table.times.iter().zip(rows.clone());
        let points = points.map(|(&x, row)| Vec3::from_slice(&[x, row[0], row[1]]));
        Ok(Self::new(points, rows.flat_map(|row| &row[2..]).copied().collect()))
    }

    pub fn width(&self) -> usize {
        self.values.len() / self.points.size()
    }

    pub fn evaluate(&self, positions: &[Vec3], out: &mut [f64]) {
        for (position, out) in positions.iter().zip(out.chunks_exact_mut(self.width())) {
            let exact = self.points.locate_at_point(&position.0);
            let nearest = exact.or_else(|| self.points.nearest_neighbor(&position.0));
            out.copy_from_slice(self.value(nearest.map_or(0, |point| point.data)));
        }
    }

    /// Each point with its value, in the order given.
    pub fn rows(&self) -> impl Iterator<Item = Vec<f64>> {
        let mut points: Vec<_> = self.points.iter().collect();
        points.sort_unstable_by_key(|point| point.data);
        points.into_iter().map(|point| [&point.geom()[..], self.value(point.data)].concat())
    }

    fn value(&self, place: usize) -> &[f64] {
        &self.values[place * self.width()..][..self.width()]
    }
}
