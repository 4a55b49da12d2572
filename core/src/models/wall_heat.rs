//! The thermal condition of a patch, for any model that conducts heat.
//!
//! A face's `conductance` is k/d (W/(m² K)): the conductivity over the distance from the cell's
//! centre to the face. It may be zero.

use crate::error::Result;
use crate::mesh::Mesh;
use crate::value::Surroundings;
use crate::zone::{Context, Heat, Sampled};

/// Its places are counted from 0 along the patch.
pub(crate) enum WallHeat {
    Adiabatic,
    Temperature(Sampled),
    Flux(Sampled),
    Transfer { coefficient: Sampled, temperature: Sampled },
}

/// The heat flux out through a face, as a linear function of the cell's temperature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct HeatLaw {
    /// The flux's slope (W/(m² K)): what an implicit solver adds to its diagonal.
    pub conductance: f64,
    pub temperature: f64,
    /// Into the zone (W/m²).
    pub supply: f64,
}

impl HeatLaw {
    /// Out of the zone (W/m²).
    #[inline]
    pub fn flux(self, cell_temperature: f64) -> f64 {
        self.conductance * (cell_temperature - self.temperature) - self.supply
    }
}

/// What a wall does at one face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FaceHeat {
    pub temperature: f64,
    /// Out of the zone (W/m²).
    pub flux: f64,
}

impl WallHeat {
    /// As [`Sampled::follow`].
    pub fn follow(&mut self, mesh: &Mesh, patch: usize) {
        match self {
            Self::Adiabatic => {}
            Self::Temperature(value) | Self::Flux(value) => value.follow(mesh, patch),
            Self::Transfer { coefficient, temperature } => {
                coefficient.follow(mesh, patch);
                temperature.follow(mesh, patch);
            }
        }
    }

    /// The condition at time 0.
    pub fn new(
        heat: &Heat,
        mesh: &Mesh,
        patch: usize,
        surroundings: &Surroundings,
    ) -> Result<Self> {
        let sample = |value| Sampled::on_patch(value, mesh, patch, surroundings);
        Ok(match heat {
            Heat::Adiabatic => Self::Adiabatic,
            Heat::Temperature(temperature) => Self::Temperature(sample(temperature)?),
            Heat::Flux(flux) => Self::Flux(sample(flux)?),
            Heat::Transfer { coefficient: given, temperature } => {
                let coefficient = sample(given)?;
                let mut places = 0..mesh.patches[patch].faces.len();
                if places.any(|place| coefficient.scalar(place) < 0.0) {
                    return Err(given.origin.error(
                        "the heat transfer coefficient is negative",
                        "give a coefficient of zero or more, in W/(m² K)",
                    ));
                }
                Self::Transfer { coefficient, temperature: sample(temperature)? }
            }
        })
    }

    /// Brings the values to `time`, which lies within the step that `context` begins.
    pub fn update(&mut self, context: Context, time: f64) {
        match self {
            Self::Adiabatic => {}
            Self::Temperature(value) | Self::Flux(value) => value.update(context, time),
            Self::Transfer { coefficient, temperature } => {
                coefficient.update(context, time);
                temperature.update(context, time);
            }
        }
    }

    #[inline]
    pub fn law(&self, place: usize, conductance: f64) -> HeatLaw {
        match self {
            Self::Adiabatic => HeatLaw::default(),
            Self::Temperature(temperature) => {
                HeatLaw { conductance, temperature: temperature.scalar(place), supply: 0.0 }
            }
            Self::Flux(flux) => HeatLaw { supply: flux.scalar(place), ..HeatLaw::default() },
            Self::Transfer { coefficient, temperature } => {
                let outer = coefficient.scalar(place);
                let in_series =
                    if outer > 0.0 { outer * conductance / (outer + conductance) } else { 0.0 };
                HeatLaw {
                    conductance: in_series,
                    temperature: temperature.scalar(place),
                    supply: 0.0,
                }
            }
        }
    }

    /// Where nothing conducts, a given flux still enters, and its face is as warm as the cell.
    #[inline]
    pub fn face(&self, place: usize, cell_temperature: f64, conductance: f64) -> FaceHeat {
        let law = self.law(place, conductance);
        let flux = law.flux(cell_temperature);
        let temperature = match self {
            Self::Temperature(_) => law.temperature,
            _ if conductance > 0.0 => cell_temperature - flux / conductance,
            _ => cell_temperature,
        };
        FaceHeat { temperature, flux }
    }
}
