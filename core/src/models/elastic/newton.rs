//! Newton's method, with a factor that is kept for as long as it serves.
//!
//! The factor in use is a function of a [`Linearisation`], which is part of the saved state. So
//! a step that is repeated gives the same bits, and finds its factor already made.

use super::balance::{Balance, Linearisation, Slopes};
use super::{restore_vectors, save_vectors};
use crate::algebra::Vec3;
use crate::error::Result;
use crate::linear::Cholesky;
use crate::state::{StateReader, StateWriter};

const MOST_ITERATIONS: usize = 40;
/// A correction above this share of the one before calls for a new factor at once.
const SLOW: f64 = 0.3;
/// More iterations than this call for one at the next step, as does this change in the inertia.
const MANY_ITERATIONS: usize = 7;
const INERTIA_DRIFT: f64 = 0.1;
/// The last correction over the first, in the energy norm.
const DYNAMIC_TOLERANCE: f64 = 1e-5;
const STATIC_TOLERANCE: f64 = 1e-10;
/// Limits on applying a step's load in parts.
const LEAST_PART: f64 = 1e-3;
const MOST_PARTS: usize = 300;

pub(super) enum Failure {
    NotFinite,
    Unconverged,
    Inverted { cell: usize },
    Unstable,
}

pub(super) struct Newton {
    at: Linearisation,
    is_stale: bool,
    /// The one that the step began with, and the latest made within it.
    factors: Vec<Factor>,
    in_use: usize,
    /// Σ ∫ |∇N|² dV times the stiffest modulus, and the mass: they scale the round-off.
    stiffness: f64,
    mass: f64,
    residual: Vec<f64>,
    pub correction: Vec<f64>,
    /// The residual and displacement at the start, and the displacement after the last part.
    whole_load: Vec<f64>,
    first: Vec<Vec3>,
    reached: Vec<Vec3>,
}

struct Factor {
    at: Linearisation,
    cholesky: Cholesky,
    /// Whether the matrix was positive definite with its stress.
    is_stable: bool,
}

impl Newton {
    pub fn new(Balance { grid, law, loads, supports, .. }: &Balance) -> Self {
        let (mut stiffness, mut mass) = (0.0, 0.0);
        for (point, station, _) in grid.cells.iter().flat_map(|cell| grid.points(cell)) {
            let squares =
                point.slopes.iter().map(|&slope| station.inverse.dot(slope).norm().powi(2));
            stiffness += (law.lame + 2.0 * law.shear) * station.volume * squares.sum::<f64>();
            mass += law.density * station.volume;
        }
        let zeros = vec![0.0; supports.directions.len()];
        Self {
            at: Linearisation {
                slopes: Slopes::default(),
                displacement: grid.zeros(),
                swelling: loads.swelling.clone(),
                impedance: loads.impedance.clone(),
            },
            is_stale: true,
            factors: Vec::new(),
            in_use: 0,
            stiffness,
            mass,
            residual: zeros.clone(),
            correction: zeros.clone(),
            whole_load: zeros,
            first: grid.zeros(),
            reached: grid.zeros(),
        }
    }

    /// Chooses the factor that a step begins with.
    pub fn prepare(&mut self, balance: &Balance, displacement: &[Vec3]) -> Result<(), Failure> {
        let (made, now) = (self.at.slopes.acceleration, balance.rates.slopes.acceleration);
        if std::mem::take(&mut self.is_stale) || (made - now).abs() > INERTIA_DRIFT * now {
            self.linearise(balance, displacement);
        }
        match self.factors.iter().position(|factor| factor.at == self.at) {
            Some(known) => self.factors.swap(0, known),
            None => self.make(balance, 0)?,
        }
        self.in_use = 0;
        Ok(())
    }

    /// Takes a first guess to the balance, in one go if it can and else by parts of the load.
    pub fn solve(
        &mut self,
        balance: &mut Balance,
        displacement: &mut [Vec3],
    ) -> Result<(), Failure> {
        self.first.copy_from_slice(displacement);
        self.reached.copy_from_slice(displacement);
        let (mut done, mut part) = (0.0, 1.0_f64);
        for attempt in 0..MOST_PARTS {
            let goal = (done + part).min(1.0);
            match self.iterate(balance, displacement, goal) {
                Ok(()) if goal == 1.0 => return Ok(()),
                Ok(()) => {
                    self.reached.copy_from_slice(displacement);
                    (done, part) = (goal, 1.5 * part);
                }
                Err(failure) if part < LEAST_PART || !balance.law.is_finite => return Err(failure),
                Err(_) => {
                    displacement.copy_from_slice(&self.reached);
                    if attempt == 0 {
                        balance.weigh(displacement);
                        balance.supports.reduce(&balance.force, &mut self.whole_load);
                    }
                    part = 0.5 * (goal - done);
                    self.renew(balance, displacement)?;
                }
            }
        }
        Err(Failure::Unconverged)
    }

    /// Balances the share `goal` of what was out of balance at the first guess.
    fn iterate(
        &mut self,
        balance: &mut Balance,
        displacement: &mut [Vec3],
        goal: f64,
    ) -> Result<(), Failure> {
        let is_static = balance.rates.slopes.acceleration == 0.0;
        let tolerance = if is_static { STATIC_TOLERANCE } else { DYNAMIC_TOLERANCE };
        let mut first = self.move_supports(balance, displacement, goal);
        let mut last = if first > 0.0 { first } else { f64::INFINITY };
        for iteration in 0..MOST_ITERATIONS {
            let tally = balance.weigh(displacement);
            self.take_residual(balance, goal);
            let mut size = self.correct();
            if !size.is_finite() {
                return Err(Failure::NotFinite);
            }
            let strained = tally.strain_energy.sqrt();
            let is_slow = size > SLOW * last;
            let is_round_off = size <= self.round_off(balance, displacement)
                || size <= strained * if is_slow { 1e-8 } else { 1e-11 };
            if is_slow && !is_round_off {
                self.renew(balance, displacement)?;
                size = self.correct();
            }
            if first == 0.0 {
                first = size;
            }
            // Noise would keep a static solid from ever being seen to settle.
            if !(is_round_off && is_static) {
                balance.supports.add(&self.correction, displacement);
            }
            if is_round_off || size <= tolerance * first {
                self.is_stale |= iteration >= MANY_ITERATIONS;
                return match tally.inverted {
                    Some(cell) => Err(Failure::Inverted { cell }),
                    None if is_static && iteration > 0 => {
                        self.check_stability(balance, displacement)
                    }
                    None => Ok(()),
                };
            }
            last = size;
        }
        Err(Failure::Unconverged)
    }

    /// Brings moved nodes to their targets and the others along with them, to first order, so that
    /// the cells between are not crushed. Returns the size of that correction.
    fn move_supports(
        &mut self,
        balance: &mut Balance,
        displacement: &mut [Vec3],
        goal: f64,
    ) -> f64 {
        const NUDGE: f64 = 1e-4;
        let targets = &balance.supports.targets;
        if targets.iter().all(|target| target.displacement == displacement[target.node]) {
            return 0.0;
        }
        let advance = |balance: &Balance, first: &[Vec3], displacement: &mut [Vec3], share: f64| {
            for target in &balance.supports.targets {
                let (node, end) = (target.node, target.displacement);
                let aim = end - (end - first[node]) * (1.0 - goal);
                displacement[node] = aim - (aim - displacement[node]) * (1.0 - share);
            }
        };
        balance.weigh(displacement);
        self.take_residual(balance, goal);
        self.correction.copy_from_slice(&self.residual);
        advance(balance, &self.first, displacement, NUDGE);
        balance.weigh(displacement);
        self.take_residual(balance, goal);
        for (nudged, before) in self.residual.iter_mut().zip(&self.correction) {
            *nudged = before + (*nudged - before) / NUDGE;
        }
        let size = self.correct();
        advance(balance, &self.first, displacement, 1.0);
        balance.supports.add(&self.correction, displacement);
        size
    }

    /// The matrix lacks the turning of pressures, so under one it cannot tell.
    fn check_stability(&mut self, balance: &Balance, displacement: &[Vec3]) -> Result<(), Failure> {
        if !balance.law.is_finite || balance.loads.pressure.iter().any(|&pressure| pressure != 0.0)
        {
            return Ok(());
        }
        self.renew(balance, displacement)?;
        self.is_stale = false;
        if self.factors[self.in_use].is_stable { Ok(()) } else { Err(Failure::Unstable) }
    }

    /// The size of a correction that changes only the last digits of the displacement.
    fn round_off(&self, balance: &Balance, displacement: &[Vec3]) -> f64 {
        let square = displacement.iter().map(|u| u.dot(*u)).fold(0.0, f64::max);
        let stiffness = self.stiffness + self.mass * balance.rates.slopes.acceleration;
        1e-15 * (stiffness * square).sqrt()
    }

    pub fn take_residual(&mut self, balance: &Balance, goal: f64) {
        balance.supports.reduce(&balance.force, &mut self.residual);
        if goal < 1.0 {
            let pairs = self.residual.iter_mut().zip(&self.whole_load);
            pairs.for_each(|(residual, whole)| *residual -= (1.0 - goal) * whole);
        }
    }

    /// Finds the correction for the residual, and returns its size in the energy norm.
    pub fn correct(&mut self) -> f64 {
        self.factors[self.in_use].cholesky.solve(&self.residual, &mut self.correction).sqrt()
    }

    fn renew(&mut self, balance: &Balance, displacement: &[Vec3]) -> Result<(), Failure> {
        self.linearise(balance, displacement);
        self.is_stale = true;
        self.make(balance, 1)
    }

    fn linearise(&mut self, balance: &Balance, displacement: &[Vec3]) {
        self.at.slopes = balance.rates.slopes;
        self.at.displacement.copy_from_slice(displacement);
        self.at.swelling.copy_from_slice(&balance.loads.swelling);
        self.at.impedance.copy_from_slice(&balance.loads.impedance);
    }

    fn make(&mut self, balance: &Balance, slot: usize) -> Result<(), Failure> {
        self.factors.truncate(slot);
        let stressed = balance.factor(&self.at, true);
        let is_stable = stressed.is_some();
        let cholesky = stressed.or_else(|| balance.factor(&self.at, false));
        let cholesky = cholesky.ok_or(Failure::Unconverged)?;
        self.in_use = self.factors.len();
        self.factors.push(Factor { at: self.at.clone(), cholesky, is_stable });
        Ok(())
    }

    pub fn save(&self, dim: usize, state: &mut StateWriter) {
        let Linearisation { slopes, displacement, swelling, impedance } = &self.at;
        state.put("slopes", &[slopes.velocity, slopes.acceleration]);
        save_vectors("displacement", displacement, dim, state);
        state.put("thermal strain", swelling);
        state.put("impedance", impedance);
        state.put("is stale", &[self.is_stale.into()]);
    }

    pub fn restore(&mut self, dim: usize, state: &StateReader) -> Result<()> {
        let slopes = state.get("slopes", 2)?;
        self.at.slopes = Slopes { velocity: slopes[0], acceleration: slopes[1] };
        self.is_stale = state.number("is stale")? != 0.0;
        restore_vectors("displacement", &mut self.at.displacement, dim, state)?;
        state.fill("thermal strain", &mut self.at.swelling)?;
        state.fill("impedance", &mut self.at.impedance)
    }
}
