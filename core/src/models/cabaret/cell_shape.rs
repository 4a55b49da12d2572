//! A cell's geometry as the scheme sees it.

use crate::algebra::{Tensor, Vector};
use crate::mesh::Mesh;

/// One of a cell's faces, seen from within.
#[derive(Clone, Copy)]
pub(super) struct Side<const D: usize> {
    pub face: usize,
    /// Of unit length, leaving the cell.
    pub normal: Vector<f64, D>,
    /// The face's area over the cell's volume.
    pub weight: f64,
    /// From the cell's centre to the face's.
    pub arm: Vector<f64, D>,
}

/// Where the weight lies among [`Side::numbers`].
pub(super) const WEIGHT: usize = 3;

impl<const D: usize> Side<D> {
    /// The normal and the weight, for a stencil.
    pub fn numbers(&self) -> [f64; 4] {
        let mut numbers = self.normal.resized().0;
        numbers[WEIGHT] = self.weight;
        numbers
    }
}

pub(super) fn sides<const D: usize>(
    mesh: &Mesh,
    cell: usize,
) -> impl Iterator<Item = Side<D>> + Clone {
    let (middle, volume) = (mesh.geometry.cell_centre[cell], mesh.geometry.cell_volume[cell]);
    mesh.cell_faces[cell].iter().zip(mesh.sides(cell)).map(move |(&face, (centre, area))| Side {
        face: face as usize,
        normal: area.unit().snapped().resized(),
        weight: area.norm() / volume,
        arm: (centre - middle).snapped().resized(),
    })
}

/// The sides, with arms bent so that Σ weight · arm ⊗ normal is the identity even where faces are
/// warped. A fit keeps energy only if it is.
pub(super) fn balanced_sides<const D: usize>(
    mesh: &Mesh,
    cell: usize,
) -> impl Iterator<Item = Side<D>> + Clone {
    let sides = sides::<D>(mesh, cell);
    let sum = (sides.clone())
        .fold(Tensor::zero(), |sum, side| sum + side.arm.outer(side.normal) * side.weight);
    let square = sum.0.iter().fold(Tensor::zero(), |square, &row| square + row.outer(row));
    let inverse = Tensor(sum.0.map(|row| square.solve_spanned(row))).transposed();
    sides.map(move |side| Side { arm: inverse.dot(side.arm), ..side })
}

/// The place of a face among its cell's.
pub(super) fn side_of(mesh: &Mesh, cell: usize, face: usize) -> usize {
    let place = mesh.cell_faces[cell].iter().position(|&other| other as usize == face);
    place.expect("a cell lists each of its faces")
}

/// The site across a face from one of its cells.
pub(super) fn site_across(mesh: &Mesh, cell: usize, face: usize) -> usize {
    let owner = mesh.owner[face] as usize;
    if owner == cell { mesh.far_site(face) } else { owner }
}

pub(super) fn most_sides(mesh: &Mesh) -> usize {
    mesh.cell_faces.iter().map(<[u32]>::len).max().unwrap_or(0)
}

/// ΣA / (2V): times a wave speed and a step, it is the cell's Courant number.
pub(super) fn inverse_size(mesh: &Mesh, cell: usize) -> f64 {
    let area: f64 = mesh.sides(cell).map(|(_, area)| area.norm()).sum();
    0.5 * area / mesh.geometry.cell_volume[cell]
}

/// Whether each face of each cell has an equal and opposite one, listed beside it.
pub(super) fn all_parallelepipeds(mesh: &Mesh) -> bool {
    /// The scheme's growth per step is about this large, which no run is long enough to see.
    const MISMATCH: f64 = 1e-10;
    (0..mesh.cells()).all(|cell| {
        let mut areas = mesh.sides(cell).map(|(_, area)| area);
        let mut pairs = std::iter::from_fn(|| areas.next().zip(areas.next()));
        mesh.cell_faces[cell].len() == 2 * mesh.dim
            && pairs.all(|(one, other)| (one + other).norm() <= MISMATCH * one.norm())
    })
}

/// The share of the site across a face in linear interpolation to it; 1 on the boundary.
pub(super) fn share_across(mesh: &Mesh, cell: usize, face: usize) -> f64 {
    let area = mesh.geometry.face_area[face];
    let (near, far) = (mesh.owner_to_face(face).dot(area), mesh.face_to_far(face).dot(area));
    let own = if mesh.owner[face] as usize == cell { near } else { far };
    (own / (near + far)).clamp(0.0, 1.0)
}
