//! Some patches of a zone, as an interface mesh of their own.

use super::Side;
use crate::algebra::{Tensor, Vec3};
use crate::mesh::{Mesh, Rows};
use crate::zone::{Field, Quantity, Zone};
use indexmap::IndexSet;

/// Its faces are those of each patch in turn, as they lie at rest.
pub(super) struct Surface {
    pub side: Side,
    pub dim: usize,
    pub points: Vec<Vec3>,
    pub face_points: Rows,
    pub point_faces: Rows,
    pub faces: Vec<SurfaceFace>,
}

#[derive(Clone, Copy)]
pub(super) struct SurfaceFace {
    pub centre: Vec3,
    /// Out of the zone.
    pub normal: Vec3,
    pub area: f64,
    /// Its width; in 1-D, its cell's.
    pub size: f64,
}

impl Surface {
    pub fn new(mesh: &Mesh, side: &Side) -> Self {
        let (mut numbered, mut face_points, mut faces) = (IndexSet::new(), Rows::default(), vec![]);
        for face in side.patches.iter().flat_map(|&patch| mesh.patches[patch].faces.clone()) {
            let points = mesh.face_points[face].iter();
            face_points.push(points.map(|&point| numbered.insert_full(point).0 as u32));
            let (centre, area) = (mesh.geometry.face_centre[face], mesh.area(face));
            let size = match mesh.dim {
                1 => 2.0 * mesh.owner_to_face(face).norm(),
                2 => mesh.length(face),
                _ => area.sqrt(),
            };
            faces.push(SurfaceFace { centre, normal: mesh.normal(face), area, size });
        }
        let pairs = (face_points.iter().enumerate())
            .flat_map(|(face, points)| points.iter().map(move |&point| (point, face as u32)));
        Self {
            side: side.clone(),
            dim: mesh.dim,
            points: numbered.iter().map(|&point| mesh.points[point as usize]).collect(),
            point_faces: Rows::grouped(numbered.len(), pairs),
            face_points,
            faces,
        }
    }

    pub fn len(&self) -> usize {
        self.faces.len()
    }

    /// Room for `width` numbers a face.
    pub fn buffer(&self, width: usize) -> Vec<f64> {
        vec![0.0; self.len() * width]
    }

    /// Each face's normal as it is now, and its area over that at rest.
    pub fn as_moved(&self, mesh: &Mesh) -> impl Iterator<Item = (Vec3, f64)> {
        let faces = self.side.patches.iter().flat_map(|&patch| mesh.patches[patch].faces.clone());
        faces.zip(&self.faces).map(|(face, rest)| match mesh.geometry.has_moved {
            true => (mesh.normal(face), mesh.area(face) / rest.area),
            false => (rest.normal, 1.0),
        })
    }

    pub fn corners(&self, face: usize) -> impl Iterator<Item = Vec3> + Clone {
        self.face_points[face].iter().map(|&point| self.points[point as usize])
    }

    /// A face, then that many rings of faces around it. Those round a sharp edge are left out.
    pub fn around(&self, face: usize, rings: usize) -> Vec<usize> {
        let (mut found, mut ring) = (vec![face], 0..1);
        for _ in 0..rings {
            for inner in ring.clone() {
                let (normal, points) =
                    (self.faces[found[inner]].normal, &self.face_points[found[inner]]);
                for &other in points.iter().flat_map(|&point| &self.point_faces[point as usize]) {
                    let other = other as usize;
                    if self.faces[other].normal.dot(normal) > 0.8 && !found.contains(&other) {
                        found.push(other);
                    }
                }
            }
            ring = ring.end..found.len();
        }
        found
    }

    /// Adds to a row of weights `factor` times the change from a face's centre to `position`,
    /// along the least-squares slope through its neighbours.
    pub fn push_slope(
        &self,
        face: usize,
        position: Vec3,
        factor: f64,
        row: &mut Vec<(usize, f64)>,
    ) {
        let SurfaceFace { centre, normal, .. } = self.faces[face];
        let others = &self.around(face, 1)[1..];
        let offset = |other: usize| {
            let offset = self.faces[other].centre - centre;
            offset - normal * offset.dot(normal)
        };
        let spread = others.iter().fold(Tensor::zero(), |spread, &other| {
            spread + offset(other).unit().outer(offset(other).unit())
        });
        for &other in others {
            let slope = spread.solve_spanned(offset(other) / offset(other).dot(offset(other)));
            let weight = factor * slope.dot(position - centre);
            row.extend([(other, weight), (face, -weight)]);
        }
    }

    pub fn read(&self, zone: &dyn Zone, quantity: Quantity, out: &mut [f64]) {
        for (patch, part) in self.parts(zone.mesh(), quantity.width(), out) {
            zone.read(quantity, patch, part);
        }
    }

    pub fn sample(&self, zone: &dyn Zone, field: Field, out: &mut [f64]) {
        for (patch, part) in self.parts(zone.mesh(), field.width(), out) {
            zone.sample(field, zone.mesh().patch_sites(patch), part);
        }
    }

    /// The field in the cell behind each face.
    pub fn sample_behind(&self, zone: &dyn Zone, field: Field, out: &mut [f64]) {
        let mesh = zone.mesh();
        let faces = self.side.patches.iter().flat_map(|&patch| mesh.patches[patch].faces.clone());
        for (face, out) in faces.zip(out.chunks_exact_mut(field.width())) {
            let cell = mesh.owner[face] as usize;
            zone.sample(field, cell..cell + 1, out);
        }
    }

    /// Each patch, with its share of a buffer of `width` numbers a face.
    pub fn parts<'a>(
        &'a self,
        mesh: &'a Mesh,
        width: usize,
        mut buffer: &'a mut [f64],
    ) -> impl Iterator<Item = (usize, &'a mut [f64])> {
        self.side.patches.iter().map_while(move |&patch| {
            Some((patch, buffer.split_off_mut(..mesh.patches[patch].faces.len() * width)?))
        })
    }
}
