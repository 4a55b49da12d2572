//! What the zone shows of its solution.

use super::Qhd;
use super::boundary::Side;
use super::fields::FLOW;
use crate::algebra::{Tensor, Vec3, Vector};
use crate::fv::At;
use crate::mesh::radial;
use crate::zone::{Field, Quantity};

impl<const D: usize> Qhd<D> {
    pub(super) fn sample_site(&self, field: Field, site: usize, out: &mut [f64]) {
        let (fields, medium) = (&self.fields, &self.medium);
        let density = medium.liquid.density;
        let temperature = || if medium.is_thermal() { fields.temperature(site) } else { 0.0 };
        match field {
            Field::Velocity => out.copy_from_slice(&fields.velocity(site).resized::<3>().0),
            Field::Pressure => out[0] = self.pressure(site),
            Field::Temperature => out[0] = temperature(),
            Field::Density => out[0] = density,
            Field::Energy => {
                let velocity = fields.velocity(site);
                out[0] =
                    0.5 * density * velocity.dot(velocity) + medium.heat_capacity * temperature();
            }
            _ => unreachable!("a liquid has no such field"),
        }
    }

    pub(super) fn read_side(
        &self,
        quantity: Quantity,
        patch: usize,
        side: &Side<D>,
        out: &mut [f64],
    ) {
        let (fields, medium) = (&self.fields, &self.medium);
        out[0] = match quantity {
            Quantity::Traction => return out.copy_from_slice(&self.traction(side).0),
            Quantity::Impulse => {
                return out.copy_from_slice(self.impulses.get(side.index).unwrap_or(&[0.0; 4]));
            }
            Quantity::MassFlux if self.boundaries.moves(patch) => 0.0,
            Quantity::MassFlux => {
                medium.liquid.density * fields.faces.column(FLOW)[side.face] / side.area
            }
            Quantity::HeatFlux => fields.heat_flux[side.index],
            Quantity::CellTemperature => side.cell_temperature(&self.geometry.faces, fields),
            Quantity::Conductance => self.boundaries.conductance(side),
            Quantity::HeatCapacity => {
                medium.heat_capacity * self.mesh.geometry.cell_volume[side.cell] / side.area
            }
            _ => unreachable!("an incompressible liquid has no such quantity"),
        };
    }

    /// Adds a step to [`Quantity::Impulse`]. Its last load is what acted throughout it.
    pub(super) fn add_impulse(&mut self, dt: f64) {
        for side in self.driven.iter().flat_map(|&patch| self.boundaries.sides(patch)) {
            let [x, y, z] = self.traction(side).0;
            let sums = self.impulses[side.index].iter_mut();
            sums.zip([x, y, z, 1.0]).for_each(|(sum, rate)| *sum += rate * dt);
        }
    }

    fn traction(&self, side: &Side<D>) -> Vec3 {
        let pressing = side.normal * self.pressure(side.site);
        if side.grips { pressing - self.viscous_stress(side) } else { pressing }.resized()
    }

    /// In pascals.
    fn pressure(&self, site: usize) -> f64 {
        self.medium.liquid.density * self.fields.pressure.column(0)[site]
            + self.medium.weight(self.mesh.site_position(site))
    }

    /// μ (∇U + ∇Uᵀ)·n. The transposed part comes from the velocity along the wall alone, with
    /// continuity; it vanishes on a wall that does not turn or stretch.
    fn viscous_stress(&self, side: &Side<D>) -> Vector<f64, D> {
        let (face, normal) = (self.geometry.faces.at(At::one(side.face)), side.normal);
        let (sites, points) = (&self.fields.sites, &self.fields.points.values);
        let gradient = face.vector_gradient(face.pair(sites, 0), points, 0);
        let along = Tensor(gradient.0.map(|row| row - normal * row.dot(normal)));
        let mut transposed = along.transposed().dot(normal) - normal * along.trace();
        if let Some(curvature) = face.curvature() {
            transposed -= normal * (self.fields.velocity(side.site)[radial::<D>()] * curvature);
        }
        (gradient.dot(normal) + transposed) * self.medium.liquid.viscosity
    }
}
