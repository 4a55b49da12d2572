//! The liquid's boundary conditions: each, with the invariant α = p + ρc u·n that reaches a face,
//! gives the face's state.

use super::medium::{Medium, State};
use crate::algebra::Vector;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::models::wall_heat::WallHeat;
use crate::value::{Surroundings, Value};
use crate::zone::{Context, FluidBoundary, Heat, Inflow, Initial, Pressure, Sampled};

pub(super) struct Condition {
    kind: Kind,
    velocity: Option<Sampled>,
    /// With the liquid's weight, if the zone counts it.
    pressure: Option<Sampled>,
    /// Of liquid that flows in.
    temperature: Option<Sampled>,
    pub heat: WallHeat,
    /// Whether the end of one step and the start of the next may have different values.
    pub may_jump: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    NoSlip,
    Slip,
    Inlet,
    /// An inlet with a total pressure, which is static for any outflow.
    Reservoir,
    StaticOutlet,
    TotalOutlet,
    Open,
}

/// What a face brings to its condition.
#[derive(Clone, Copy)]
pub(super) struct Arrival<const D: usize> {
    pub place: usize,
    pub normal: Vector<f64, D>,
    pub hydrostatic: f64,
    pub invariant: f64,
    /// Of a wall that moves the mesh: the volume that it sweeps is what the liquid must follow.
    pub speed: Option<f64>,
    pub cell: State<f64, D>,
}

impl Condition {
    pub fn new(
        given: &FluidBoundary,
        initial: &Initial,
        medium: &Medium,
        (mesh, patch): (&Mesh, usize),
        surroundings: &Surroundings,
    ) -> Result<Self> {
        let mut heat = Heat::Adiabatic;
        let mut may_jump = false;
        let mut sample = |value: Option<&Value>| {
            may_jump |= value.is_some_and(Value::varies_in_time);
            value.map(|value| Sampled::on_patch(value, mesh, patch, surroundings)).transpose()
        };
        // An initial value stays as it was at time 0.
        let mut given_or_initial = |given: &Option<Value>, initial: &Option<Value>| match given {
            Some(given) => sample(Some(given)),
            None => (initial.as_ref())
                .map(|value| Ok(Sampled::on_patch(value, mesh, patch, surroundings)?.held()))
                .transpose(),
        };
        let (kind, velocity, pressure, temperature) = match given {
            FluidBoundary::Wall { slips, velocity, heat: given } => {
                heat = given.clone();
                let sticks = !slips && medium.viscosity > 0.0;
                let kind = if sticks { Kind::NoSlip } else { Kind::Slip };
                (kind, sample(velocity.as_ref())?, None, None)
            }
            FluidBoundary::Inlet { pressure: Some(pressure), .. } => {
                return Err(pressure.origin.error(
                    "an inlet's `pressure` is for supersonic inflow, which a liquid never has",
                    "remove it, or give `total_pressure` in place of `velocity`",
                ));
            }
            FluidBoundary::Inlet { inflow, temperature, .. } => {
                heat = temperature.clone().map_or(Heat::Adiabatic, Heat::Temperature);
                let temperature = given_or_initial(temperature, &initial.temperature)?;
                match inflow {
                    Inflow::Velocity(value) => {
                        (Kind::Inlet, sample(Some(value))?, None, temperature)
                    }
                    Inflow::TotalPressure(value) => {
                        (Kind::Reservoir, None, sample(Some(value))?, temperature)
                    }
                }
            }
            FluidBoundary::Outlet { pressure } => {
                let (kind, value) = match pressure {
                    Pressure::Static(value) => (Kind::StaticOutlet, value),
                    Pressure::Total(value) => (Kind::TotalOutlet, value),
                };
                (kind, None, sample(Some(value))?, None)
            }
            FluidBoundary::Open { velocity, pressure, temperature } => (
                Kind::Open,
                given_or_initial(velocity, &initial.velocity)?,
                given_or_initial(pressure, &initial.pressure)?,
                given_or_initial(temperature, &initial.temperature)?,
            ),
            FluidBoundary::Joined { beyond, .. } => {
                return Err(beyond.origin.error(
                    "a `flow` coupling joins gases, and this zone is a liquid",
                    "mesh both parts as one zone",
                ));
            }
        };
        may_jump |= !matches!(heat, Heat::Adiabatic) || given.moves_mesh(surroundings);
        let heat = WallHeat::new(&heat, mesh, patch, surroundings)?;
        Ok(Self { kind, velocity, pressure, temperature, heat, may_jump })
    }

    pub fn is_wall(&self) -> bool {
        matches!(self.kind, Kind::NoSlip | Kind::Slip)
    }

    /// Brings the values to `time`, which lies within the step that `context` begins.
    pub fn update(&mut self, context: Context, time: f64) {
        let values = [&mut self.velocity, &mut self.pressure, &mut self.temperature];
        values.into_iter().flatten().for_each(|value| value.update(context, time));
        self.heat.update(context, time);
    }

    /// The part of the difference between the velocities of a face and its cell that has friction.
    #[inline(always)]
    pub fn rubbing<const D: usize>(
        &self,
        difference: Vector<f64, D>,
        normal: Vector<f64, D>,
    ) -> Vector<f64, D> {
        match self.kind {
            Kind::NoSlip | Kind::Inlet => difference,
            Kind::Slip => normal * difference.dot(normal),
            Kind::Reservoir | Kind::StaticOutlet | Kind::TotalOutlet | Kind::Open => Vector::zero(),
        }
    }

    /// The face's state. `conductance` is k/d, from its cell's centre.
    #[inline(always)]
    pub fn solve<const D: usize>(
        &self,
        medium: &Medium,
        Arrival { place, normal, hydrostatic, invariant, speed, cell }: Arrival<D>,
        conductance: f64,
    ) -> State<f64, D> {
        let impedance = medium.impedance;
        let velocity = self.velocity.as_ref().map_or(Vector::zero(), |given| given.vector(place));
        let pressure =
            self.pressure.as_ref().map_or(0.0, |given| given.scalar(place) - hydrostatic);
        let linear = (invariant - pressure) / impedance;
        let speed = match self.kind {
            Kind::NoSlip | Kind::Slip | Kind::Inlet => speed.unwrap_or(velocity.dot(normal)),
            Kind::Open => 0.5 * (linear + velocity.dot(normal)),
            Kind::StaticOutlet => linear,
            Kind::Reservoir if linear >= 0.0 => linear,
            // The root of α = p₀ − ρu²/2 + ρc u that vanishes with α − p₀.
            Kind::Reservoir | Kind::TotalOutlet => {
                2.0 * linear / (1.0 + (1.0 - 2.0 * linear / medium.sound_speed).sqrt())
            }
        };
        let enters = speed < 0.0 && !self.is_wall();
        let imposed = enters || matches!(self.kind, Kind::NoSlip | Kind::Inlet);
        let carried = if imposed { velocity } else { cell.velocity };
        let reference = medium.reference_temperature();
        let excess = if enters && !matches!(self.kind, Kind::StaticOutlet | Kind::TotalOutlet) {
            self.temperature.as_ref().map_or(0.0, |given| given.scalar(place) - reference)
        } else if self.is_wall() && conductance > 0.0 {
            self.heat.face(place, reference + cell.excess, conductance).temperature - reference
        } else {
            cell.excess
        };
        State {
            pressure: invariant - impedance * speed,
            velocity: carried + normal * (speed - carried.dot(normal)),
            excess,
        }
    }
}
