//! Which way each point may move.
//!
//! A patch that touches a moving wall slides within itself wherever it is flat or straight, as a
//! cylinder must beside its piston. All other patches stay where they are.

use crate::algebra::{Vec3, Vector};
use crate::mesh::{Mesh, Rows, lowest_linked};
use crate::zone::{FluidBoundary, Heat, Setup};

/// Faces whose normals differ by less than this (radians) lie in one plane.
const FLAT: f64 = 1e-3;

pub(super) struct Freedom {
    /// The point that stands for each one and its periodic images. Only those have a freedom.
    pub leader: Vec<u32>,
    /// The boundary faces at each point.
    pub point_faces: Rows,
    pub driven: Vec<bool>,
    held: Vec<bool>,
    /// For each patch, whether it is a wall that stays in place.
    fixed_walls: Vec<bool>,
}

impl Freedom {
    /// `moving` tells for each patch whether it drives the mesh.
    pub fn new(setup: &Setup<FluidBoundary>, moving: &[bool]) -> Self {
        let mesh = &setup.mesh;
        let images = mesh.seams.iter().flat_map(|seam| {
            let rows = seam.faces.clone().zip(seam.far_points.iter());
            rows.flat_map(|(face, far)| mesh.face_points[face].iter().zip(far))
        });
        let leader = lowest_linked(mesh.points.len(), images.map(|(&near, &far)| (near, far)));
        let leaders = |face: usize| mesh.face_points[face].iter().map(|&p| leader[p as usize]);
        let points = |patch: usize| {
            mesh.patches[patch].faces.clone().flat_map(leaders).map(|point| point as usize)
        };
        let (mut driven, mut held) = (vec![false; leader.len()], vec![false; leader.len()]);
        let patches = || 0..mesh.patches.len();
        patches().filter(|&patch| moving[patch]).flat_map(points).for_each(|p| driven[p] = true);
        for patch in patches().filter(|&patch| !moving[patch]) {
            if is_mapped(&setup.boundaries[patch].value) || !points(patch).any(|p| driven[p]) {
                points(patch).for_each(|point| held[point] = true);
            }
        }
        let is_wall =
            |patch: usize| matches!(setup.boundaries[patch].value, FluidBoundary::Wall { .. });
        let pairs =
            mesh.boundary_faces().flat_map(|face| leaders(face).map(move |p| (p, face as u32)));
        Self {
            point_faces: Rows::grouped(leader.len(), pairs),
            fixed_walls: patches().map(|patch| !moving[patch] && is_wall(patch)).collect(),
            leader,
            driven,
            held,
        }
    }

    /// The directions, at right angles, in which a point follows its neighbours.
    pub fn directions(&self, mesh: &Mesh, point: usize) -> Vec<Vec3> {
        if self.driven[point] || self.held[point] || self.leader[point] as usize != point {
            return Vec::new();
        }
        let mut basis = self.normals(mesh, point, |_| true);
        let barred = basis.len();
        for axis in 0..mesh.dim {
            // Of what is left, some axis always has more than this.
            extend(&mut basis, Vector(std::array::from_fn(|i| f64::from(i == axis))), 0.5);
        }
        basis.split_off(barred)
    }

    /// The directions, at right angles, in which a driven point would leave a fixed wall.
    pub fn barred(&self, mesh: &Mesh, point: usize) -> Vec<Vec3> {
        self.normals(mesh, point, |face| self.fixed_walls[mesh.patch_of(face)])
    }

    fn normals(&self, mesh: &Mesh, point: usize, counts: impl Fn(usize) -> bool) -> Vec<Vec3> {
        let mut basis = Vec::new();
        for face in self.point_faces[point].iter().map(|&face| face as usize) {
            if counts(face) {
                extend(&mut basis, mesh.normal(face).snapped(), FLAT);
            }
        }
        basis
    }
}

/// Whether a partner's data are tied to the places of the patch's faces.
fn is_mapped(boundary: &FluidBoundary) -> bool {
    match boundary {
        FluidBoundary::Wall { heat, .. } => match heat {
            Heat::Adiabatic => false,
            Heat::Temperature(value) | Heat::Flux(value) => value.is_fed(),
            Heat::Transfer { temperature, .. } => temperature.is_fed(),
        },
        other => matches!(other, FluidBoundary::Joined { .. }),
    }
}

/// Adds what is new of a unit vector to an orthonormal basis, if that is longer than `least`.
fn extend(basis: &mut Vec<Vec3>, vector: Vec3, least: f64) {
    let new = basis.iter().fold(vector, |rest, &known| rest - known * rest.dot(known));
    if new.norm() > least {
        basis.push(new.unit());
    }
}
