//! One block: its lattice of points, and the faces between them.

use super::curve::Curve;
use super::grading::Grading;
use crate::algebra::Vec3;
use crate::error::Origin;
use std::collections::HashMap;

/// Which end of each axis a vertex lies at, in the order of `hex`.
const CORNERS: [[usize; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
/// The vertices of each edge in the order of `edgeGrading`: four along each axis in turn.
#[rustfmt::skip]
pub(super) const EDGES: [[usize; 2]; 12] = [
    [0, 1], [3, 2], [7, 6], [4, 5], [0, 3], [1, 2], [5, 6], [4, 7], [0, 4], [1, 5], [2, 6], [3, 7],
];

/// Counts or indices along a block's three axes.
pub(super) type Triple = [usize; 3];

pub(super) struct Hex {
    pub vertices: [usize; 8],
    pub cells: Triple,
    pub gradings: Vec<Grading>,
    pub first_cell: usize,
    pub first_point: usize,
    pub origin: Origin,
}

/// A side of a block, with the two axes along it: first the one that OpenFOAM counts slowest.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub hex: &'a Hex,
    axis: usize,
    end: usize,
    along: [usize; 2],
}

/// All indices below `counts`, the first running fastest.
pub(super) fn lattice([nx, ny, nz]: Triple) -> impl Iterator<Item = Triple> {
    (0..nz).flat_map(move |k| (0..ny).flat_map(move |j| (0..nx).map(move |i| [i, j, k])))
}

impl Hex {
    pub fn cell(&self, [i, j, k]: Triple) -> u32 {
        (self.first_cell + i + self.cells[0] * (j + self.cells[1] * k)) as u32
    }

    pub fn point(&self, [i, j, k]: Triple) -> u32 {
        (self.first_point + i + (self.cells[0] + 1) * (j + (self.cells[1] + 1) * k)) as u32
    }

    /// The face whose lowest point is `at`, with its normal along `axis`.
    pub fn ring(&self, at: Triple, axis: usize) -> [u32; 4] {
        [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[u, v]| {
            let mut corner = at;
            corner[(axis + 1) % 3] += u;
            corner[(axis + 2) % 3] += v;
            self.point(corner)
        })
    }

    /// In the order x-min, x-max, y-min and so on.
    pub fn side(&self, index: usize) -> Side<'_> {
        let axis = index / 2;
        Side { hex: self, axis, end: index % 2, along: [[2, 1], [0, 2], [0, 1]][axis] }
    }

    /// Transfinite interpolation between the twelve edges, each with its own grading: the mean of
    /// three blends of the straight edges, plus the same blends of how far curves depart from them.
    pub fn points(
        &self,
        vertices: &[Vec3],
        curves: &HashMap<[usize; 2], Curve>,
    ) -> impl Iterator<Item = Vec3> + use<> {
        let ticks: [Vec<f64>; 12] =
            std::array::from_fn(|e| self.gradings[e].ticks(self.cells[e / 4]));
        let base = vertices[self.vertices[0]];
        let shares: [Vec<Vec3>; 12] = std::array::from_fn(|edge| {
            let [a, b] = EDGES[edge].map(|corner| self.vertices[corner]);
            let share = |&tick: &f64| {
                let straight = vertices[a] + (vertices[b] - vertices[a]) * tick;
                let forward = curves.get(&[a, b]).map(|curve| curve.at(tick));
                let curved = forward.or_else(|| Some(curves.get(&[b, a])?.at(1.0 - tick)));
                (straight - base) / 3.0 + curved.map_or(Vec3::zero(), |curved| curved - straight)
            };
            ticks[edge].iter().map(share).collect()
        });
        let mut edge_through = [[0; 3]; 8];
        for (edge, ends) in EDGES.iter().enumerate() {
            ends.iter().for_each(|&corner| edge_through[corner][edge / 4] = edge);
        }
        lattice(self.cells.map(|cells| cells + 1)).map(move |at| {
            let nearness = |corner: usize| -> f64 {
                let along = |axis: usize| {
                    let tick = ticks[edge_through[corner][axis]][at[axis]];
                    if CORNERS[corner][axis] == 1 { tick } else { 1.0 - tick }
                };
                (0..3).map(along).product()
            };
            let corners: [f64; 8] = std::array::from_fn(nearness);
            let weighted = |(edge, [a, b]): (usize, &[usize; 2])| {
                shares[edge][at[edge / 4]] * (corners[*a] + corners[*b])
            };
            base + EDGES.iter().enumerate().map(weighted).sum::<Vec3>()
                / corners.iter().sum::<f64>()
        })
    }
}

impl Side<'_> {
    pub fn cells(&self) -> [usize; 2] {
        self.along.map(|axis| self.hex.cells[axis])
    }

    fn triple(&self, [u, v]: [usize; 2], level: usize) -> Triple {
        let mut at = [level; 3];
        (at[self.along[0]], at[self.along[1]]) = (u, v);
        at
    }

    /// The vertex at the low (0) or high (1) end of each of the side's axes.
    pub fn vertex(&self, ends: [usize; 2]) -> usize {
        let corner = CORNERS.iter().position(|corner| *corner == self.triple(ends, self.end));
        self.hex.vertices[corner.unwrap_or(0)]
    }

    /// Its distinct vertices in ascending order.
    pub fn key(&self) -> Vec<usize> {
        super::distinct([[0, 0], [1, 0], [0, 1], [1, 1]].map(|ends| self.vertex(ends)).to_vec())
    }

    pub fn point(&self, at: [usize; 2]) -> u32 {
        self.hex.point(self.triple(at, self.end * self.hex.cells[self.axis]))
    }

    pub fn cell(&self, at: [usize; 2]) -> u32 {
        self.hex.cell(self.triple(at, self.end * (self.hex.cells[self.axis] - 1)))
    }

    /// With the normal leaving the block.
    pub fn ring(&self, at: [usize; 2]) -> [u32; 4] {
        let lowest = self.triple(at, self.end * self.hex.cells[self.axis]);
        let [a, b, c, d] = self.hex.ring(lowest, self.axis);
        if self.end == 1 { [a, b, c, d] } else { [a, d, c, b] }
    }
}
