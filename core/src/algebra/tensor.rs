//! A `D` × `D` tensor, stored by rows.

use super::vector::linear_space;
use super::{Real, Vector};
use std::ops::{Add, AddAssign, Index, IndexMut, Mul, Neg, Sub, SubAssign};

/// The gradient of a vector u keeps ∇uᵢ in row i, so `gradient.dot(a)` is (a·∇)u.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tensor<R, const D: usize>(pub [Vector<R, D>; D]);

impl<R: Real, const D: usize> Tensor<R, D> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self([Vector::zero(); D])
    }

    /// (T·a)ᵢ = Tᵢⱼ aⱼ.
    #[inline(always)]
    pub fn dot(self, vector: Vector<R, D>) -> Vector<R, D> {
        let mut product = Vector::zero();
        for i in 0..D {
            product[i] = self[i].dot(vector);
        }
        product
    }

    #[inline(always)]
    pub fn transposed(self) -> Self {
        let mut transposed = self;
        for i in 0..D {
            for j in 0..D {
                transposed[i][j] = self[j][i];
            }
        }
        transposed
    }

    #[inline(always)]
    pub fn trace(self) -> R {
        let mut sum = self[0][0];
        for i in 1..D {
            sum += self[i][i];
        }
        sum
    }
}

impl<const D: usize> Tensor<f64, D> {
    /// Of a symmetric, positive definite T, by Gauss and Jordan's elimination.
    #[inline]
    pub fn inverse(mut self) -> Self {
        for pivot in 0..D {
            let scale = std::mem::replace(&mut self[pivot][pivot], 1.0).recip();
            self[pivot] = self[pivot] * scale;
            for row in 0..D {
                if row != pivot {
                    let factor = std::mem::take(&mut self[row][pivot]);
                    self[row] = self[row] - self[pivot] * factor;
                }
            }
        }
        self
    }

    /// Solves T·x = b for a symmetric, positive semi-definite T, as least squares gives.
    /// A direction that T does not span gets zero.
    pub fn solve_spanned(mut self, mut b: Vector<f64, D>) -> Vector<f64, D> {
        let negligible = 1e-12 * self.trace();
        let mut x = Vector::zero();
        let mut pivots = [None; D];
        for step in 0..D {
            let unused = (0..D).filter(|&i| !pivots.contains(&Some(i)));
            let largest = unused.max_by(|&i, &j| self[i][i].total_cmp(&self[j][j]));
            let Some(pivot) = largest.filter(|&i| self[i][i] > negligible) else { break };
            pivots[step] = Some(pivot);
            for i in (0..D).filter(|&i| !pivots.contains(&Some(i))) {
                let factor = self[i][pivot] / self[pivot][pivot];
                self[i] = self[i] - self[pivot] * factor;
                b[i] -= b[pivot] * factor;
            }
        }
        for pivot in pivots.into_iter().rev().flatten() {
            x[pivot] = (b[pivot] - self[pivot].dot(x)) / self[pivot][pivot];
        }
        x
    }
}

impl<R, const D: usize> Index<usize> for Tensor<R, D> {
    type Output = Vector<R, D>;
    #[inline(always)]
    fn index(&self, row: usize) -> &Vector<R, D> {
        &self.0[row]
    }
}

impl<R, const D: usize> IndexMut<usize> for Tensor<R, D> {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut Vector<R, D> {
        &mut self.0[row]
    }
}

linear_space!(Tensor);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_system_is_solved_within_its_plane() {
        let (a, b) = (Vector([1.0, 2.0, 0.0]), Vector([-1.0, 0.5, 0.0]));
        let tensor = a.outer(a) + b.outer(b);
        let exact = Vector([3.0, -4.0, 0.0]);
        assert!((tensor.solve_spanned(tensor.dot(exact)) - exact).norm() < 1e-14);
    }
}
