//! The types of boundary condition, with their keys.

use super::description::CouplingKind;
use super::read::{Read, choice, not_both, section};
use super::values::{Components, Scalar, scalar, vector};
use crate::error::{Located, Origin, Result};
use crate::zone::{FluidBoundary, Heat, Inflow, Pressure, SolidBoundary};

/// An entry under `boundaries`, for one family of models.
pub(super) trait Condition: Read {
    type Boundary: Clone;

    /// What a coupled patch without an entry is.
    const COUPLED: Self::Boundary;

    /// What the axis of an axisymmetric zone is.
    const AXIS: Self::Boundary;

    /// Whether a boundary says what [`Self::AXIS`] does.
    fn suits_axis(boundary: &Self::Boundary) -> bool;

    /// The other patch, if this one is periodic.
    fn partner(&self) -> Option<&Located<String>>;

    /// For an entry that is not periodic.
    fn boundary(&self, dim: usize, origin: &Origin) -> Result<Self::Boundary>;

    /// Whether a coupling of this kind leaves all that the boundary states in force.
    fn survives(boundary: &Self::Boundary, kind: CouplingKind) -> bool;
}

choice! {
    pub(super) enum FluidCondition by "type" is "fluid boundary type" {
        /// A wall that the fluid sticks to; at rest and adiabatic by default.
        "wall" => Wall(WallKeys),
        /// A wall without friction, or a plane of symmetry.
        "slip" => Slip(WallKeys),
        /// A wall that follows a given displacement, and takes the mesh with it.
        "moved" => Moved(MovedWallKeys),
        /// Inflow at a given velocity or total pressure.
        "inlet" => Inlet(InletKeys),
        /// Outflow at a given static or total pressure.
        "outlet" => Outlet(OutletKeys),
        /// Lets waves and flow out. The state beyond it is the initial one unless given.
        "open" => Open(OpenKeys),
        /// Joins this patch to a translated copy of it.
        "periodic" => Periodic(PeriodicKeys),
    }
}

choice! {
    pub(super) enum SolidCondition by "type" is "solid boundary type" {
        /// Held in place.
        "clamped" => Clamped(()),
        /// Free of load.
        "free" => Free(()),
        /// Slides without friction along the patch, as on a plane of symmetry.
        "roller" => Roller(()),
        /// Bears a pressure, a traction or both.
        "load" => Load(LoadKeys),
        /// Follows a given displacement.
        "moved" => Moved(MovedKeys),
        /// Joins this patch to a translated copy of it.
        "periodic" => Periodic(PeriodicKeys),
    }
}

section! {
    pub(super) struct WallKeys {
        ..heat: HeatKeys,
        /// The wall's velocity (m/s). Its normal part acts as a piston's would for small motion.
        velocity: Option<Components>,
    }
}

section! {
    pub(super) struct MovedWallKeys {
        ..heat: HeatKeys,
        /// The wall's displacement (m), a vector; x, y and z are its places at rest.
        displacement: Components,
    }
}

section! {
    pub(super) struct HeatKeys {
        /// The wall's temperature (K).
        temperature: Option<Scalar>,
        /// The heat flux into the zone (W/m²).
        heat_flux: Option<Scalar>,
        /// Heat exchange with surroundings at a given temperature.
        heat_transfer: Option<TransferKeys>,
    }
}

section! {
    pub(super) struct TransferKeys {
        /// The heat transfer coefficient (W/(m² K)).
        coefficient: Scalar,
        /// The temperature of the surroundings (K).
        temperature: Scalar,
    }
}

section! {
    pub(super) struct InletKeys {
        /// The velocity of the inflow (m/s).
        velocity: Option<Components>,
        /// The total pressure (Pa), in place of `velocity`.
        total_pressure: Option<Scalar>,
        /// The temperature of the inflow (K); total if the pressure is.
        temperature: Option<Scalar>,
        /// The static pressure (Pa) of a gas that enters faster than sound.
        pressure: Option<Scalar>,
    }
}

section! {
    pub(super) struct OutletKeys {
        /// The static pressure (Pa).
        pressure: Option<Scalar>,
        /// The total pressure (Pa), in place of `pressure`.
        total_pressure: Option<Scalar>,
    }
}

section! {
    pub(super) struct OpenKeys {
        /// The velocity beyond the patch (m/s).
        velocity: Option<Components>,
        /// The pressure beyond the patch (Pa).
        pressure: Option<Scalar>,
        /// The temperature beyond the patch (K).
        temperature: Option<Scalar>,
    }
}

section! {
    pub(super) struct PeriodicKeys {
        /// The other patch of the pair, which needs no entry of its own.
        with: Located<String>,
    }
}

section! {
    pub(super) struct LoadKeys {
        /// The pressure that pushes on the patch (Pa).
        pressure: Option<Scalar>,
        /// The force per area on the solid (Pa), a vector.
        traction: Option<Components>,
    }
}

section! {
    pub(super) struct MovedKeys {
        /// The patch's displacement (m), a vector.
        displacement: Components,
    }
}

impl Condition for FluidCondition {
    type Boundary = FluidBoundary;

    const COUPLED: FluidBoundary =
        FluidBoundary::Wall { slips: false, velocity: None, heat: Heat::Adiabatic };

    const AXIS: FluidBoundary =
        FluidBoundary::Wall { slips: true, velocity: None, heat: Heat::Adiabatic };

    fn suits_axis(boundary: &FluidBoundary) -> bool {
        matches!(
            boundary,
            FluidBoundary::Wall { slips: true, velocity: None, heat: Heat::Adiabatic }
        )
    }

    fn partner(&self) -> Option<&Located<String>> {
        if let Self::Periodic(keys) = self { Some(&keys.with) } else { None }
    }

    fn boundary(&self, dim: usize, origin: &Origin) -> Result<FluidBoundary> {
        Ok(match self {
            Self::Wall(keys) | Self::Slip(keys) => FluidBoundary::Wall {
                slips: matches!(self, Self::Slip(_)),
                velocity: vector(&keys.velocity, dim)?,
                heat: keys.heat.condition(origin)?,
            },
            Self::Moved(keys) => FluidBoundary::Wall {
                slips: false,
                velocity: Some(keys.displacement.vector(dim)?.rate()),
                heat: keys.heat.condition(origin)?,
            },
            Self::Inlet(keys) => FluidBoundary::Inlet {
                inflow: keys.inflow(dim, origin)?,
                temperature: scalar(&keys.temperature),
                pressure: scalar(&keys.pressure),
            },
            Self::Outlet(keys) => FluidBoundary::Outlet { pressure: keys.pressure(origin)? },
            Self::Open(keys) => FluidBoundary::Open {
                velocity: vector(&keys.velocity, dim)?,
                pressure: scalar(&keys.pressure),
                temperature: scalar(&keys.temperature),
            },
            Self::Periodic(_) => unreachable!("periodic patches become inner faces"),
        })
    }

    fn survives(boundary: &FluidBoundary, kind: CouplingKind) -> bool {
        let FluidBoundary::Wall { velocity, heat, .. } = boundary else { return false };
        match kind {
            CouplingKind::Mechanical => velocity.is_none(),
            CouplingKind::Thermal => matches!(heat, Heat::Adiabatic),
            CouplingKind::Flow => false,
        }
    }
}

impl Condition for SolidCondition {
    type Boundary = SolidBoundary;

    const COUPLED: SolidBoundary =
        SolidBoundary::Load { pressure: None, traction: None, impedance: None };

    const AXIS: SolidBoundary = SolidBoundary::Roller;

    fn suits_axis(boundary: &SolidBoundary) -> bool {
        matches!(boundary, SolidBoundary::Roller)
    }

    fn partner(&self) -> Option<&Located<String>> {
        if let Self::Periodic(keys) = self { Some(&keys.with) } else { None }
    }

    fn boundary(&self, dim: usize, origin: &Origin) -> Result<SolidBoundary> {
        Ok(match self {
            Self::Clamped(()) => SolidBoundary::Clamped,
            Self::Free(()) => Self::COUPLED,
            Self::Roller(()) => SolidBoundary::Roller,
            Self::Load(LoadKeys { pressure: None, traction: None }) => {
                return Err(neither(origin, "load", "pressure", "traction"));
            }
            Self::Load(keys) => SolidBoundary::Load {
                pressure: scalar(&keys.pressure),
                traction: vector(&keys.traction, dim)?,
                impedance: None,
            },
            Self::Moved(keys) => {
                SolidBoundary::Moved { displacement: keys.displacement.vector(dim)? }
            }
            Self::Periodic(_) => unreachable!("periodic patches become inner faces"),
        })
    }

    fn survives(boundary: &SolidBoundary, _: CouplingKind) -> bool {
        matches!(boundary, SolidBoundary::Load { pressure: None, traction: None, .. })
    }
}

impl HeatKeys {
    pub fn condition(&self, origin: &Origin) -> Result<Heat> {
        match (scalar(&self.temperature), scalar(&self.heat_flux), &self.heat_transfer) {
            (None, None, None) => Ok(Heat::Adiabatic),
            (Some(temperature), None, None) => Ok(Heat::Temperature(temperature)),
            (None, Some(flux), None) => Ok(Heat::Flux(flux)),
            (None, None, Some(transfer)) => Ok(Heat::Transfer {
                coefficient: transfer.coefficient.0.clone(),
                temperature: transfer.temperature.0.clone(),
            }),
            (Some(_), Some(_), _) => Err(not_both(origin, "temperature", "heat_flux")),
            (Some(_), ..) => Err(not_both(origin, "temperature", "heat_transfer")),
            (None, ..) => Err(not_both(origin, "heat_flux", "heat_transfer")),
        }
    }
}

impl InletKeys {
    fn inflow(&self, dim: usize, origin: &Origin) -> Result<Inflow> {
        match (vector(&self.velocity, dim)?, scalar(&self.total_pressure)) {
            (Some(velocity), None) => Ok(Inflow::Velocity(velocity)),
            (None, Some(total)) => Ok(Inflow::TotalPressure(total)),
            (Some(_), Some(_)) => Err(not_both(origin, "velocity", "total_pressure")),
            (None, None) => Err(neither(origin, "inlet", "velocity", "total_pressure")),
        }
    }
}

impl OutletKeys {
    fn pressure(&self, origin: &Origin) -> Result<Pressure> {
        match (scalar(&self.pressure), scalar(&self.total_pressure)) {
            (Some(pressure), None) => Ok(Pressure::Static(pressure)),
            (None, Some(total)) => Ok(Pressure::Total(total)),
            (Some(_), Some(_)) => Err(not_both(origin, "pressure", "total_pressure")),
            (None, None) => Err(neither(origin, "outlet", "pressure", "total_pressure")),
        }
    }
}

fn neither(origin: &Origin, kind: &str, first: &str, second: &str) -> crate::Error {
    origin.error(
        format!("this {kind} has neither `{first}` nor `{second}`"),
        format!("give one, as in {{type: {kind}, {first}: ...}}"),
    )
}
