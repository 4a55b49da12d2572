//! Figures that describe a whole mesh.

use super::Mesh;
use super::geometry::{angle, bounds};
use crate::algebra::Vec3;

/// The extent of a mesh, and the worst of its cells and faces.
#[derive(Clone, Debug)]
pub(crate) struct Quality {
    /// The corners of the bounding box.
    pub min: Vec3,
    pub max: Vec3,
    /// The side of the segment, square or cube that is as large as the cell (m).
    pub smallest_cell: f64,
    pub largest_cell: f64,
    /// The angle between an inner face's normal and the line between its cells (degrees).
    pub non_orthogonality: f64,
    /// How far that line passes from the face's centre, over its length.
    pub skewness: f64,
    /// The distance from a cell's centre to its farthest face over that to its nearest.
    pub aspect_ratio: f64,
}

impl Mesh {
    pub fn quality(&self) -> Quality {
        let [min, max] = bounds(self.points.iter().copied());
        let volumes = self.geometry.cell_volume.iter().copied();
        let size = |volume: f64| (volume / self.depth).powf(1.0 / self.dim as f64);
        let (mut widest, mut skewness) = (0.0f64, 0.0f64);
        for face in 0..self.inner_faces() {
            let (to_face, area) = (self.owner_to_face(face), self.geometry.face_area[face]);
            let line = to_face + self.face_to_far(face);
            let crossing = line * (to_face.dot(area) / line.dot(area));
            widest = widest.max(angle(line, area));
            skewness = skewness.max((to_face - crossing).norm() / line.norm());
        }
        Quality {
            min,
            max,
            smallest_cell: size(volumes.clone().fold(f64::MAX, f64::min)),
            largest_cell: size(volumes.fold(0.0, f64::max)),
            non_orthogonality: widest.to_degrees(),
            skewness,
            aspect_ratio: (0..self.cells()).map(|c| self.aspect_ratio(c)).fold(1.0, f64::max),
        }
    }

    /// A checksum of the topology and the points, the same on every machine.
    pub fn fingerprint(&self) -> u32 {
        let mut crc = crc32fast::Hasher::new();
        let mut add = |words: &mut dyn Iterator<Item = u64>| {
            // The checksum is fast only on long runs of bytes.
            let mut bytes = Vec::new();
            loop {
                bytes.extend(words.take(4096).flat_map(u64::to_le_bytes));
                if bytes.is_empty() {
                    break;
                }
                crc.update(&bytes);
                bytes.clear();
            }
        };
        add(&mut self
            .points
            .iter()
            .flat_map(|point| point.0)
            .chain([self.depth])
            .map(f64::to_bits));
        add(&mut self.face_points.iter().flatten().map(|&point| point.into()));
        add(&mut self.owner.iter().chain(&self.neighbour).map(|&cell| cell.into()));
        add(&mut self.patches.iter().map(|patch| patch.faces.end as u64));
        crc.finalize()
    }

    fn aspect_ratio(&self, cell: usize) -> f64 {
        let centre = self.geometry.cell_centre[cell];
        let heights = self.sides(cell).map(|(face, area)| (face - centre).dot(area.unit()).abs());
        heights.clone().fold(0.0, f64::max) / heights.fold(f64::MAX, f64::min)
    }
}
