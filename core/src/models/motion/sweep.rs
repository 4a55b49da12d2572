//! The volume that a face sweeps while its points move along straight lines.

use crate::algebra::{Vec3, Vector};
use crate::mesh::Mesh;
use std::f64::consts::TAU;

/// From the points `before` to the mesh's own, and positive along the face's normal. It is exact
/// for the shapes by which the mesh measures its cells.
#[inline]
pub(super) fn volume(mesh: &Mesh, before: &[Vec3], face: usize) -> f64 {
    let path = |point: u32| {
        let (from, to) = (before[point as usize], mesh.points[point as usize]);
        Path { from, travel: to - from }
    };
    match mesh.face_points[face] {
        [only] => path(only).travel.dot(mesh.geometry.face_area[face]),
        [first, second] if mesh.axisymmetric => ring(path(first), path(second)),
        [first, second] => {
            let (first, second) = (path(first), path(second));
            let normal = right_of(second.beside(first).at(0.5));
            0.5 * (first.travel + second.travel).dot(normal) * mesh.depth
        }
        ref corners => fan(corners.iter().map(|&point| path(point))),
    }
}

#[derive(Clone, Copy)]
struct Path {
    from: Vec3,
    travel: Vec3,
}

impl Path {
    #[inline]
    fn at(self, fraction: f64) -> Vec3 {
        self.from + self.travel * fraction
    }

    /// As seen from another moving point.
    #[inline]
    fn beside(self, other: Self) -> Self {
        Self { from: self.from - other.from, travel: self.travel - other.travel }
    }
}

#[inline]
fn right_of(edge: Vec3) -> Vec3 {
    Vector([edge[1], -edge[0], 0.0])
}

/// An edge that is turned about the x axis. Its rate is quadratic in time, so Simpson's rule is exact.
fn ring(first: Path, second: Path) -> f64 {
    let rate = |fraction: f64| {
        let (a, b) = (first.at(fraction)[1], second.at(fraction)[1]);
        let moment = first.travel * (2.0 * a + b) + second.travel * (a + 2.0 * b);
        moment.dot(right_of(second.beside(first).at(fraction))) / 6.0
    };
    TAU * (rate(0.0) + 4.0 * rate(0.5) + rate(1.0)) / 6.0
}

/// The triangles between a polygon's edges and its mean point.
fn fan(corners: impl ExactSizeIterator<Item = Path> + Clone) -> f64 {
    let Some(last) = corners.clone().last() else { return 0.0 };
    let share = 1.0 / corners.len() as f64;
    let hub = corners.clone().map(|corner| corner.beside(last)).fold(last, |hub, offset| Path {
        from: hub.from + offset.from * share,
        travel: hub.travel + offset.travel * share,
    });
    let (mut a, mut sum) = (last.beside(hub), 0.0);
    for b in corners.map(|corner| corner.beside(hub)) {
        let twice_mean_area = a.at(0.5).cross(b.at(0.5)) + a.travel.cross(b.travel) / 12.0;
        sum += (hub.travel + (a.travel + b.travel) / 3.0).dot(twice_mean_area);
        a = b;
    }
    0.5 * sum
}
