//! The interface quasi-Newton method with an inverse Jacobian from least squares (IQN-ILS).
//!
//! V holds differences of residuals and W the matching differences of answers. With α the
//! least-squares solution of V α = −r, the next guess is the answer plus W α.

use super::{Accelerator, FIRST_RELAXATION, dot, norm};
use crate::error::Result;
use crate::state::{StateReader, StateWriter};
use std::collections::VecDeque;

/// Columns older than this many windows describe another state of the zones.
const OLDEST: f64 = 30.0;
const MOST_COLUMNS: usize = 60;
/// A column is dropped if less than this share of it is new beside the newer ones.
const FILTER: f64 = 1e-3;
/// That share grows by this much of the interface's distortion since. What is new in the column
/// would else be mostly the change of the response, and mislead.
const STALENESS: f64 = 2.0;

struct Column {
    residual: Vec<f64>,
    answer: Vec<f64>,
    /// In windows.
    age: f64,
    distortion: f64,
}

pub(super) struct QuasiNewton {
    len: usize,
    /// The newest first.
    columns: VecDeque<Column>,
    spare: Vec<Column>,
    last: Column,
    /// The weighted V = Q R: Q's columns end to end, and R by columns.
    q: Vec<f64>,
    r: Vec<[f64; MOST_COLUMNS]>,
    /// What is left of the weighted residual.
    rest: Vec<f64>,
}

impl QuasiNewton {
    pub fn new(len: usize) -> Self {
        let column = || Column {
            residual: vec![0.0; len],
            answer: vec![0.0; len],
            age: 0.0,
            distortion: 0.0,
        };
        Self {
            len,
            columns: VecDeque::with_capacity(MOST_COLUMNS),
            spare: (0..MOST_COLUMNS).map(|_| column()).collect(),
            last: column(),
            q: vec![0.0; len * MOST_COLUMNS],
            r: vec![[0.0; MOST_COLUMNS]; MOST_COLUMNS],
            rest: vec![0.0; len],
        }
    }

    /// Gram–Schmidt from the newest column on, dropping those that the filter stops.
    fn factor(&mut self, weights: &[f64]) {
        let mut kept = 0;
        while let Some(column) = self.columns.get(kept) {
            let (basis, rest) = self.q.split_at_mut(kept * self.len);
            let new = &mut rest[..self.len];
            (0..self.len).for_each(|i| new[i] = weights[i] * column.residual[i]);
            let whole = norm(new);
            project_out(basis, new, &mut self.r[kept]);
            let length = norm(new);
            if length > (FILTER + STALENESS * column.distortion) * whole {
                new.iter_mut().for_each(|value| *value /= length);
                self.r[kept][kept] = length;
                kept += 1;
            } else {
                self.spare.extend(self.columns.remove(kept));
            }
        }
    }

    fn drop_older_than(&mut self, age: f64) {
        while self.columns.back().is_some_and(|column| column.age > age) {
            self.spare.extend(self.columns.pop_back());
        }
    }
}

/// Takes each of the basis's vectors out of `vector`, and notes how much of it there was.
fn project_out(basis: &[f64], vector: &mut [f64], shares: &mut [f64]) {
    for (unit, share) in basis.chunks_exact(vector.len()).zip(shares) {
        *share = dot(unit, vector);
        vector.iter_mut().zip(unit).for_each(|(value, unit)| *value -= *share * unit);
    }
}

impl Accelerator for QuasiNewton {
    fn learn(&mut self, round: usize, residual: &[f64], answer: &[f64], _: &[f64]) {
        if round > 0
            && let Some(mut column) = self.spare.pop().or_else(|| self.columns.pop_back())
        {
            for i in 0..self.len {
                column.residual[i] = residual[i] - self.last.residual[i];
                column.answer[i] = answer[i] - self.last.answer[i];
            }
            (column.age, column.distortion) = (0.0, 0.0);
            self.columns.push_front(column);
        }
        self.last.residual.copy_from_slice(residual);
        self.last.answer.copy_from_slice(answer);
    }

    fn improve(&mut self, guess: &mut [f64], residual: &[f64], weights: &[f64]) {
        self.factor(weights);
        let count = self.columns.len();
        let relaxation = if count == 0 { FIRST_RELAXATION } else { 1.0 };
        guess.iter_mut().zip(residual).for_each(|(guess, r)| *guess += relaxation * r);

        let mut alpha = [0.0; MOST_COLUMNS];
        (0..self.len).for_each(|i| self.rest[i] = -weights[i] * residual[i]);
        project_out(&self.q[..count * self.len], &mut self.rest, &mut alpha);
        for (k, column) in self.columns.iter().enumerate().rev() {
            alpha[k] /= self.r[k][k];
            (0..k).for_each(|j| alpha[j] -= self.r[k][j] * alpha[k]);
            guess.iter_mut().zip(&column.answer).for_each(|(guess, w)| *guess += alpha[k] * w);
        }
    }

    fn finish(&mut self, converged: bool, distortion: f64) {
        for column in &mut self.columns {
            column.age += 1.0;
            column.distortion += distortion;
        }
        self.drop_older_than(if converged { OLDEST } else { 0.0 });
    }

    fn save(&self, state: &mut StateWriter) {
        let numbers = self.columns.iter().flat_map(|Column { residual, answer, age, .. }| {
            std::iter::once(age).chain(residual).chain(answer)
        });
        state.put_each("columns", numbers.copied());
        state.put_each("distortions", self.columns.iter().map(|column| column.distortion));
    }

    fn restore(&mut self, state: &StateReader) -> Result<()> {
        self.spare.extend(self.columns.drain(..));
        let mut distortions = state.find("distortions").unwrap_or(&[]).iter();
        for saved in state.find("columns").unwrap_or(&[]).chunks_exact(1 + 2 * self.len) {
            let Some(mut column) = self.spare.pop() else { break };
            column.age = saved[0];
            column.distortion = distortions.next().copied().unwrap_or(0.0);
            column.residual.copy_from_slice(&saved[1..][..self.len]);
            column.answer.copy_from_slice(&saved[1 + self.len..]);
            self.columns.push_back(column);
        }
        Ok(())
    }
}
