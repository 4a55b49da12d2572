//! Lays a mesh of lines on the x axis, and one of faces in the x–y plane.

use crate::algebra::{Vec3, Vector};

/// How far a point may lie off the line or plane, over the extent of the mesh.
const FLAT: f64 = 1e-5;

/// Gives points coordinates within the line or plane of the `used` ones; false if there is none.
///
/// A plane loses the axis nearest its normal and keeps the order of the other two, so (x, z)
/// becomes (x, y). Lengths and angles are kept.
pub(super) fn flatten(
    points: &mut [Vec3],
    used: impl Iterator<Item = u32> + Clone,
    dim: usize,
) -> bool {
    let Some(base) = used.clone().next().filter(|_| dim < 3) else { return true };
    let arms = used.map(|point| points[point as usize] - points[base as usize]);
    let span = longest(arms.clone());
    let axes = if dim == 1 {
        [direction(span).1, Vec3::zero()]
    } else {
        plane_axes(longest(arms.clone().map(|arm| span.cross(arm))))
    };
    let within = |x: Vec3| Vector([x.dot(axes[0]), x.dot(axes[1]), 0.0]);
    let off = |arm: Vec3| arm - axes[0] * arm.dot(axes[0]) - axes[1] * arm.dot(axes[1]);
    if longest(arms.map(off)).norm() > FLAT * span.norm() {
        return false;
    }
    points.iter_mut().for_each(|point| *point = within(*point));
    true
}

/// The directions of x and y in the plane with this normal.
pub(crate) fn plane_axes(normal: Vec3) -> [Vec3; 2] {
    let (dropped, normal) = direction(normal);
    let first = unit(if dropped == 0 { 1 } else { 0 });
    let first = (first - normal * first.dot(normal)).unit();
    [first, if dropped == 1 { first.cross(normal) } else { normal.cross(first) }]
}

fn longest(vectors: impl Iterator<Item = Vec3>) -> Vec3 {
    vectors
        .fold(Vec3::zero(), |best, next| if next.dot(next) > best.dot(best) { next } else { best })
}

fn unit(axis: usize) -> Vec3 {
    Vector(std::array::from_fn(|i| if i == axis { 1.0 } else { 0.0 }))
}

/// The axis nearest a vector, and the unit vector along it on that axis's positive side.
/// One that is within rounding of an axis becomes that axis.
pub(crate) fn direction(vector: Vec3) -> (usize, Vec3) {
    let axis = (0..3).max_by(|&a, &b| vector[a].abs().total_cmp(&vector[b].abs())).unwrap_or(2);
    let slopes = (vector / vector[axis]).0.map(|x| if x.abs() > FLAT / 4.0 { x } else { 0.0 });
    let mut slopes = Vector(slopes);
    slopes[axis] = 1.0;
    (axis, slopes.unit())
}
