//! Interpolation by radial basis functions over a few nearby points.

use crate::algebra::{Vec3, Vector};
use faer::Mat;
use faer::linalg::solvers::Solve;

/// The weights that give the value at the origin from those at the offsets: the cubic r³ with a
/// linear polynomial in the directions that the offsets span. Neither has a width to tune.
pub(super) fn weights(offsets: &[Vec3]) -> Vec<f64> {
    let count = offsets.len();
    let reach = offsets.iter().map(|offset| offset.norm()).fold(f64::MIN_POSITIVE, f64::max);
    let points: Vec<Vec3> = offsets.iter().map(|&offset| offset / reach).collect();
    let axes = spanned_axes(&points);
    // Each basis function at a point: one for each of the points, a constant, and one an axis.
    let basis = |function: usize, at: Vec3| match function.checked_sub(count) {
        None => (at - points[function]).norm().powi(3),
        Some(0) => 1.0,
        Some(axis) => axes[axis - 1].dot(at),
    };
    let size = count + 1 + axes.len();
    let system = Mat::from_fn(size, size, |row, column| {
        let (point, function) = (row.min(column), row.max(column));
        if point < count { basis(function, points[point]) } else { 0.0 }
    });
    let origin = Mat::from_fn(size, 1, |function, _| basis(function, Vector::zero()));
    let solution = system.partial_piv_lu().solve(origin);
    (0..count).map(|point| solution[(point, 0)]).collect()
}

/// Unit vectors at right angles, along which the points spread enough to tell a slope.
fn spanned_axes(points: &[Vec3]) -> Vec<Vec3> {
    let mut rest: Vec<Vec3> = points.iter().map(|&point| point - points[0]).collect();
    let mut axes = Vec::new();
    while let Some(axis) = (rest.iter().copied())
        .max_by(|a, b| a.norm().total_cmp(&b.norm()))
        .filter(|longest| longest.norm() > 0.1)
        .map(Vec3::unit)
    {
        rest.iter_mut().for_each(|point| *point -= axis * point.dot(axis));
        axes.push(axis);
    }
    axes
}
