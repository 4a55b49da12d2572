//! The fluid's properties, in the terms of the unknowns.

use crate::algebra::Vec3;
use crate::models::material::{DensityLaw, Fluid};

pub(super) struct Medium {
    pub fluid: Fluid,
    /// Temperatures are kept as their excess over this (K), which keeps their digits.
    pub datum: f64,
    /// ρ₀.
    pub density: f64,
    pub gravity: Vec3,
    /// At each site, what the true pressure has beyond the unknown one (Pa).
    pub base: Vec<f64>,
}

impl DensityLaw {
    /// The density that has mass, from the absolute pressure and temperature.
    #[inline]
    pub(super) fn at(&self, pressure: f64, temperature: f64) -> f64 {
        match self {
            Self::PerfectGas { gas_constant } => pressure / (gas_constant * temperature),
            Self::Polynomial(terms) => terms.iter().rfold(0.0, |sum, a| sum * temperature + a),
            Self::Boussinesq { density, .. } => *density,
        }
    }
}

impl Medium {
    #[inline]
    pub fn is_thermal(&self) -> bool {
        self.fluid.heat_capacity > 0.0
    }

    /// Only a perfect gas trades heat with motion, pressure and height.
    #[inline]
    pub fn gas_constant(&self) -> Option<f64> {
        match self.fluid.density {
            DensityLaw::PerfectGas { gas_constant } => Some(gas_constant),
            _ => None,
        }
    }

    #[inline]
    pub fn is_gas(&self) -> bool {
        self.gas_constant().is_some()
    }

    pub fn is_boussinesq(&self) -> bool {
        matches!(self.fluid.density, DensityLaw::Boussinesq { .. })
    }

    /// −(∂ρ/∂T)/ρ of the density that has weight (1/K).
    #[inline]
    pub fn expansion(&self, excess: f64) -> f64 {
        let temperature = self.datum + excess;
        match &self.fluid.density {
            DensityLaw::PerfectGas { .. } => temperature.recip(),
            DensityLaw::Polynomial(terms) => {
                let horner =
                    |(value, slope), a| (value * temperature + a, slope * temperature + value);
                let (value, slope): (f64, f64) = terms.iter().rfold((0.0, 0.0), horner);
                -slope / value
            }
            DensityLaw::Boussinesq { expansion, .. } => *expansion,
        }
    }

    /// By Sutherland's law, if there is one.
    #[inline]
    pub fn viscosity(&self, excess: f64) -> f64 {
        let Some([given, constant]) = self.fluid.sutherland else { return self.fluid.viscosity };
        let temperature = self.datum + excess;
        let ratio = temperature / given;
        self.fluid.viscosity * ratio * ratio.sqrt() * (given + constant) / (temperature + constant)
    }

    /// The mean, less ρ₀, of the density that has weight on the line between two sites. It is exact
    /// for a fluid at rest whose temperature is linear there, whatever the line's direction.
    #[inline(always)]
    pub fn heaviness(&self, sites: [usize; 2], pressure: &[f64], excess: &[f64]) -> f64 {
        let [a, b] = [excess[sites[0]], excess[sites[1]]];
        let middle = self.datum + 0.5 * (a + b);
        match &self.fluid.density {
            DensityLaw::PerfectGas { gas_constant } => {
                let absolute = |site: usize| self.base[site] + pressure[site];
                let (p, q) = (absolute(sites[0]), absolute(sites[1]));
                let (pressure, temperature) =
                    (logarithmic_mean(0.5 * (p + q), p - q), logarithmic_mean(middle, a - b));
                pressure / (gas_constant * temperature) - self.density
            }
            law @ DensityLaw::Polynomial(_) => {
                // Gauss's rule with three points.
                let reach = 0.15f64.sqrt() * (a - b);
                let sides = law.at(0.0, middle - reach) + law.at(0.0, middle + reach);
                (5.0 * sides + 8.0 * law.at(0.0, middle)) / 18.0 - self.density
            }
            DensityLaw::Boussinesq { density, expansion, reference_temperature } => {
                -density * expansion * (0.5 * (a + b) + (self.datum - reference_temperature))
            }
        }
    }
}

/// (a − b) / ln(a/b), from the mean of a and b and their difference.
#[inline(always)]
fn logarithmic_mean(mean: f64, difference: f64) -> f64 {
    let half = 0.5 * difference / mean;
    match half * half {
        u @ ..1e-3 => mean * (1.0 - u * (1.0 / 3.0 + u * (4.0 / 45.0 + u * (44.0 / 945.0)))),
        _ => mean * half / half.atanh(),
    }
}
