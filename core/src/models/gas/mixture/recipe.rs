//! A composition of the case, as mass fractions at a range of sites.

use crate::error::Result;
use crate::mesh::Mesh;
use crate::models::species::{Composition, MixtureSettings, Species};
use crate::value::Surroundings;
use crate::zone::{Context, Sampled};
use std::ops::Range;

/// Fractions from a handbook sum to 1 about this well.
const TOLERANCE: f64 = 1e-3;

pub(in crate::models::gas) struct Recipe {
    fractions: Vec<Option<Sampled>>,
    /// The species that makes up the rest.
    rest: Option<usize>,
    by_moles: bool,
}

impl Recipe {
    pub fn new(
        (composition, settings): (&Composition, &MixtureSettings),
        mesh: &Mesh,
        sites: Range<usize>,
        surroundings: &Surroundings,
    ) -> Result<Self> {
        let Composition { fractions, origin } = composition;
        let sample = |value| Sampled::new(value, mesh, sites.clone(), surroundings);
        let fractions = fractions.iter().map(|value| value.as_ref().map(sample).transpose());
        let fractions = fractions.collect::<Result<Vec<_>>>()?;
        let mut missing = (0..fractions.len()).filter(|&k| fractions[k].is_none());
        let rest = missing.next().filter(|_| missing.next().is_none());
        for (place, site) in sites.enumerate() {
            let given = || fractions.iter().flatten().map(|fraction| fraction.scalar(place));
            let (least, sum) = (given().fold(0.0, f64::min), given().sum::<f64>());
            let problem = match () {
                () if least < -f64::EPSILON => format!("a fraction is {least}"),
                () if sum > 1.0 + TOLERANCE || rest.is_none() && sum < 1.0 - TOLERANCE => {
                    format!("the fractions sum to {sum:.4}")
                }
                () => continue,
            };
            return Err(origin.error(
                format!("{problem} at {}", mesh.site_position(site).describe(mesh.dim)),
                "give fractions that sum to 1, or all but one, which then makes up the rest",
            ));
        }
        Ok(Self { fractions, rest, by_moles: settings.by_moles })
    }

    /// Keeps the values that it has at time 0.
    pub fn held(self) -> Self {
        let fractions = self.fractions.into_iter().map(|it| it.map(Sampled::held)).collect();
        Self { fractions, ..self }
    }

    pub fn update(&mut self, context: Context, time: f64) {
        self.fractions.iter_mut().flatten().for_each(|value| value.update(context, time));
    }

    pub fn write(&self, place: usize, species: &[Species], out: &mut [f64]) {
        for (out, fraction) in out.iter_mut().zip(&self.fractions) {
            *out = fraction.as_ref().map_or(0.0, |fraction| fraction.scalar(place).max(0.0));
        }
        if let Some(rest) = self.rest {
            out[rest] = (1.0 - out.iter().sum::<f64>()).max(0.0);
        }
        if self.by_moles {
            out.iter_mut().zip(species).for_each(|(out, species)| *out /= species.gas_constant);
        }
        let sum: f64 = out.iter().sum();
        out.iter_mut().for_each(|out| *out /= sum);
    }
}
