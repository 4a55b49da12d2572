//! The pass over the inner faces.

use super::flux::{FaceState, FirstAxis, Scheme};
use super::gauge::{BEND, SENSOR, SPEED};
use super::geometry::FaceGeometry;
use super::variables::{Gradients, Primitive};
use crate::algebra::Vector;
use crate::fv::{Aligned, At, Columns, Kernel, Lane, Slot, Turned, turned_axes};
use crate::models::sources::Sources;

/// What the faces' passes read.
#[derive(Clone, Copy)]
pub(super) struct Flow<'a, const D: usize, const N: usize> {
    pub scheme: Scheme<D>,
    pub geometry: &'a FaceGeometry<D>,
    pub sites: &'a Columns,
    pub points: &'a Columns,
    pub gauges: &'a Columns,
    pub sources: &'a Sources,
}

/// Writes each inner face's flux times its area, and after it any hoop stress.
pub(super) struct Cross<'a, const D: usize, const N: usize> {
    flow: Flow<'a, D, N>,
    turns: [Turn<'a, D, N>; D],
}

/// The flow with one axis brought to the front.
struct Turn<'a, const D: usize, const N: usize> {
    read: Turned<'a, N, 2>,
    gravity: Vector<f64, D>,
    columns: [usize; N],
}

impl<const D: usize, const N: usize> Kernel<1> for Cross<'_, D, N> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [out]: [Slot<L>; 1]) -> L {
        match self.flow.geometry.aligned.at(at) {
            Some(face) => self.along_axis(face, out),
            None => self.any_way(at, out),
        }
        L::zero()
    }
}

impl<'a, const D: usize, const N: usize> Cross<'a, D, N> {
    pub fn new(flow: Flow<'a, D, N>) -> Self {
        let turn = |axis| {
            let axes = turned_axes::<D>(axis);
            let column = |i: usize| if (1..=D).contains(&i) { 1 + axes[i - 1] } else { i };
            let columns = std::array::from_fn(column);
            let read = Turned {
                sites: flow.sites.choose(columns),
                points: flow.points.choose(columns),
                others: flow.gauges.choose([SENSOR, SPEED]),
            };
            Turn { read, gravity: Vector(axes.map(|axis| flow.scheme.gravity[axis])), columns }
        };
        Self { flow, turns: std::array::from_fn(turn) }
    }

    #[inline(always)]
    fn along_axis<L: Lane>(&self, face: Aligned<L, D>, mut out: Slot<L>) {
        let turn = &self.turns[face.axis];
        let (sides, gauges, gradients) = face.read(&self.flow.geometry.faces, &turn.read);
        let (flux, _) = self.flow.scheme.flux_and_hoop(FaceState {
            sides,
            far_weight: face.far_weight(),
            offset: None,
            noise: None,
            velocity: None,
            gradients: Gradients::from_columns(gradients),
            normal: FirstAxis,
            curvature: None,
            spacing: face.spacing(),
            sensor: gauges.owner[SENSOR].larger(gauges.far[SENSOR]),
            speed: (gauges.owner[SPEED] + gauges.far[SPEED]) * 0.5,
            gravity: Vector::splat(turn.gravity),
            force: -Vector::zero(),
            heat: L::zero(),
        });
        for i in 0..N {
            out.set(turn.columns[i], flux[i] * face.area());
        }
    }

    #[inline(always)]
    fn any_way<L: Lane>(&self, at: At<L>, mut out: Slot<L>) {
        let state = self.flow.face_state(at);
        let (flux, hoop) = self.flow.scheme.flux_and_hoop(state);
        out.set_vector(0, flux * self.flow.geometry.faces.at(at).area());
        if state.curvature.is_some() {
            out.set(N, hoop);
        }
    }
}

/// Writes a mixture's [`Scheme::regularised`] gas at each inner face, and after it the viscosity.
pub(super) struct Regularise<'a, const D: usize, const N: usize> {
    pub flow: Flow<'a, D, N>,
    pub gammas: &'a Columns,
}

impl<const D: usize, const N: usize> Kernel<1> for Regularise<'_, D, N> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut out]: [Slot<L>; 1]) -> L {
        let gammas = self.flow.geometry.faces.at(at).pair::<1>(self.gammas, 0);
        let gamma = (gammas.owner[0] + gammas.far[0]) * 0.5;
        let (gas, viscosity) = self.flow.scheme.regularised(self.flow.face_state(at), gamma);
        out.set_vector::<N>(0, gas.columns());
        out.set(N, viscosity);
        L::zero()
    }
}

impl<const D: usize, const N: usize> Flow<'_, D, N> {
    #[inline(always)]
    fn face_state<L: Lane>(&self, at: At<L>) -> FaceState<L, D, N> {
        let Flow { scheme, geometry, sites, points, gauges, sources } = self;
        let face = geometry.faces.at(at);
        let mut gradients = match &geometry.fit {
            Some(fit) => fit.along(at, sites),
            None => face.along::<N>(points, 0),
        };
        let (sides, measured) = (face.pair::<N>(sites, 0), face.pair::<2>(gauges, 0));
        for i in 0..N {
            gradients[i] += face.across() * sides.jump()[i];
        }
        let mut state = FaceState {
            sides,
            far_weight: face.far_weight(),
            offset: None,
            noise: None,
            velocity: None,
            gradients: Gradients::from_columns(gradients),
            normal: face.normal(),
            curvature: face.curvature(),
            spacing: face.spacing(),
            sensor: measured.owner[SENSOR].larger(measured.far[SENSOR]),
            speed: (measured.owner[SPEED] + measured.far[SPEED]) * 0.5,
            gravity: Vector::splat(scheme.gravity),
            force: Vector::zero(),
            heat: L::zero(),
        };
        if let Some(offsets) = &geometry.offsets {
            state.offset = Some(offsets.at_known(at, D).vector(0));
        }
        if let Some(damping) = &geometry.damping {
            let share = damping.at_known(at, 1).get(0) * (state.sensor - 1.0);
            state.noise =
                Some(Primitive::from_columns(face.pair::<N>(gauges, BEND).jump() * share));
        }
        if let Some(velocities) = &geometry.velocities {
            state.velocity = Some(velocities.at_known(at, D).vector(0));
        }
        if let Some(force) = sources.force() {
            state.force = face.interpolate(face.pair(force, 0));
        }
        if let Some(heat) = sources.heat() {
            state.heat = face.interpolate(face.pair::<1>(heat, 0))[0];
        }
        state
    }
}
