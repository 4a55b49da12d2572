//! Small symmetric systems, solved within a kernel.

use crate::algebra::Real;

/// Solves the first `size` equations by elimination without pivots. The matrix is positive
/// definite, and only its lower triangle is read.
#[inline(always)]
pub(super) fn solve<R: Real, const N: usize>(
    size: usize,
    matrix: &mut [[R; N]; N],
    mut b: [R; N],
) -> [R; N] {
    for pivot in 0..size {
        let (inverse, known) = (matrix[pivot][pivot].recip(), b[pivot]);
        // From the last row up, so that each row finds the pivot's column unscaled above it.
        for row in (pivot + 1..size).rev() {
            let factor = matrix[row][pivot] * inverse;
            for column in pivot + 1..row + 1 {
                let lost = factor * matrix[column][pivot];
                matrix[row][column] -= lost;
            }
            matrix[row][pivot] = factor;
            b[row] -= factor * known;
        }
        b[pivot] = known * inverse;
    }
    for row in (0..size).rev() {
        let found = b[row];
        for column in 0..row {
            b[column] -= matrix[row][column] * found;
        }
    }
    b
}

/// Where an entry lies in a lower triangle that is stored row after row.
#[inline(always)]
pub(super) const fn packed(row: usize, column: usize) -> usize {
    row * (row + 1) / 2 + column
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_known_solution_is_found_from_the_lower_triangle() {
        let mut matrix = [[4.0, f64::NAN, f64::NAN], [1.0, 3.0, f64::NAN], [-2.0, 0.5, 5.0]];
        let x = super::solve(3, &mut matrix, [-4.0, -3.5, 12.0]);
        approx::assert_abs_diff_eq!(x[..], [1.0, -2.0, 3.0], epsilon = 1e-14);
    }
}
