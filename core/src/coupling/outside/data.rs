//! The data that an interface can carry, named as in preCICE's tutorials.

/// One entry of an interface's `read` or `write`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Data {
    /// As the outside code knows it.
    pub name: String,
    pub quantity: Datum,
    /// Reverses the sign.
    pub flip_normal: bool,
}

impl Data {
    pub(super) fn sign(&self) -> f64 {
        if self.flip_normal { -1.0 } else { 1.0 }
    }
}

/// What a piece of interface data means. A load acts on the reader, and a heat flux runs from
/// the writer to the reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datum {
    /// The whole load at a vertex.
    Force,
    /// The load per area, as a vector.
    Stress,
    Pressure,
    /// From the undeformed shape.
    Displacement,
    /// Over one exchange.
    DisplacementDelta,
    Velocity,
    Temperature,
    HeatFlux,
    /// The writer's temperature just behind the interface.
    SinkTemperature,
    /// The conductance from there to the interface.
    HeatTransferCoefficient,
}

impl Datum {
    pub(crate) const ALL: [Self; 10] = [
        Self::Force,
        Self::Stress,
        Self::Pressure,
        Self::Displacement,
        Self::DisplacementDelta,
        Self::Velocity,
        Self::Temperature,
        Self::HeatFlux,
        Self::SinkTemperature,
        Self::HeatTransferCoefficient,
    ];

    pub fn name(self) -> &'static str {
        self.name_and_unit().0
    }

    /// In SI, as FMI spells it.
    pub fn unit(self) -> &'static str {
        self.name_and_unit().1
    }

    pub fn is_vector(self) -> bool {
        use Datum::{Displacement, DisplacementDelta, Force, Stress, Velocity};
        matches!(self, Force | Stress | Displacement | DisplacementDelta | Velocity)
    }

    pub(crate) fn is_thermal(self) -> bool {
        !self.is_vector() && self != Self::Pressure
    }

    /// How many numbers a zone has for it at a face.
    pub(super) fn width(self) -> usize {
        if self.is_vector() { 3 } else { 1 }
    }

    fn name_and_unit(self) -> (&'static str, &'static str) {
        match self {
            Self::Force => ("Force", "N"),
            Self::Stress => ("Stress", "Pa"),
            Self::Pressure => ("Pressure", "Pa"),
            Self::Displacement => ("Displacement", "m"),
            Self::DisplacementDelta => ("DisplacementDelta", "m"),
            Self::Velocity => ("Velocity", "m/s"),
            Self::Temperature => ("Temperature", "K"),
            Self::HeatFlux => ("Heat-Flux", "W/m2"),
            Self::SinkTemperature => ("Sink-Temperature", "K"),
            Self::HeatTransferCoefficient => ("Heat-Transfer-Coefficient", "W/(m2.K)"),
        }
    }
}
