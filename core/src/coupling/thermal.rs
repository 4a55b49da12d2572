//! Heat through a shared wall.
//!
//! The cells on the two sides conduct in series: q = (T_a − T_b) / (1/h_a + 1/h_b). Both zones
//! are given that one flux until the next exchange, so no heat is lost, whatever their steps.

use super::CouplingCase;
use super::intake::{Intake, Wiring};
use super::mapping::{Mapping, Order};
use super::surface::Surface;
use crate::error::{Origin, Result};
use crate::value::Surroundings;
use crate::zone::{Quantity, Role, Zone};

/// The flux is worked out on the side with more faces, the first of each pair.
pub(crate) struct Thermal {
    surfaces: [Surface; 2],
    linear: Mapping,
    constant: Mapping,
    heat_flux: [Intake; 2],
    origin: Origin,
    /// On the fine side: the conductance of the two cells in series, and the flux that leaves.
    conductance: Vec<f64>,
    flux: Vec<f64>,
    /// Room for a number a face.
    fine: Vec<f64>,
    coarse: [Vec<f64>; 2],
}

impl Thermal {
    pub fn new(case: &CouplingCase, wiring: &mut Wiring) -> Result<Self> {
        let (mut surfaces, _) = wiring.surfaces(case)?;
        surfaces.sort_by_key(|surface| std::cmp::Reverse(surface.len()));
        let [fine, coarse] = &surfaces;
        let mut intake =
            |surface: &Surface| wiring.intake(&surface.side, Role::HeatFlux, &case.origin);
        Ok(Self {
            linear: Mapping::new(coarse, fine, Order::Linear),
            constant: Mapping::new(coarse, fine, Order::Constant),
            heat_flux: [intake(fine)?, intake(coarse)?],
            origin: case.origin.clone(),
            conductance: fine.buffer(1),
            flux: fine.buffer(1),
            fine: fine.buffer(1),
            coarse: [coarse.buffer(1), coarse.buffer(1)],
            surfaces,
        })
    }

    pub fn zones(&self) -> [usize; 2] {
        self.surfaces.each_ref().map(|surface| surface.side.zone)
    }

    /// Lets the zones start with no heat crossing.
    pub fn prime(&mut self, surroundings: &mut Surroundings) {
        for (intake, none) in self.heat_flux.iter().zip([&mut self.fine, &mut self.coarse[0]]) {
            none.fill(0.0);
            intake.hold(surroundings, none);
        }
    }

    /// Sets the flux, and returns for how long it may be held (s).
    pub fn exchange(&mut self, zones: [&dyn Zone; 2], surroundings: &mut Surroundings) -> f64 {
        let [fine, coarse] = &self.surfaces;
        let cover = &self.constant.cover;

        fine.read(zones[0], Quantity::Conductance, &mut self.conductance);
        coarse.read(zones[1], Quantity::Conductance, &mut self.coarse[0]);
        self.constant.forth.apply(1, &self.coarse[0], &mut self.fine);
        for ((near, far), cover) in self.conductance.iter_mut().zip(&self.fine).zip(cover) {
            *near = if *far > 0.0 { *near * far / (*near * cover + far) } else { 0.0 };
        }

        fine.read(zones[0], Quantity::CellTemperature, &mut self.flux);
        coarse.read(zones[1], Quantity::CellTemperature, &mut self.coarse[0]);
        self.linear.forth.apply(1, &self.coarse[0], &mut self.fine);
        for face in 0..fine.len() {
            let drop = if cover[face] > 0.0 {
                self.flux[face] - self.fine[face] / cover[face]
            } else {
                0.0
            };
            self.flux[face] = self.conductance[face] * drop;
            self.fine[face] = -cover[face] * self.flux[face];
        }
        self.heat_flux[0].hold(surroundings, &self.fine);
        self.linear.back.apply(1, &self.flux, &mut self.coarse[0]);
        self.heat_flux[1].hold(surroundings, &self.coarse[0]);

        self.longest_hold(zones)
    }

    /// Refuses a coupling that can carry no heat. It follows an exchange.
    pub fn check(&self) -> Result<()> {
        if self.conductance.iter().any(|&conductance| conductance > 0.0) {
            return Ok(());
        }
        Err(self.origin.error(
            "no heat can cross: a fluid without viscosity does not conduct",
            "give both fluids a `viscosity` above zero",
        ))
    }

    /// Half the time in which the flux would bring a wall cell to its partner's temperature.
    fn longest_hold(&mut self, zones: [&dyn Zone; 2]) -> f64 {
        let [capacity, conductance] = &mut self.coarse;
        self.surfaces[0].read(zones[0], Quantity::HeatCapacity, &mut self.fine);
        self.surfaces[1].read(zones[1], Quantity::HeatCapacity, capacity);
        self.constant.back.apply(1, &self.conductance, conductance);
        let cells =
            self.fine.iter().zip(&self.conductance).chain(capacity.iter().zip(&*conductance));
        0.5 * cells
            .map(|(capacity, conductance)| capacity / conductance)
            .fold(f64::INFINITY, f64::min)
    }
}
