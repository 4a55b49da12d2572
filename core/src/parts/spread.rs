//! Turns numbers between 0 and 1 into places and directions that are evenly spread.

use crate::algebra::{Vec3, Vector};
use crate::mesh::Mesh;

/// Chooses one of some weights in proportion, and returns it with what is left of `share`.
pub(super) fn pick(weights: impl Iterator<Item = f64> + Clone, share: f64) -> (usize, f64) {
    let (mut left, mut chosen) = (share * weights.clone().sum::<f64>(), (0, 0.5));
    for (index, weight) in weights.enumerate() {
        chosen = (index, (left / weight).min(1.0));
        if left < weight {
            break;
        }
        left -= weight;
    }
    chosen
}

pub(super) fn point_on_face(mesh: &Mesh, face: usize, [which, a, b]: [f64; 3]) -> Vec3 {
    let ring = &mesh.face_points[face];
    let corner = |k: usize| mesh.points[ring[k % ring.len()] as usize];
    if mesh.dim < 3 {
        let (from, to) = (corner(0), corner(1));
        let radius = (from[1].powi(2) + a * (to[1].powi(2) - from[1].powi(2))).sqrt();
        let is_ring = mesh.axisymmetric && radius > 0.0;
        let share = if is_ring { a * (from[1] + to[1]) / (from[1] + radius) } else { a };
        return from + (to - from) * share.clamp(0.0, 1.0);
    }
    let centre = mesh.geometry.face_centre[face];
    let area = |k: usize| (corner(k) - centre).cross(corner(k + 1) - centre).norm();
    let (k, _) = pick((0..ring.len()).map(area), which);
    centre + (corner(k) - centre + (corner(k + 1) - corner(k)) * b) * a.sqrt()
}

/// Two unit vectors at right angles to a third and to each other.
pub(super) fn perpendiculars(unit: Vec3) -> [Vec3; 2] {
    let other = if unit[2].abs() < 0.9 { [0.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0] };
    let first = Vector(other).cross(unit).unit();
    [first, unit.cross(first)]
}

/// The point lies in the cone from the cell's centre to one of its faces.
pub(super) fn point_in_cell(
    mesh: &Mesh,
    cell: usize,
    which: f64,
    [depth, a, b, c]: [f64; 4],
) -> Vec3 {
    let (centre, faces) = (mesh.site_position(cell), &mesh.cell_faces[cell]);
    let size = |face: u32| {
        if mesh.dim == 2 { mesh.length(face as usize) } else { mesh.area(face as usize) }
    };
    let cones =
        faces.iter().zip(mesh.planes(cell)).map(|(&f, (x, n))| (x - centre).dot(n).abs() * size(f));
    let base = point_on_face(mesh, faces[pick(cones, which).0] as usize, [a, b, c]);
    centre + (base - centre) * depth.powf(1.0 / mesh.dim as f64)
}

/// The `index`-th of a row of points that fills the unit cube evenly, however early it ends.
pub(super) fn evenly<const N: usize>(index: f64) -> [f64; N] {
    const PRIMES: [f64; 9] = [5.0, 2.0, 3.0, 7.0, 11.0, 13.0, 19.0, 23.0, 29.0];
    std::array::from_fn(|axis| (index * 0.5 * (PRIMES[axis].sqrt() - 1.0) + 0.5).fract())
}
