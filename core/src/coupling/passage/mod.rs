//! An open interface between fluids that do not share their equations, or are incompressible.
//!
//! Each side sees the fluid on the interface as the values of an ordinary boundary, and answers
//! with what that boundary leaves free. A compressible side lets waves out and takes the state
//! beyond. An incompressible one takes the pressure and gives the flow, or the other way round.

mod mouth;

use super::intake::Wiring;
use super::mapping::{Mapping, Method};
use super::{Convergence, Coupling, CouplingCase, Implicit, Unknowns};
use crate::algebra::Vec3;
use crate::error::{Origin, Result};
use crate::fv::Workers;
use crate::state::{StateReader, StateWriter};
use crate::value::Surroundings;
use crate::zone::{Field, Zone};
use mouth::{CONDUCTION, Mouth, NEARNESS, PRESSURE, SEEN, SPEED, TEMPERATURE, Takes, Values};
use std::ops::Range;

/// The volume that passes is kept, so the mass is only if the densities are alike.
const MOST_DENSITY_RATIO: f64 = 1.5;
const NOISE: f64 = 1e-9;

/// Its pairs hold the leader's part, then the follower's.
pub(crate) struct Passage {
    sides: [Mouth; 2],
    onto: [Mapping; 2],
    convergence: Option<Convergence>,
    /// The gas's pressure where a liquid's is zero, if the case gives it.
    ambient_pressure: Option<f64>,
    origin: Origin,
    /// The rate at which the leader's values changed in the last span.
    trend: Vec<f64>,
    /// Room for [`SEEN`] numbers on each face of either side.
    seen_beyond: Vec<f64>,
    guessed: Values,
    /// Each side's at the start of the run.
    densities: [f64; 2],
}

impl Passage {
    /// `all` are the case's couplings, since a liquid may have its outlet beyond another.
    pub fn new(case: &CouplingCase, all: &[CouplingCase], wiring: &mut Wiring) -> Result<Self> {
        let [leading, following] = wiring.covered_surfaces(case)?;
        let zones = [leading.side.zone, following.side.zone];
        let fluids = zones.map(|zone| case.fluid_of(zone).expect("a passage joins fluids"));
        let distances = zones.map(|zone| distance_to_outlet(zone, all, wiring));
        let takes = match fluids.map(|fluid| fluid.is_compressible) {
            [true, true] => [Takes::Waves; 2],
            [true, false] => [Takes::Waves, Takes::Pressure],
            [false, true] => [Takes::Pressure, Takes::Waves],
            // A given flow needs a way out.
            _ if distances[0] < distances[1] => [Takes::Flow, Takes::Pressure],
            _ => [Takes::Pressure, Takes::Flow],
        };
        // A slope would overshoot at a shock.
        let method = if takes == [Takes::Waves; 2] { Method::Constant } else { case.mapping };
        Ok(Self {
            onto: [
                Mapping::new(&following, &leading, method),
                Mapping::new(&leading, &following, method),
            ],
            convergence: case.convergence,
            ambient_pressure: case.ambient_pressure,
            origin: case.origin.clone(),
            trend: leading.buffer(5),
            seen_beyond: vec![0.0; SEEN * leading.len().max(following.len())],
            guessed: Values(leading.buffer(5)),
            densities: [0.0; 2],
            sides: [
                Mouth::new(leading, (fluids[0], takes[0]), wiring, &case.origin)?,
                Mouth::new(following, (fluids[1], takes[1]), wiring, &case.origin)?,
            ],
        })
    }

    /// Brings what the other side last showed onto a side's faces.
    fn look_beyond(&mut self, side: usize) {
        let beyond = &mut self.seen_beyond[..self.sides[side].seen.len()];
        self.onto[side].forth.apply(SEEN, &self.sides[1 - side].seen, beyond);
    }

    /// Sets the values that the leader should be given, by the zones as they are.
    fn answer_leader(&mut self, zones: [&dyn Zone; 2]) {
        self.sides.iter_mut().zip(zones).for_each(|(side, zone)| side.look(zone));
        self.look_beyond(0);
        let are_warm = zones.map(|zone| zone.fields().contains(&Field::Temperature));
        let are_incompressible = self.sides.iter().all(|side| side.takes != Takes::Waves);
        let Mouth { surface, takes, datum, earlier, values, seen, .. } = &mut self.sides[0];
        let [velocity, pressure, temperature] = values.parts_mut();
        let pairs = seen.chunks_exact(SEEN).zip(self.seen_beyond.chunks_exact(SEEN));
        for (face, (own, far)) in pairs.enumerate() {
            let (normal, outward) = (surface.faces[face].normal, -far[SPEED]);
            // A direction that followed the iteration could flip for ever.
            let drift = normal.dot(Vec3::from_slice(&earlier.parts()[0][3 * face..]));
            let upstream = [drift.max(0.0), (-drift).max(0.0)];
            let blend = |column: usize, [near, other]: [f64; 2]| {
                let share = if near + other > 0.0 { near / (near + other) } else { 0.5 };
                far[column] + share * (own[column] - far[column])
            };
            // These make friction, and conduction with transport, the same on both sides.
            let rubbing =
                if are_incompressible { [own[NEARNESS], far[NEARNESS]] } else { upstream };
            let warming = match are_warm {
                [true, true] => [own[CONDUCTION] + upstream[0], far[CONDUCTION] + upstream[1]],
                _ => are_warm.map(f64::from),
            };
            let cells = Vec3::from_slice(&[0, 1, 2].map(|axis| blend(axis, rubbing)));
            let at_face = cells + normal * (outward - cells.dot(normal));
            velocity[3 * face..][..3].copy_from_slice(&at_face.0);
            pressure[face] = if *takes == Takes::Flow { 0.0 } else { far[PRESSURE] + *datum };
            temperature[face] = blend(TEMPERATURE, warming);
        }
    }

    /// Keeps the guess of a velocity or a pressure that is round-off beside the other of the two.
    fn ignore_noise(&mut self) {
        let Mouth { values, datum, .. } = &mut self.sides[0];
        let [velocity, pressure, _] = values.parts_mut();
        let speed = velocity.iter().fold(0.0, |most, u| u.abs().max(most));
        let head = pressure.iter().fold(0.0, |most, p| (p - *datum).abs().max(most));
        let scales = [(head / self.densities[0]).sqrt(), self.densities[0] * speed * speed];
        let pairs = [velocity, pressure].into_iter().zip(self.guessed.parts());
        for ((answer, guess), scale) in pairs.zip(scales) {
            if answer.iter().zip(guess).all(|(a, g)| (a - g).abs() <= NOISE * scale) {
                answer.copy_from_slice(guess);
            }
        }
    }
}

/// How many interfaces lie between a zone and the nearest one that can take in any flow.
fn distance_to_outlet(zone: usize, all: &[CouplingCase], wiring: &Wiring) -> usize {
    let mut reached = vec![zone];
    for distance in 0..wiring.names.len() {
        let yields = |&zone: &usize| {
            wiring.boundaries[zone].has_own_pressure()
                || all.iter().any(|c| c.fluid_of(zone).is_some_and(|fluid| fluid.is_compressible))
        };
        if reached.iter().any(yields) {
            return distance;
        }
        let touching = all.iter().filter(|c| reached.iter().any(|&z| c.fluid_of(z).is_some()));
        reached = touching.flat_map(|c| &c.sides).map(|side| side.zone).collect();
    }
    usize::MAX
}

impl Coupling for Passage {
    fn zones(&self) -> [usize; 2] {
        self.sides.each_ref().map(|side| side.surface.side.zone)
    }

    /// A pressure that is a straight line through several of its steps would make a liquid ring.
    fn longest_span(&self, zones: [&dyn Zone; 2]) -> f64 {
        let liquids = self.sides.iter().zip(zones).filter(|(side, _)| side.takes != Takes::Waves);
        liquids.map(|(_, zone)| zone.stable_step()).fold(f64::INFINITY, f64::min)
    }

    fn prime(&mut self, zones: [&dyn Zone; 2], surroundings: &mut Surroundings) {
        self.densities = [0, 1].map(|k| self.sides[k].mean_behind(zones[k], Field::Density));
        if let Some(gas) = self.sides.iter().position(|side| side.is_gas) {
            let initial = self.sides[gas].mean_behind(zones[gas], Field::Pressure);
            let ambient = *self.ambient_pressure.get_or_insert(initial);
            self.sides.iter_mut().filter(|side| side.is_gas).for_each(|side| side.datum = ambient);
        }
        for (side, zone) in self.sides.iter_mut().zip(zones) {
            side.mirror(zone);
            side.impose(0.0..0.0, surroundings);
        }
        self.trend.fill(0.0);
    }

    fn open(
        &mut self,
        zones: [&dyn Zone; 2],
        span: Range<f64>,
        surroundings: &mut Surroundings,
        _: &Workers,
    ) {
        for side in &mut self.sides {
            side.earlier.0.copy_from_slice(&side.values.0);
        }
        if self.convergence.is_none() || span.is_empty() {
            self.answer_leader(zones);
            return self.sides[0].impose(0.0..0.0, surroundings);
        }
        let guess = self.sides[0].values.0.iter_mut().zip(&self.trend);
        guess.for_each(|(value, trend)| *value += trend * (span.end - span.start));
        self.sides[0].impose(span, surroundings);
    }

    /// The follower takes the leader's own values, with the flow and pressure that they led to.
    fn hand_over(&mut self, leader: &dyn Zone, span: Range<f64>, surroundings: &mut Surroundings) {
        let Mouth { earlier, values, .. } = &self.sides[0];
        // An impulsive start says nothing of what follows.
        if span.start > 0.0 {
            let changes = values.0.iter().zip(&earlier.0).map(|(end, start)| end - start);
            let length = span.end - span.start;
            self.trend.iter_mut().zip(changes).for_each(|(trend, change)| *trend = change / length);
        }
        self.sides[0].look(leader);
        let Mouth { values, seen, .. } = &mut self.sides[0];
        let [velocity, _, temperature] = values.parts();
        for (face, seen) in seen.chunks_exact_mut(SEEN).enumerate() {
            seen[..3].copy_from_slice(&velocity[3 * face..][..3]);
            seen[TEMPERATURE] = temperature[face];
        }
        self.look_beyond(1);
        let Mouth { surface, datum, values, .. } = &mut self.sides[1];
        let [velocity, pressure, temperature] = values.parts_mut();
        for (face, far) in self.seen_beyond.chunks_exact(SEEN).take(surface.len()).enumerate() {
            let (along, normal) = (Vec3::from_slice(far), surface.faces[face].normal);
            let at_face = along - normal * (far[SPEED] + along.dot(normal));
            velocity[3 * face..][..3].copy_from_slice(&at_face.0);
            (pressure[face], temperature[face]) = (far[PRESSURE] + *datum, far[TEMPERATURE]);
        }
        self.sides[1].impose(span, surroundings);
    }

    fn check(&self) -> Result<()> {
        let [first, second] = self.densities;
        let ratio = (first / second).max(second / first);
        if ratio <= MOST_DENSITY_RATIO {
            return Ok(());
        }
        Err(self.origin.error(
            format!("one side's fluid is {ratio:.3} times as dense as the other's"),
            "give both zones the same fluid, or put the interface where they are alike",
        ))
    }

    fn implicit(&mut self) -> Option<&mut dyn Implicit> {
        self.convergence.map(|_| self as _)
    }

    fn save(&self, _: &Surroundings, state: &mut StateWriter) {
        state.put("leader", &self.sides[0].values.0);
        state.put("follower", &self.sides[1].values.0);
        state.put("trend", &self.trend);
    }

    fn restore(&mut self, _: &mut Surroundings, state: &StateReader) -> Result<()> {
        state.fill("leader", &mut self.sides[0].values.0)?;
        state.fill("follower", &mut self.sides[1].values.0)?;
        state.fill("trend", &mut self.trend)
    }
}

/// The guess is the leader's values at the end of the span.
impl Implicit for Passage {
    fn convergence(&self) -> Convergence {
        self.convergence.unwrap_or_default()
    }

    fn unknowns(&self) -> Vec<Unknowns> {
        self.sides[0].values.parts().map(|part| Unknowns { len: part.len(), offset: 0.0 }).into()
    }

    fn guess(&mut self) -> &mut [f64] {
        &mut self.sides[0].values.0
    }

    fn impose(&mut self, _: [&dyn Zone; 2], span: Range<f64>, surroundings: &mut Surroundings) {
        self.sides[0].impose(span, surroundings);
    }

    fn answer(&mut self, zones: [&dyn Zone; 2]) -> &[f64] {
        self.guessed.0.copy_from_slice(&self.sides[0].values.0);
        self.answer_leader(zones);
        self.ignore_noise();
        &self.sides[0].values.0
    }
}
