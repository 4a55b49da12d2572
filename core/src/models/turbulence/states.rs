//! The turbulence that a case gives: at the start, and in the fluid that enters.

use super::LEAST;
use super::closure::{C_MU, Closure};
use crate::error::Result;
use crate::value::Value;
use crate::zone::{Context, EddyState, FluidBoundary, Sampled, Setup, Turbulence};
use std::ops::Range;

const INTENSITY: f64 = 0.05;
/// The eddies' size over the width of the passages: 0.07 hydraulic diameters.
const SIZE: f64 = 0.14;

pub(super) struct Given {
    sites: Range<usize>,
    /// k, ε and ω.
    values: [Option<Sampled>; 3],
    intensity: f64,
    length: f64,
}

pub(super) fn inflows(
    given: &Turbulence,
    setup: &Setup<FluidBoundary>,
    passage: f64,
) -> Result<Vec<Given>> {
    let mut inflows = Vec::new();
    for (patch, boundary) in setup.boundaries.iter().enumerate() {
        let state = given.averaging.inflows.iter().find(|(named, _)| *named == patch);
        let usual = EddyState::default();
        let state = match (&boundary.value, state) {
            (FluidBoundary::Wall { .. }, Some((_, state))) => {
                return Err(state.origin.error("nothing enters through a wall", "remove this"));
            }
            (FluidBoundary::Wall { .. } | FluidBoundary::Outlet { .. }, None) => continue,
            (_, state) => state.map_or(&usual, |(_, state)| &state.value),
        };
        inflows.push(Given::new(state, setup.mesh.patch_sites(patch), setup, passage)?);
    }
    Ok(inflows)
}

impl Given {
    pub fn new(
        state: &EddyState,
        sites: Range<usize>,
        setup: &Setup<FluidBoundary>,
        passage: f64,
    ) -> Result<Self> {
        let sample = |value: &Value| {
            Sampled::new(value, &setup.mesh, sites.clone(), setup.surroundings)?.positive()
        };
        let [k, epsilon, omega] =
            [&state.k, &state.epsilon, &state.omega].map(|v| v.as_ref().map(sample).transpose());
        Ok(Self {
            values: [k?, epsilon?, omega?],
            intensity: state.intensity.unwrap_or(INTENSITY),
            length: state.length.unwrap_or(SIZE * passage),
            sites,
        })
    }

    pub fn sites(&self) -> Range<usize> {
        self.sites.clone()
    }

    pub fn update(&mut self, context: Context, time: f64) {
        self.values.iter_mut().flatten().for_each(|value| value.update(context, time));
    }

    /// k and the decay at one of its places, where the flow has this speed.
    pub fn at(&self, place: usize, speed: f64, closure: Closure) -> [f64; 2] {
        let [k, epsilon, omega] = self.values.each_ref().map(|v| Some(v.as_ref()?.scalar(place)));
        let k = k.unwrap_or(1.5 * (self.intensity * speed).powi(2)).max(LEAST);
        let fading = epsilon.map(|epsilon| epsilon / k).or(omega.map(|omega| C_MU * omega));
        let fading = fading.unwrap_or(C_MU.powf(0.75) * k.sqrt() / self.length);
        [k, closure.decay(k, fading).max(LEAST)]
    }
}
