//! The boundary values that a partner may set.

use super::{FluidBoundary, Heat, Inflow, Pressure, Quantity, SolidBoundary};
use crate::error::Located;
use crate::value::Value;

/// Vectors have three components, whatever the mesh's dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Velocity,
    /// Makes an inlet of a coupled patch.
    Inflow,
    /// Makes a coupled patch open, and precedes its pressure and temperature.
    VelocityBeyond,
    Displacement,
    Traction,
    Pressure,
    Impedance,
    Temperature,
    HeatFlux,
    /// Follows or precedes `TransferCoefficient`; the two together make one condition.
    SinkTemperature,
    TransferCoefficient,
    GasBeyond,
    /// Follows `GasBeyond`.
    GasFlux,
}

impl Role {
    pub fn width(self) -> usize {
        match self {
            Self::Velocity | Self::Inflow | Self::VelocityBeyond => 3,
            Self::Displacement | Self::Traction => 3,
            Self::GasBeyond => Quantity::GasState.width(),
            Self::GasFlux => Quantity::GasFlux.width(),
            _ => 1,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Velocity => "velocity",
            Self::Displacement => "displacement",
            Self::Traction | Self::Impedance => "load",
            Self::Pressure => "pressure",
            Self::Temperature | Self::SinkTemperature => "temperature",
            Self::HeatFlux => "heat flux",
            Self::TransferCoefficient => "heat transfer coefficient",
            Self::Inflow | Self::VelocityBeyond | Self::GasBeyond | Self::GasFlux => "flow",
        }
    }
}

/// A zone's boundary conditions, one for each patch.
pub(crate) enum Boundaries<'a> {
    Fluid(&'a mut [Located<FluidBoundary>]),
    Solid(&'a mut [Located<SolidBoundary>]),
    Conduction(&'a mut [Located<Heat>]),
}

impl Boundaries<'_> {
    pub fn is_solid(&self) -> bool {
        matches!(self, Self::Solid(_))
    }

    pub fn is_conduction(&self) -> bool {
        matches!(self, Self::Conduction(_))
    }

    /// Whether the case gives a fluid's pressure on some patch, so that any flow can leave there.
    pub fn has_own_pressure(&self) -> bool {
        let Self::Fluid(boundaries) = self else { return false };
        boundaries.iter().any(|boundary| match &boundary.value {
            FluidBoundary::Open { velocity, .. } => !velocity.as_ref().is_some_and(Value::is_fed),
            FluidBoundary::Inlet { inflow, .. } => matches!(inflow, Inflow::TotalPressure(_)),
            other => matches!(other, FluidBoundary::Outlet { .. }),
        })
    }

    /// Puts a partner's value in its role. Returns false if the patch has no room for it.
    pub fn feed(&mut self, patch: usize, role: Role, value: Value) -> bool {
        match self {
            Self::Fluid(boundaries) => feed_fluid(&mut boundaries[patch].value, role, value),
            Self::Solid(boundaries) => feed_solid(&mut boundaries[patch].value, role, value),
            Self::Conduction(boundaries) => feed_heat(&mut boundaries[patch].value, role, value),
        }
    }
}

fn feed_fluid(boundary: &mut FluidBoundary, role: Role, value: Value) -> bool {
    use FluidBoundary::{Inlet, Joined, Open, Outlet, Wall};
    match (role, &mut *boundary) {
        (Role::Velocity, Wall { velocity: place @ None, .. })
        | (Role::Temperature, Inlet { temperature: place @ None, .. })
        | (Role::GasFlux, Joined { flux: place @ None, .. }) => *place = Some(value),
        // These entries cannot be written without the value, so the partner's replaces it.
        (Role::Velocity, Inlet { inflow: Inflow::Velocity(place), .. })
        | (Role::Temperature, Inlet { temperature: Some(place), .. })
        | (Role::Pressure, Outlet { pressure: Pressure::Static(place) })
            if !place.is_fed() =>
        {
            *place = value;
        }
        (Role::Pressure, Wall { velocity: None, heat: Heat::Adiabatic, .. }) => {
            *boundary = Outlet { pressure: Pressure::Static(value) };
        }
        (Role::GasBeyond, Wall { velocity: None, heat: Heat::Adiabatic, .. }) => {
            *boundary = Joined { beyond: value, flux: None };
        }
        (Role::Inflow, Wall { velocity: None, heat: Heat::Adiabatic, .. }) => {
            *boundary =
                Inlet { inflow: Inflow::Velocity(value), temperature: None, pressure: None };
        }
        (Role::VelocityBeyond, Wall { velocity: None, heat: Heat::Adiabatic, .. }) => {
            *boundary = Open { velocity: Some(value), pressure: None, temperature: None };
        }
        (Role::Pressure, Open { velocity: Some(velocity), pressure: place @ None, .. })
        | (Role::Temperature, Open { velocity: Some(velocity), temperature: place @ None, .. })
            if velocity.is_fed() =>
        {
            *place = Some(value);
        }
        (_, Wall { heat, .. }) => return feed_heat(heat, role, value),
        _ => return false,
    }
    true
}

fn feed_heat(heat: &mut Heat, role: Role, value: Value) -> bool {
    match (role, &mut *heat) {
        (Role::Temperature, Heat::Adiabatic) => *heat = Heat::Temperature(value),
        (Role::HeatFlux, Heat::Adiabatic) => *heat = Heat::Flux(value),
        (Role::SinkTemperature | Role::TransferCoefficient, Heat::Adiabatic) => {
            *heat = Heat::Transfer { coefficient: value.clone(), temperature: value };
        }
        (Role::SinkTemperature, Heat::Transfer { temperature: place, .. })
        | (Role::TransferCoefficient, Heat::Transfer { coefficient: place, .. }) => *place = value,
        _ => return false,
    }
    true
}

fn feed_solid(boundary: &mut SolidBoundary, role: Role, value: Value) -> bool {
    use SolidBoundary::{Load, Moved};
    match (role, &mut *boundary) {
        (Role::Traction, Load { traction: place @ None, .. })
        | (Role::Pressure, Load { pressure: place @ None, .. })
        | (Role::Impedance, Load { impedance: place @ None, .. }) => *place = Some(value),
        (Role::Displacement, Load { pressure: None, traction: None, impedance: None }) => {
            *boundary = Moved { displacement: value };
        }
        _ => return false,
    }
    true
}
