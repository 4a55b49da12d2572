//! An open interface between two gas zones.
//!
//! The leader treats it as inner faces, with the follower's cells beyond them. The follower
//! takes the very fluxes that the leader applied, so mass, momentum and energy are kept.

use super::intake::{Intake, Wiring};
use super::mapping::{Mapping, Method};
use super::surface::Surface;
use super::{Convergence, Coupling, CouplingCase, Implicit, Unknowns};
use crate::error::Result;
use crate::fv::Workers;
use crate::value::Surroundings;
use crate::zone::{Quantity, Role, Zone};
use std::ops::Range;

/// Its pairs hold the leader's part, then the follower's.
pub(crate) struct Flow {
    surfaces: [Surface; 2],
    /// Onto each side. A slope would overshoot at a shock.
    onto: [Mapping; 2],
    beyond: [Intake; 2],
    flux: Intake,
    buffers: [Vec<f64>; 2],
    /// What has crossed the leader's faces in this span, per area.
    crossed: Vec<f64>,
    convergence: Option<Convergence>,
    /// The follower's state at the start of the span, as the leader sees it.
    earlier: Vec<f64>,
}

impl Flow {
    pub fn new(case: &CouplingCase, wiring: &mut Wiring) -> Result<Self> {
        let surfaces = wiring.covered_surfaces(case)?;
        let mut intake = |k: usize, role| wiring.intake(&surfaces[k].side, role, &case.origin);
        Ok(Self {
            beyond: [intake(0, Role::GasBeyond)?, intake(1, Role::GasBeyond)?],
            flux: intake(1, Role::GasFlux)?,
            onto: [0, 1].map(|k| Mapping::new(&surfaces[1 - k], &surfaces[k], Method::Constant)),
            buffers: surfaces.each_ref().map(|surface| surface.buffer(Role::GasBeyond.width())),
            crossed: surfaces[0].buffer(Role::GasFlux.width()),
            convergence: case.convergence,
            earlier: surfaces[0].buffer(Role::GasBeyond.width()),
            surfaces,
        })
    }

    /// Puts the other side's state into a side's buffer.
    fn look_beyond(&mut self, zones: [&dyn Zone; 2], side: usize) {
        let [state, mapped] = self.buffers.get_disjoint_mut([1 - side, side]).expect("two sides");
        self.surfaces[1 - side].read(zones[1 - side], Quantity::GasState, state);
        self.onto[side].forth.apply(Quantity::GasState.width(), state, mapped);
    }
}

impl Coupling for Flow {
    fn zones(&self) -> [usize; 2] {
        self.surfaces.each_ref().map(|surface| surface.side.zone)
    }

    fn prime(&mut self, zones: [&dyn Zone; 2], surroundings: &mut Surroundings) {
        for side in [1, 0] {
            self.look_beyond(zones, side);
            self.beyond[side].hold(surroundings, &self.buffers[side]);
        }
    }

    fn open(
        &mut self,
        zones: [&dyn Zone; 2],
        _: Range<f64>,
        surroundings: &mut Surroundings,
        _: &Workers,
    ) {
        self.prime(zones, surroundings);
        self.earlier.copy_from_slice(&self.buffers[0]);
        self.crossed.fill(0.0);
    }

    fn observe(&mut self, leader: &dyn Zone, dt: f64) {
        let flux = &mut self.buffers[0][..self.crossed.len()];
        self.surfaces[0].read(leader, Quantity::GasFlux, flux);
        self.crossed.iter_mut().zip(flux).for_each(|(crossed, flux)| *crossed += *flux * dt);
    }

    fn hand_over(&mut self, leader: &dyn Zone, span: Range<f64>, surroundings: &mut Surroundings) {
        if span.is_empty() {
            self.surfaces[0].read(leader, Quantity::GasFlux, &mut self.crossed);
        } else {
            self.crossed.iter_mut().for_each(|crossed| *crossed /= span.end - span.start);
        }
        let width = Quantity::GasFlux.width();
        let flux = &mut self.buffers[1][..self.surfaces[1].len() * width];
        self.onto[0].back.apply(width, &self.crossed, flux);
        self.flux.hold(surroundings, flux);
    }

    fn implicit(&mut self) -> Option<&mut dyn Implicit> {
        self.convergence.map(|_| self as _)
    }
}

/// The guess is the follower's state at the end of the span.
impl Implicit for Flow {
    fn convergence(&self) -> Convergence {
        self.convergence.unwrap_or_default()
    }

    fn unknowns(&self) -> Vec<Unknowns> {
        vec![Unknowns { len: self.earlier.len(), offset: 0.0 }]
    }

    fn guess(&mut self) -> &mut [f64] {
        &mut self.buffers[0]
    }

    fn impose(&mut self, _: [&dyn Zone; 2], span: Range<f64>, surroundings: &mut Surroundings) {
        self.beyond[0].ramp(surroundings, span, &self.earlier, &self.buffers[0]);
    }

    fn answer(&mut self, zones: [&dyn Zone; 2]) -> &[f64] {
        self.look_beyond(zones, 0);
        &self.buffers[0]
    }
}
