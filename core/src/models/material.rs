//! What zones are made of, in SI units.

/// An ideal gas with constant properties.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gas {
    pub gamma: f64,
    pub gas_constant: f64,
    pub viscosity: f64,
    pub prandtl: f64,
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

/// A linear, isotropic elastic solid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solid {
    pub density: f64,
    pub young: f64,
    pub poisson: f64,
}
