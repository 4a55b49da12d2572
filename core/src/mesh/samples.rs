//! Meshes for unit tests.

use super::{Block, Grading, Mesh, MeshSource, MeshSpec};
use crate::algebra::Vector;
use crate::error::{Located, Origin};

impl Block {
    /// Uniform cells, and sides that keep their names.
    pub fn test_box(min: &[f64], max: &[f64], cells: &[usize]) -> Self {
        Self {
            min: min.to_vec(),
            max: max.to_vec(),
            cells: cells.to_vec(),
            grading: vec![Grading::Ratio(1.0); cells.len()],
            patches: Default::default(),
            region: None,
            origin: Origin::default(),
        }
    }
}

impl MeshSpec {
    /// With `periodic` as in `&[["xmin", "xmax"]]`.
    pub fn test(source: MeshSource, periodic: &[[&str; 2]]) -> Self {
        let periodic = periodic.iter().map(|pair| pair.map(|name| nowhere(name.into()))).collect();
        Self { source, depth: None, axisymmetric: None, periodic, origin: Origin::default() }
    }
}

pub(super) fn nowhere<T>(value: T) -> Located<T> {
    Located { value, origin: Origin::default() }
}

impl Mesh {
    pub fn test_box(min: &[f64], max: &[f64], cells: &[usize]) -> Self {
        Self::test_periodic_box(min, max, cells, &[])
    }

    /// A box that is periodic along the given axes.
    pub fn test_periodic_box(min: &[f64], max: &[f64], cells: &[usize], axes: &[usize]) -> Self {
        let sides = [["xmin", "xmax"], ["ymin", "ymax"], ["zmin", "zmax"]];
        let periodic: Vec<_> = axes.iter().map(|&axis| sides[axis]).collect();
        let source = MeshSource::Blocks(vec![Block::test_box(min, max, cells)]);
        Self::build(&MeshSpec::test(source, &periodic)).unwrap()
    }

    /// Moves each point that is off the boundary and the seams at random, along every axis by up
    /// to `fraction` of the size of its smallest cell.
    pub fn distorted(mut self, fraction: f64, seed: u64) -> Self {
        let mut reach = vec![Vector([f64::MAX; 3]); self.points.len()];
        for cell in 0..self.cells() {
            for axis in 0..self.dim {
                let shadow: f64 = self.sides(cell).map(|(_, area)| area[axis].abs()).sum();
                let size = 2.0 * self.geometry.cell_volume[cell] / shadow;
                for &face in &self.cell_faces[cell] {
                    for &point in &self.face_points[face as usize] {
                        reach[point as usize][axis] = reach[point as usize][axis].min(size);
                    }
                }
            }
        }
        let boundary = self.boundary_faces().flat_map(|face| &self.face_points[face]).copied();
        let seams = self.seams.iter().flat_map(|seam| {
            seam.faces.clone().map(|face| &self.face_points[face]).chain(seam.far_points.iter())
        });
        for point in boundary.chain(seams.flatten().copied()) {
            reach[point as usize] = Vector::zero();
        }
        let mut state = seed;
        for (point, reach) in self.points.iter_mut().zip(reach) {
            for axis in 0..self.dim {
                // A linear congruential generator, of which only the high bits are used.
                state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
                let random = (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0;
                point[axis] += fraction * reach[axis] * random;
            }
        }
        self.refresh_geometry();
        self
    }
}
