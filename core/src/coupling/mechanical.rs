//! A fluid on a solid, by invariants (Goloviznin, Zaitsev and Karabasov).
//!
//! The fluid's load is t = w − Z (v·n) n, with n its outward normal, Z its impedance and v the
//! interface's velocity. The invariant w arrives from inside the fluid, whatever the interface
//! does. So the solid, given w and Z, finds the velocity and load that satisfy both sides, with
//! no iteration and no added-mass instability. The fluid then follows that velocity.

use super::intake::{Intake, Wiring};
use super::mapping::{Mapping, Order};
use super::surface::Surface;
use super::{CouplingCase, WaveCoupling};
use crate::algebra::Vec3;
use crate::error::Result;
use crate::fv::Workers;
use crate::state::{StateReader, StateWriter};
use crate::value::Surroundings;
use crate::zone::{Context, Field, Quantity, Role, Zone};
use std::ops::Range;

pub(crate) struct Mechanical {
    solid: Surface,
    fluid: Surface,
    /// From the solid onto the fluid.
    mapping: Mapping,
    ambient_pressure: f64,
    load: Intake,
    impedance: Intake,
    velocity: Intake,
    /// The invariant at the start of the last span, and that span's length.
    earlier: Vec<f64>,
    earlier_span: f64,
    /// The solid's displacement and velocity at the start of this span.
    before: [Vec<f64>; 2],
    /// Room for a vector at the start and the end of the span.
    on_solid: [Vec<f64>; 2],
    on_fluid: [Vec<f64>; 2],
    fluid_impedance: Vec<f64>,
}

impl Mechanical {
    pub fn new(case: &CouplingCase, wiring: &mut Wiring) -> Result<Self> {
        let ([mut solid, mut fluid], _) = wiring.surfaces(case)?;
        if wiring.boundaries[fluid.side.zone].is_solid() {
            std::mem::swap(&mut solid, &mut fluid);
        }
        Ok(Self {
            mapping: Mapping::new(&solid, &fluid, Order::Linear),
            ambient_pressure: case.ambient_pressure,
            load: wiring.intake(&solid.side, Role::Traction, &case.origin)?,
            impedance: wiring.intake(&solid.side, Role::Impedance, &case.origin)?,
            velocity: wiring.intake(&fluid.side, Role::Velocity, &case.origin)?,
            earlier: fluid.buffer(3),
            earlier_span: 0.0,
            before: [solid.buffer(3), solid.buffer(3)],
            on_solid: [solid.buffer(3), solid.buffer(3)],
            on_fluid: [fluid.buffer(3), fluid.buffer(3)],
            fluid_impedance: fluid.buffer(1),
            solid,
            fluid,
        })
    }

    /// Puts the invariant as it is now into the first of `on_fluid`.
    fn read_invariant(&mut self, fluid: &dyn Zone) {
        let [invariant, velocity] = &mut self.on_fluid;
        self.fluid.read(fluid, Quantity::Traction, invariant);
        self.fluid.read(fluid, Quantity::Impedance, &mut self.fluid_impedance);
        self.fluid.sample(fluid, Field::Velocity, velocity);
        for (index, face) in self.fluid.faces.iter().enumerate() {
            let outward = face.normal.dot(Vec3::from_slice(&velocity[3 * index..]));
            for i in 0..3 {
                invariant[3 * index + i] += self.fluid_impedance[index] * outward * face.normal[i];
            }
        }
    }

    /// Puts the invariant after `length` into the second of `on_fluid`. Holding it instead would
    /// make the load lag, and a lagging spring feeds the vibration.
    fn foresee_invariant(&mut self, fluid: &dyn Zone, context: Context, length: f64) {
        let [now, later] = &mut self.on_fluid;
        let foreseen = length > 0.0
            && length <= 1.01 * fluid.stable_step()
            && (self.fluid.parts(fluid.mesh(), 3, later))
                .all(|(patch, part)| fluid.foresee_load(patch, context, length, part));
        if !foreseen {
            let known = self.earlier_span > 0.0;
            let reach = if known { (length / self.earlier_span).min(2.0) } else { 0.0 };
            for ((later, now), earlier) in later.iter_mut().zip(&*now).zip(&self.earlier) {
                *later = now + reach * (now - earlier);
            }
        }
        self.earlier.copy_from_slice(now);
        self.earlier_span = length;
    }
}

impl WaveCoupling for Mechanical {
    fn zones(&self) -> [usize; 2] {
        [self.solid.side.zone, self.fluid.side.zone]
    }

    fn prime(&mut self, _: [&dyn Zone; 2], surroundings: &mut Surroundings) {
        self.on_fluid[0].fill(0.0);
        self.velocity.hold(surroundings, &self.on_fluid[0]);
    }

    fn open(
        &mut self,
        [solid, fluid]: [&dyn Zone; 2],
        span: Range<f64>,
        surroundings: &mut Surroundings,
        workers: &Workers,
    ) {
        self.read_invariant(fluid);
        let context = Context { time: span.start, surroundings, workers };
        self.foresee_invariant(fluid, context, span.end - span.start);
        for (invariant, load) in self.on_fluid.iter_mut().zip(&mut self.on_solid) {
            for (invariant, face) in invariant.chunks_exact_mut(3).zip(&self.fluid.faces) {
                (0..3).for_each(|i| invariant[i] -= self.ambient_pressure * face.normal[i]);
            }
            self.mapping.back.apply(3, invariant, load);
        }
        self.load.ramp(surroundings, span, &self.on_solid[0], &self.on_solid[1]);

        let impedance = &mut self.on_solid[0][..self.solid.len()];
        self.mapping.back.apply(1, &self.fluid_impedance, impedance);
        self.impedance.hold(surroundings, impedance);

        self.solid.sample(solid, Field::Displacement, &mut self.before[0]);
        self.solid.sample(solid, Field::Velocity, &mut self.before[1]);
    }

    /// The fluid's wall moves as far as the solid's did, however the solid rang within the span.
    fn hand_over(&mut self, solid: &dyn Zone, span: Range<f64>, surroundings: &mut Surroundings) {
        let ([first, last], [displacement, velocity]) = (&mut self.on_solid, &self.before);
        self.solid.sample(solid, Field::Displacement, first);
        self.solid.sample(solid, Field::Velocity, last);
        let length = span.end - span.start;
        for i in 0..first.len() {
            (first[i], last[i]) = if length > 0.0 {
                let mean = (first[i] - displacement[i]) / length;
                let half_rise = 0.5 * (last[i] - velocity[i]);
                (mean - half_rise, mean + half_rise)
            } else {
                (last[i], last[i])
            };
        }
        for (on_solid, on_fluid) in self.on_solid.iter().zip(&mut self.on_fluid) {
            self.mapping.forth.apply(3, on_solid, on_fluid);
        }
        self.velocity.ramp(surroundings, span, &self.on_fluid[0], &self.on_fluid[1]);
    }

    fn save(&self, surroundings: &Surroundings, state: &mut StateWriter) {
        state.put("invariant", &self.earlier);
        state.put("span", &[self.earlier_span]);
        self.velocity.save("velocity", surroundings, state);
    }

    fn restore(&mut self, surroundings: &mut Surroundings, state: &StateReader) -> Result<()> {
        state.fill("invariant", &mut self.earlier)?;
        self.earlier_span = state.number("span")?;
        self.velocity.restore("velocity", surroundings, state)
    }
}
