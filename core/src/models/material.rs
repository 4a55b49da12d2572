//! What zones are made of, in SI units.

use crate::algebra::{Real, Vec3, Vector};

/// An ideal gas with constant properties.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gas {
    pub gamma: f64,
    pub gas_constant: f64,
    pub viscosity: f64,
    pub prandtl: f64,
}

impl Gas {
    /// At constant volume (J/(kg K)).
    pub fn heat_capacity(&self) -> f64 {
        self.gas_constant / (self.gamma - 1.0)
    }

    /// W/(m K).
    pub fn conductivity(&self) -> f64 {
        self.viscosity * self.gamma * self.heat_capacity() / self.prandtl
    }

    /// Internal energy per volume, over pressure.
    #[inline(always)]
    pub fn energy_per_pressure(&self) -> f64 {
        1.0 / (self.gamma - 1.0)
    }

    #[inline(always)]
    pub fn sound_speed<R: Real>(&self, density: R, pressure: R) -> R {
        (pressure * self.gamma / density).sqrt()
    }

    #[inline]
    pub fn temperature(&self, density: f64, pressure: f64) -> f64 {
        pressure / (density * self.gas_constant)
    }

    #[inline]
    pub fn density(&self, pressure: f64, temperature: f64) -> f64 {
        pressure / (temperature * self.gas_constant)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Liquid {
    pub density: f64,
    pub viscosity: f64,
    /// Present if the liquid carries temperature.
    pub thermal: Option<Thermal>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Thermal {
    pub prandtl: f64,
    pub heat_capacity: f64,
    /// The body force per mass is −expansion · (T − reference_temperature) · g.
    pub expansion: f64,
    pub reference_temperature: f64,
}

impl Liquid {
    /// W/(m K); zero if the liquid carries no temperature.
    pub fn conductivity(&self) -> f64 {
        self.thermal.map_or(0.0, |heat| self.viscosity * heat.heat_capacity / heat.prandtl)
    }

    /// The pressure that the liquid's weight, at the reference density, adds at a position.
    /// It is zero on the `level`, and everywhere if there is none.
    pub fn hydrostatic_pressure(&self, gravity: Vec3, level: Option<Vec3>, position: Vec3) -> f64 {
        level.map_or(0.0, |level| self.density * gravity.dot(position - level))
    }
}

impl Thermal {
    /// The body force per mass on liquid that is `excess` warmer than the reference.
    #[inline(always)]
    pub fn buoyancy<R: Real, const D: usize>(
        &self,
        excess: R,
        gravity: Vector<f64, D>,
    ) -> Vector<R, D> {
        Vector::splat(gravity * -self.expansion) * excess
    }
}

/// A fluid whose density, or at least whose weight, varies with its temperature.
#[derive(Clone, Debug)]
pub(crate) struct Fluid {
    pub density: DensityLaw,
    /// At constant pressure; zero if it carries no temperature.
    pub heat_capacity: f64,
    pub viscosity: f64,
    /// For Sutherland's law: the temperature at which it has that viscosity, and the constant.
    pub sutherland: Option<[f64; 2]>,
    pub prandtl: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum DensityLaw {
    PerfectGas {
        gas_constant: f64,
    },
    /// The coefficients of 1, T, T² and so on.
    Polynomial(Vec<f64>),
    /// As a [`Liquid`].
    Boussinesq {
        density: f64,
        expansion: f64,
        reference_temperature: f64,
    },
}

impl From<Liquid> for Fluid {
    fn from(Liquid { density, viscosity, thermal }: Liquid) -> Self {
        let none = Thermal {
            prandtl: 1.0,
            heat_capacity: 0.0,
            expansion: 0.0,
            reference_temperature: 0.0,
        };
        let Thermal { prandtl, heat_capacity, expansion, reference_temperature } =
            thermal.unwrap_or(none);
        let density = DensityLaw::Boussinesq { density, expansion, reference_temperature };
        Self { density, heat_capacity, viscosity, sutherland: None, prandtl }
    }
}

/// A linear, isotropic elastic solid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solid {
    pub density: f64,
    pub young: f64,
    pub poisson: f64,
}

impl Solid {
    /// Lamé's first constant λ (Pa).
    pub fn lame(&self) -> f64 {
        self.young * self.poisson / ((1.0 + self.poisson) * (1.0 - 2.0 * self.poisson))
    }

    /// Lamé's second constant μ (Pa).
    pub fn shear_modulus(&self) -> f64 {
        self.young / (2.0 * (1.0 + self.poisson))
    }

    pub fn pressure_wave_speed(&self) -> f64 {
        ((self.lame() + 2.0 * self.shear_modulus()) / self.density).sqrt()
    }

    pub fn shear_wave_speed(&self) -> f64 {
        (self.shear_modulus() / self.density).sqrt()
    }
}
