//! The names of what can be read from a zone.

/// A value at every site, in SI units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Velocity,
    Pressure,
    Temperature,
    Density,
    Displacement,
    /// Positive in tension, in the order xx, yy, zz, xy, yz, xz.
    Stress,
    /// Total energy per volume.
    Energy,
}

impl Field {
    pub const ALL: [Self; 7] = [
        Self::Velocity,
        Self::Pressure,
        Self::Temperature,
        Self::Density,
        Self::Displacement,
        Self::Stress,
        Self::Energy,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Velocity => "velocity",
            Self::Pressure => "pressure",
            Self::Temperature => "temperature",
            Self::Density => "density",
            Self::Displacement => "displacement",
            Self::Stress => "stress",
            Self::Energy => "energy",
        }
    }

    /// How many numbers a value has, whatever the mesh's dimension.
    pub fn width(self) -> usize {
        match self {
            Self::Velocity | Self::Displacement => 3,
            Self::Stress => 6,
            _ => 1,
        }
    }
}

/// A value on each face of a patch. Fluxes are per area, positive out of the zone, and the very
/// ones that the last step applied, so that their sums over time balance the zone's contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// The force per area that the zone exerts on the far side now (Pa).
    Traction,
    /// How much the normal traction falls as the face moves outward faster (Pa s/m).
    Impedance,
    MassFlux,
    /// Conducted heat, and on an open face also the enthalpy that the flow carries (W/m²).
    HeatFlux,
    /// T_c in: conducted flux = conductance · (T_c − face temperature).
    CellTemperature,
    /// W/(m² K).
    Conductance,
    /// The heat capacity of the cell behind the face, over the face's area (J/(m² K)).
    HeatCapacity,
    /// The density, velocity and pressure of the cell behind the face, then the distance from
    /// the face to that cell's centre.
    GasState,
    /// The fluxes of mass, momentum and total energy.
    GasFlux,
}

impl Quantity {
    pub fn width(self) -> usize {
        match self {
            Self::Traction => 3,
            Self::GasState => 6,
            Self::GasFlux => 5,
            _ => 1,
        }
    }
}
