//! What the zone shows of its solution.

use super::Buoyant;
use crate::mesh::per_area;
use crate::models::settings::EnergyForm;
use crate::zone::{Field, Quantity};

impl<const D: usize> Buoyant<D> {
    pub(super) fn sample_site(&self, field: Field, site: usize, out: &mut [f64]) {
        let (fields, medium) = (&self.fields, &self.medium);
        let (velocity, density) = (fields.velocity[site], fields.density[site]);
        let temperature = medium.datum + fields.temperature[site];
        out[0] = match (field, self.turbulence.as_ref().map(|turbulence| &turbulence.eddies)) {
            (Field::Velocity, _) => return out.copy_from_slice(&velocity.resized::<3>().0),
            (Field::Pressure, _) => self.pressure(site),
            (Field::Temperature, _) => temperature,
            (Field::Density, _) if medium.is_boussinesq() => medium.density,
            (Field::Density, _) => density,
            (Field::Energy, _) => {
                let pressure = match (medium.gas_constant(), self.energy) {
                    (None, _) => 0.0,
                    (Some(gas_constant), EnergyForm::Internal) => {
                        density * gas_constant * temperature
                    }
                    (Some(_), EnergyForm::Enthalpy { .. }) => self.pressure(site),
                };
                let enthalpy = medium.fluid.heat_capacity * temperature;
                density * (enthalpy + 0.5 * velocity.dot(velocity)) - pressure
            }
            (Field::TurbulentEnergy, Some(eddies)) => eddies.energy[site],
            (Field::Dissipation | Field::SpecificDissipation, Some(eddies)) => eddies.decay[site],
            (Field::EddyViscosity, Some(eddies)) => eddies.viscosity[site],
            _ => unreachable!("the zone has no such field"),
        };
    }

    pub(super) fn read_side(&self, quantity: Quantity, side: usize, out: &mut [f64]) {
        let face = &self.grid.boundary()[side];
        let (cell, site) = face.sites();
        out[0] = match (quantity, &self.past) {
            (Quantity::Traction, _) => {
                let viscous = self.friction(side) + self.transposed_friction(side);
                let traction = face.normal * self.pressure(site) - viscous;
                return out.copy_from_slice(&traction.resized::<3>().0);
            }
            (Quantity::MassFlux, _) => {
                per_area(self.mean_flows()[self.grid.inner().len() + side], face.area)
            }
            (Quantity::HeatFlux, Some(past)) => past.heat_flux[side],
            (Quantity::HeatFlux, None) => self.fields.heat_flux[side],
            (Quantity::CellTemperature, _) => self.medium.datum + self.temperature_behind(side),
            (Quantity::Conductance, _) => self.conductance(side),
            (Quantity::HeatCapacity, Some(_)) => {
                let capacity =
                    self.medium.fluid.heat_capacity - self.medium.gas_constant().unwrap_or(0.0);
                capacity * self.fields.density[cell] * self.grid.volumes[cell] / face.area
            }
            (Quantity::HeatCapacity, None) => f64::INFINITY,
            _ => unreachable!("the zone has no such quantity"),
        };
    }

    /// Over the last step.
    pub(super) fn mean_flows(&self) -> &[f64] {
        self.past.as_ref().map_or(&self.fields.flows, |past| &past.flows)
    }

    fn pressure(&self, site: usize) -> f64 {
        self.medium.base[site] + self.fields.pressure[site]
    }
}
