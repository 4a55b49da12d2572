//! The iteration of an implicit coupling: from a guess and the zones' answer to a better guess.

mod aitken;
mod quasi_newton;

use crate::error::Result;
use crate::state::{StateReader, StateWriter};
use aitken::Aitken;
use quasi_newton::QuasiNewton;
use std::ops::Range;

/// The share of the residual taken while nothing is known of the response. It is small, since a
/// light structure answers a wrong load with one many times as wrong.
const FIRST_RELAXATION: f64 = 0.05;
/// How much of the largest change so far is remembered from one window to the next.
const FADING: f64 = 0.98;
/// No residual need be smaller than this share of the values themselves.
const RESOLUTION: f64 = 1e-8;
/// Changes below this share of the values count as this large, or a settled run would chase noise.
const LEAST_CHANGE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Convergence {
    pub acceleration: Acceleration,
    /// Of the residual, over the change that the data have lately made in one window.
    pub tolerance: f64,
    pub most_iterations: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Acceleration {
    QuasiNewton,
    Aitken,
}

impl Default for Convergence {
    fn default() -> Self {
        Self { acceleration: Acceleration::QuasiNewton, tolerance: 5e-3, most_iterations: 100 }
    }
}

impl Convergence {
    /// What serves two couplings that are iterated together.
    pub fn with(self, other: Self) -> Self {
        let agreed = self.acceleration == other.acceleration;
        Self {
            acceleration: if agreed { self.acceleration } else { Acceleration::QuasiNewton },
            tolerance: self.tolerance.min(other.tolerance),
            most_iterations: self.most_iterations.max(other.most_iterations),
        }
    }
}

/// A run of unknowns of one kind, which are measured and scaled together.
#[derive(Clone, Copy)]
pub(crate) struct Unknowns {
    pub len: usize,
    /// The size of the numbers that each is a difference of, which sets its round-off.
    pub offset: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Converged,
    /// The guess has been improved.
    Again,
    Failed,
}

/// How hard the iteration has been.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub windows: u64,
    /// Those of retried windows included.
    pub iterations: u64,
    pub most_iterations: u64,
    pub retries: u64,
}

/// Vectors are scaled block by block before they reach it, by `weights`.
trait Accelerator: Send {
    /// Learns from the guess and its answer. `round` counts from 0 in each window.
    fn learn(&mut self, round: usize, residual: &[f64], answer: &[f64], weights: &[f64]);

    fn improve(&mut self, guess: &mut [f64], residual: &[f64], weights: &[f64]);

    /// Ends a window. What was learnt in one that failed is not to be trusted.
    fn finish(&mut self, converged: bool, distortion: f64);

    fn save(&self, state: &mut StateWriter);

    fn restore(&mut self, state: &StateReader) -> Result<()>;
}

pub(crate) struct Iteration {
    pub guess: Vec<f64>,
    pub answer: Vec<f64>,
    /// See [`super::Implicit::distortion`].
    pub distortion: f64,
    pub effort: Effort,
    convergence: Convergence,
    accelerator: Box<dyn Accelerator>,
    blocks: Vec<(Range<usize>, f64)>,
    /// For each block, the largest recent change in one window.
    changes: Vec<f64>,
    /// The last window's answer.
    accepted: Vec<f64>,
    residual: Vec<f64>,
    weights: Vec<f64>,
    round: usize,
    /// The last residual, over the largest that would have passed.
    excess: f64,
}

impl Iteration {
    pub fn new(convergence: Convergence, unknowns: impl IntoIterator<Item = Unknowns>) -> Self {
        let mut len = 0;
        let blocks: Vec<_> = (unknowns.into_iter())
            .map(|block| {
                len += block.len;
                (len - block.len..len, block.offset.abs() * (block.len as f64).sqrt())
            })
            .collect();
        Self {
            guess: vec![0.0; len],
            answer: vec![0.0; len],
            distortion: 0.0,
            effort: Effort::default(),
            convergence,
            accelerator: match convergence.acceleration {
                Acceleration::QuasiNewton => Box::new(QuasiNewton::new(len)),
                Acceleration::Aitken => Box::new(Aitken::new(len)),
            },
            changes: vec![0.0; blocks.len()],
            blocks,
            accepted: vec![0.0; len],
            residual: vec![0.0; len],
            weights: vec![0.0; len],
            round: 0,
            excess: 0.0,
        }
    }

    /// Whether `guess` holds an improved guess, rather than waiting for a window's first.
    pub fn is_repeating(&self) -> bool {
        self.round > 0
    }

    /// Says how far from converged the zones are left over the span.
    pub fn shortfall(&self, zones: &[&str], span: Range<f64>) -> String {
        format!(
            "the coupling of `{}` did not converge at t = {:.6e} s, even in a window of {:.1e} s: \
             after {} iterations the residual is {:.1e} times the tolerance",
            zones.join("`, `"),
            span.start,
            span.end - span.start,
            self.round,
            self.excess,
        )
    }

    /// Compares `answer` with `guess`.
    pub fn judge(&mut self) -> Verdict {
        if self.effort.windows == 0 && self.round == 0 {
            self.accepted.copy_from_slice(&self.guess);
        }
        self.measure();
        self.effort.iterations += 1;
        if !self.excess.is_finite() {
            return Verdict::Failed;
        }
        self.accelerator.learn(self.round, &self.residual, &self.answer, &self.weights);
        self.round += 1;
        if self.excess <= 1.0 {
            self.accept();
            Verdict::Converged
        } else if self.round < self.convergence.most_iterations {
            self.accelerator.improve(&mut self.guess, &self.residual, &self.weights);
            Verdict::Again
        } else {
            Verdict::Failed
        }
    }

    /// Gives the window up, to try a shorter one.
    pub fn abandon(&mut self) {
        self.accelerator.finish(false, 0.0);
        self.effort.retries += 1;
        self.round = 0;
    }

    fn measure(&mut self) {
        self.excess = 0.0;
        for ((block, offset), &recent) in self.blocks.iter().zip(&self.changes) {
            let (guess, answer) = (&self.guess[block.clone()], &self.answer[block.clone()]);
            let residual = &mut self.residual[block.clone()];
            (0..block.len()).for_each(|i| residual[i] = answer[i] - guess[i]);
            let change = distance(answer, &self.accepted[block.clone()]);
            let size = norm(answer) + offset;
            let allowed = (self.convergence.tolerance
                * change.max(recent).max(LEAST_CHANGE * norm(answer)))
            .max(RESOLUTION * size)
            .max(f64::MIN_POSITIVE);
            let excess = norm(residual) / allowed;
            self.excess = if excess.is_nan() { f64::INFINITY } else { self.excess.max(excess) };
            // The weights hold for the window, so that its columns stay comparable.
            if self.round == 0 || self.weights[block.start] == 0.0 {
                let scale = if recent > 0.0 { recent } else { change }.max(RESOLUTION * size);
                self.weights[block.clone()].fill(if scale > 0.0 { scale.recip() } else { 0.0 });
            }
        }
    }

    fn accept(&mut self) {
        for ((block, _), recent) in self.blocks.iter().zip(&mut self.changes) {
            let change = distance(&self.answer[block.clone()], &self.accepted[block.clone()]);
            // An impulsive start is soon forgotten.
            let fading = FADING.min(self.effort.windows as f64 / 50.0);
            *recent = change.max(fading * *recent);
        }
        self.accepted.copy_from_slice(&self.answer);
        self.accelerator.finish(true, self.distortion);
        self.effort.windows += 1;
        self.effort.most_iterations = self.effort.most_iterations.max(self.round as u64);
        self.round = 0;
    }

    pub fn save(&self, state: &mut StateWriter) {
        let Effort { windows, iterations, most_iterations, retries } = self.effort;
        state.put("effort", &[windows, iterations, most_iterations, retries].map(|n| n as f64));
        state.put("changes", &self.changes);
        state.put("accepted", &self.accepted);
        self.accelerator.save(state);
    }

    pub fn restore(&mut self, state: &StateReader) -> Result<()> {
        let mut counts = [0.0; 4];
        state.fill("effort", &mut counts)?;
        let [windows, iterations, most_iterations, retries] = counts.map(|count| count as u64);
        self.effort = Effort { windows, iterations, most_iterations, retries };
        self.round = 0;
        state.fill("changes", &mut self.changes)?;
        state.fill("accepted", &mut self.accepted)?;
        self.accelerator.restore(state)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    ndarray::aview1(a).dot(&ndarray::aview1(b))
}

pub(super) fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Finds x = b(t) − g x window by window, where plain iteration would diverge, and returns
    /// the iterations that the last window took.
    fn solve(acceleration: Acceleration, gains: &[f64]) -> usize {
        let convergence = Convergence { acceleration, tolerance: 1e-6, most_iterations: 200 };
        let halves = [Unknowns { len: gains.len() / 2, offset: 0.0 }; 2];
        let mut iteration = Iteration::new(convergence, halves);
        // The second block is a million times as large as the first.
        let drive = |window: usize, i: usize| {
            (0.1 * (window * (i + 1)) as f64).sin() * if i < gains.len() / 2 { 1.0 } else { 1e6 }
        };
        let mut rounds = 0;
        for window in 1..20 {
            for round in 1.. {
                for (i, gain) in gains.iter().enumerate() {
                    iteration.answer[i] = drive(window, i) - gain * iteration.guess[i];
                }
                rounds = round;
                match iteration.judge() {
                    Verdict::Converged => break,
                    verdict => assert_eq!(verdict, Verdict::Again),
                }
            }
            for (i, gain) in gains.iter().enumerate() {
                let scale = if i < gains.len() / 2 { 1.0 } else { 1e6 };
                assert!(
                    (iteration.guess[i] - drive(window, i) / (1.0 + gain)).abs() < 1e-5 * scale
                );
            }
        }
        rounds
    }

    #[test]
    fn aitken_tames_a_large_added_mass() {
        assert!(solve(Acceleration::Aitken, &[100.0; 6]) <= 3);
    }

    #[test]
    fn reused_columns_solve_a_linear_problem_at_once() {
        assert!(solve(Acceleration::QuasiNewton, &[100.0, 30.0, 8.0, 60.0, 2.0, 0.5]) <= 3);
    }
}
