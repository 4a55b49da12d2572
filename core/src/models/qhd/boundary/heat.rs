//! Temperature and heat on the boundary.

use super::{Boundaries, Patch, Side, Warmth};
use crate::fv::Faces;
use crate::models::qhd::fields::{FLOW, Fields};
use crate::models::wall_heat::{HeatLaw, WallHeat};
use crate::zone::Context;

impl<const D: usize> Side<D> {
    /// The temperature that conduction to the face starts from (K).
    #[inline]
    pub fn cell_temperature(&self, faces: &Faces<D>, fields: &Fields<D>) -> f64 {
        fields.datum + self.behind::<1>(faces, fields, D)[0]
    }
}

impl<const D: usize> Boundaries<D> {
    pub fn update_warmth(&mut self, context: Context, time: f64) {
        for patch in &mut self.patches {
            match &mut patch.warmth {
                Warmth::Wall(heat) => heat.update(context, time),
                Warmth::Entering { temperature, .. } => temperature.update(context, time),
                Warmth::None | Warmth::Leaving => {}
            }
        }
    }

    /// All that the case names, at time 0.
    pub fn given_temperatures(&self) -> impl Iterator<Item = f64> {
        self.each().filter_map(|(patch, place, _)| match &patch.warmth {
            Warmth::Wall(
                WallHeat::Temperature(given) | WallHeat::Transfer { temperature: given, .. },
            ) => Some(given.scalar(place)),
            Warmth::Entering { temperature, .. } => Some(temperature.sampled.scalar(place)),
            _ => None,
        })
    }

    /// W/(m² K).
    #[inline]
    pub fn conductance(&self, side: &Side<D>) -> f64 {
        self.medium.diffusivity * self.medium.heat_capacity / side.distance
    }

    #[inline]
    fn law(&self, patch: &Patch, place: usize, side: &Side<D>) -> HeatLaw {
        let conductance = self.conductance(side);
        match &patch.warmth {
            Warmth::Wall(heat) => heat.law(place, conductance),
            Warmth::Entering { temperature, conducts: true } => {
                HeatLaw { conductance, temperature: temperature.sampled.scalar(place), supply: 0.0 }
            }
            _ => HeatLaw::default(),
        }
    }

    /// Sets the fluxes of temperature, and their account in `heat_flux`. What a wall's own motion
    /// sweeps along is at the cell's temperature, and is no heat that the wall gives or takes.
    pub fn set_heat_fluxes(&self, faces: &Faces<D>, fields: &mut Fields<D>) {
        let capacity = self.medium.heat_capacity;
        self.each().for_each(|(patch, place, side)| {
            let behind = side.cell_temperature(faces, fields);
            let conducted = self.law(patch, place, side).flux(behind);
            let flow = fields.relative_flow(side.face);
            let carried = match &patch.warmth {
                Warmth::Entering { temperature, .. } if flow < 0.0 => {
                    temperature.sampled.scalar(place)
                }
                _ => behind,
            };
            fields.fluxes.column_mut(D)[side.face] =
                flow * (carried - fields.datum) + conducted * side.area / capacity;
            fields.heat_flux[side.index] = match patch.warmth {
                Warmth::Wall(_) => conducted,
                _ => conducted + capacity * carried * flow / side.area,
            };
        });
    }

    /// Each face's conductance (m) for the temperature.
    pub fn conduction(&self, out: &mut [f64]) {
        let conductivity = self.medium.diffusivity * self.medium.heat_capacity;
        self.each().for_each(|(patch, place, side)| {
            out[side.index] = self.law(patch, place, side).conductance * side.area / conductivity;
        });
    }

    /// Adds to the account what implicit conduction made of the cells' change.
    pub fn add_implicit_heat(&self, fields: &mut Fields<D>, theta: f64) {
        self.each().for_each(|(patch, place, side)| {
            let change = theta * fields.change.column(D)[side.cell];
            fields.heat_flux[side.index] += self.law(patch, place, side).conductance * change;
        });
    }

    pub fn set_temperatures(&self, faces: &Faces<D>, fields: &mut Fields<D>) {
        self.each().for_each(|(patch, place, side)| {
            let behind = side.cell_temperature(faces, fields);
            let temperature = match &patch.warmth {
                Warmth::Wall(heat) => heat.face(place, behind, self.conductance(side)).temperature,
                Warmth::Entering { temperature, conducts }
                    if *conducts || fields.faces.column(FLOW)[side.face] < 0.0 =>
                {
                    temperature.sampled.scalar(place)
                }
                _ => behind,
            };
            fields.sites.column_mut(D)[side.site] = temperature - fields.datum;
        });
    }
}
