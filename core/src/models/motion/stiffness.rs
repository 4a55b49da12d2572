//! The operator −∇·(k ∇u) on the points of any cells.
//!
//! A cell is cut into simplices between its edges and the mean points of itself and its faces,
//! where u is the mean of the corners'. So a linear field is exact, and no pattern goes unseen.

use crate::algebra::{Vec3, Vector};
use crate::mesh::Mesh;

/// A row for each point: the points that share a cell with it, and their weights.
pub(super) type Matrix = Vec<Vec<(u32, f64)>>;

/// `factor` gives a cell's k. Periodic images count as their `leader`.
pub(super) fn assemble(mesh: &Mesh, leader: &[u32], factor: impl Fn(&Element) -> f64) -> Matrix {
    let mut rows: Matrix = vec![Vec::new(); mesh.points.len()];
    let mut element = Element::default();
    for cell in 0..mesh.cells() {
        element.describe(mesh, cell);
        element.points.iter_mut().for_each(|point| *point = leader[*point as usize]);
        let factor = factor(&element);
        for (from, to, weight) in element.entries() {
            let row = &mut rows[from as usize];
            match row.iter_mut().find(|entry| entry.0 == to) {
                Some(entry) => entry.1 += factor * weight,
                None => row.push((to, factor * weight)),
            }
        }
    }
    rows
}

/// One cell's matrix, for k = 1.
#[derive(Default)]
pub(super) struct Element {
    points: Vec<u32>,
    weights: Vec<f64>,
    measure: f64,
    slopes: Vec<Vec3>,
}

impl Element {
    /// The mean of |∇u|² over the cell.
    pub fn squared_slope(&self, u: impl Fn(usize) -> f64) -> f64 {
        let rise = |point: u32| u(point as usize) - u(self.points[0] as usize);
        self.entries().map(|(a, b, weight)| rise(a) * weight * rise(b)).sum::<f64>() / self.measure
    }

    fn entries(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        let pairs = self.points.iter().flat_map(|&a| self.points.iter().map(move |&b| (a, b)));
        pairs.zip(&self.weights).map(|((a, b), &weight)| (a, b, weight))
    }

    fn describe(&mut self, mesh: &Mesh, cell: usize) {
        self.points.clear();
        self.points.extend(mesh.cell_points(cell));
        self.points.sort_unstable();
        self.points.dedup();
        self.weights.clear();
        self.weights.resize(self.points.len().pow(2), 0.0);
        self.measure = 0.0;
        let mut ring = Vec::new();
        for &face in &mesh.cell_faces[cell] {
            ring.clear();
            ring.extend(mesh.outward_points(cell, face as usize));
            match ring.len() {
                1 => self.add_simplex(mesh, &[&ring]),
                2 => self.add_simplex(mesh, &[&ring[..1], &ring[1..]]),
                len => (0..len).for_each(|k| {
                    self.add_simplex(mesh, &[&ring, &[ring[k]], &[ring[(k + 1) % len]]]);
                }),
            }
        }
    }

    /// Between the cell's mean point and the means of some sets of its points.
    fn add_simplex(&mut self, mesh: &Mesh, corners: &[&[u32]]) {
        let origin = mesh.points[self.points[0] as usize];
        let mean = |points: &[u32]| {
            let offsets = points.iter().map(|&point| mesh.points[point as usize] - origin);
            offsets.sum::<Vec3>() / points.len() as f64
        };
        let mut edges = [Vec3::zero(), Vector([0.0, 1.0, 0.0]), Vector([0.0, 0.0, 1.0])];
        let hub = mean(&self.points);
        edges.iter_mut().zip(corners).for_each(|(edge, corner)| *edge = mean(corner) - hub);
        let size = edges[0].dot(edges[1].cross(edges[2]));
        if size.abs() <= 1e-12 * edges.iter().map(|edge| edge.norm()).product::<f64>() {
            return;
        }
        let count = self.points.len();
        self.slopes.clear();
        self.slopes.resize(count, Vec3::zero());
        for (index, corner) in corners.iter().enumerate() {
            let dual = edges[(index + 1) % 3].cross(edges[(index + 2) % 3]) / size;
            for (slope, point) in self.slopes.iter_mut().zip(&self.points) {
                let share = f64::from(corner.contains(point)) / corner.len() as f64;
                *slope += dual * (share - 1.0 / count as f64);
            }
        }
        // Its factor of 1, 1/2 or 1/6 is the same in every cell, and is left out.
        self.measure += size.abs();
        for (row, a) in self.weights.chunks_exact_mut(count).zip(&self.slopes) {
            row.iter_mut().zip(&self.slopes).for_each(|(w, &b)| *w += size.abs() * a.dot(b));
        }
    }
}
