//! Inlets, outlets and open boundaries.

use crate::error::Result;
use crate::models::gas::initial::{GasAt, initial_state};
use crate::models::gas::variables::Primitive;
use crate::models::gas::waves::Side;
use crate::models::material::Gas;
use crate::value::Value;
use crate::zone::{Context, FluidBoundary, Inflow, Pressure, Sampled, Setup};

/// A value that is not given is the initial one at the face.
pub(super) struct Opening<const D: usize> {
    kind: Kind,
    velocity: Option<Sampled>,
    pressure: Option<Sampled>,
    total_pressure: Option<Sampled>,
    temperature: Option<Sampled>,
    /// With its temperature.
    initial: Vec<(Primitive<f64, D>, f64)>,
    /// Whether any value changes with time.
    pub varies: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Inlet,
    Outlet,
    Open,
}

impl<const D: usize> Opening<D> {
    pub fn new(gas_at: GasAt, setup: &Setup<FluidBoundary>, patch: usize) -> Result<Self> {
        let (mesh, boundary) = (&setup.mesh, &setup.boundaries[patch]);
        let (kind, velocity, pressure, total, temperature) = match &boundary.value {
            FluidBoundary::Inlet { inflow, temperature, pressure } => {
                let (velocity, total) = match inflow {
                    Inflow::Velocity(velocity) => (Some(velocity), None),
                    Inflow::TotalPressure(total) => (None, Some(total)),
                };
                (Kind::Inlet, velocity, pressure.as_ref(), total, temperature.as_ref())
            }
            FluidBoundary::Outlet { pressure: Pressure::Static(p) } => {
                (Kind::Outlet, None, Some(p), None, None)
            }
            FluidBoundary::Outlet { pressure: Pressure::Total(p) } => {
                (Kind::Outlet, None, None, Some(p), None)
            }
            FluidBoundary::Open { velocity, pressure, temperature } => {
                (Kind::Open, velocity.as_ref(), pressure.as_ref(), None, temperature.as_ref())
            }
            FluidBoundary::Wall { .. } | FluidBoundary::Joined { .. } => {
                unreachable!("not an opening")
            }
        };
        let sample = |value: &Value| Sampled::on_patch(value, mesh, patch, setup.surroundings);
        let positive =
            |value: Option<&Value>| value.map(|value| sample(value)?.positive()).transpose();
        let sites = mesh.patch_sites(patch);
        let state = initial_state(gas_at, setup, sites.clone())?;
        let warm = |(place, site): (usize, usize)| {
            let state: Primitive<f64, D> = state(place);
            (state, gas_at(site).temperature(state.rho, state.p))
        };
        let opening = Self {
            kind,
            velocity: velocity.map(sample).transpose()?,
            pressure: positive(pressure)?,
            total_pressure: positive(total)?,
            temperature: positive(temperature)?,
            initial: sites.clone().enumerate().map(warm).collect(),
            varies: [velocity, pressure, total, temperature]
                .into_iter()
                .flatten()
                .any(Value::varies_in_time),
        };
        let known = !velocity.into_iter().chain(temperature).any(Value::is_fed);
        if kind == Kind::Inlet && velocity.is_some() && pressure.is_none() && known {
            for (place, face) in mesh.patches[patch].faces.clone().enumerate() {
                let gas = gas_at(sites.start + place);
                let given = opening.given(&gas, place);
                let mach = -given.u.dot(mesh.normal(face).resized()) / given.sound_speed(&gas);
                if mach > 1.0 {
                    return Err(boundary.origin.error(
                        format!(
                            "the gas enters at Mach {mach:.2}, so the zone cannot set its pressure"
                        ),
                        "give this supersonic inlet a `pressure` too",
                    ));
                }
            }
        }
        Ok(opening)
    }

    pub fn update(&mut self, context: Context, time: f64) {
        let values = [
            &mut self.velocity,
            &mut self.pressure,
            &mut self.total_pressure,
            &mut self.temperature,
        ];
        values.into_iter().flatten().for_each(|value| value.update(context, time));
    }

    /// The gas at a face.
    pub fn state(&self, place: usize, inside: Side<D>) -> Primitive<f64, D> {
        let (gas, given) = (inside.gas, self.given(inside.gas, place));
        let temperature = gas.temperature(given.rho, given.p);
        let total = self.total_pressure.as_ref().map(|total| total.scalar(place));
        let least = total.map_or(given.p, |total| total.min(given.p));
        if !(least > 0.0 && given.rho > 0.0 && given.u.norm().is_finite()) {
            // The zone reports what it finds at the site.
            return Primitive { p: least, ..given };
        }
        match (self.kind, total) {
            (Kind::Open, _) => inside.meeting(given),
            (Kind::Outlet, None) => inside.facing(given.p),
            // Gas that comes back has the total temperature of the gas inside.
            (Kind::Outlet, Some(total)) => {
                let Primitive { rho, u, p } = inside.state;
                let ram = 0.5 * u.dot(u) / (gas.gamma * gas.heat_capacity());
                inside.fed_from(total, gas.temperature(rho, p) + ram)
            }
            (Kind::Inlet, None) if self.is_supersonic(given, inside) => given,
            (Kind::Inlet, None) => {
                let speed = given.u.dot(inside.normal);
                let p = inside.pressure_at(speed);
                let drawn_out = gas.temperature(inside.state.rho, inside.state.p);
                let temperature = if speed > 0.0 { drawn_out } else { temperature };
                Primitive { rho: gas.density(p, temperature), u: given.u, p }
            }
            (Kind::Inlet, Some(total)) => {
                if self.pressure.is_some() && given.p < total {
                    let cooling = 1.0 - (given.p / total).powf((gas.gamma - 1.0) / gas.gamma);
                    let inflow =
                        (2.0 * gas.gamma * gas.heat_capacity() * temperature * cooling).sqrt();
                    let stream = inside.expanded(total, temperature, inflow);
                    if self.is_supersonic(stream, inside) {
                        return stream;
                    }
                }
                inside.fed_from(total, temperature)
            }
        }
    }

    /// Whether a stream at the given pressure enters too fast for any wave to leave.
    fn is_supersonic(&self, stream: Primitive<f64, D>, inside: Side<D>) -> bool {
        self.pressure.is_some() && -stream.u.dot(inside.normal) >= stream.sound_speed(inside.gas)
    }

    fn given(&self, gas: &Gas, place: usize) -> Primitive<f64, D> {
        let (initial, temperature) = self.initial[place];
        let p = self.pressure.as_ref().map_or(initial.p, |p| p.scalar(place));
        Primitive {
            rho: gas.density(p, self.temperature.as_ref().map_or(temperature, |t| t.scalar(place))),
            u: self.velocity.as_ref().map_or(initial.u, |u| u.vector(place)),
            p,
        }
    }
}
