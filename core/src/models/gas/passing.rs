//! The flux through inner faces that have a gas of their own: under CABARET, or in a mixture.

use super::flux::{STEEP, STEEP_RANGE, viscous_stress};
use super::gauge::{SENSOR, SPEED};
use super::inner::Flow;
use super::variables::{Conserved, Primitive};
use crate::algebra::{Tensor, Vector};
use crate::fv::{At, Columns, Kernel, Lane, Pair, Slot};
use crate::mesh::radial;

/// Rusanov's flux between a face's cells, which takes over at jumps so steep that any other would
/// take more from the thin side than it holds.
#[derive(Clone, Copy)]
pub(super) struct Guard<L> {
    pub share: L,
    /// The cells' normal speeds, seen from the face.
    speeds: [L; 2],
    fastest: L,
}

impl<L: Lane> Guard<L> {
    #[inline(always)]
    pub fn at<const D: usize, const N: usize>(flow: &Flow<D, N>, at: At<L>) -> Self {
        let face = flow.geometry.faces.at(at);
        let (sides, gauges) = (face.pair::<N>(flow.sites, 0), face.pair::<2>(flow.gauges, 0));
        let near = Primitive::<L, D>::from_columns(sides.owner);
        let far = Primitive::<L, D>::from_columns(sides.far);
        let sensor = gauges.owner[SENSOR].larger(gauges.far[SENSOR]);
        let (own, slip, sum) = (flow.geometry.velocity(at), far.u - near.u, near.p + far.p);
        let ram = slip.dot(slip) * sensor * (near.rho + far.rho) * flow.scheme.gas.gamma.recip();
        let steepness = ((far.p - near.p) * (far.p - near.p)).larger(ram * sum).sqrt() / sum;
        Self {
            share: ((steepness - STEEP) * STEEP_RANGE.recip())
                .larger(L::zero())
                .smaller(L::splat(1.0)),
            speeds: [(near.u - own).dot(face.normal()), (far.u - own).dot(face.normal())],
            fastest: gauges.owner[SPEED].larger(gauges.far[SPEED]) + own.dot(face.normal()).abs(),
        }
    }

    /// Of amounts per volume, without the pressure's part.
    #[inline(always)]
    pub fn carried<const N: usize>(self, amounts: Pair<L, N>) -> Vector<L, N> {
        let [near, far] = self.speeds;
        amounts.owner * ((near + self.fastest) * 0.5) + amounts.far * ((far - self.fastest) * 0.5)
    }
}

/// Writes each inner face's flux times its area, and after it any hoop stress.
pub(super) struct Pass<'a, const D: usize, const N: usize> {
    pub flow: Flow<'a, D, N>,
    /// Their gas, and after it any viscosity of their own.
    pub faces: &'a Columns,
    pub contents: &'a Columns,
    /// A mixture's density at each face, its enthalpy there, and the heat that diffuses.
    pub mixed: Option<&'a Columns>,
}

impl<const D: usize, const N: usize> Kernel<1> for Pass<'_, D, N> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut out]: [Slot<L>; 1]) -> L {
        let Flow { scheme, geometry, sites, points, .. } = &self.flow;
        let (gas, face) = (&scheme.gas, geometry.faces.at(at));
        let Primitive { mut rho, u, p } = Primitive::from_columns(self.faces.vector::<L, N>(at, 0));
        let (enthalpy, mut heat);
        match self.mixed {
            Some(mixed) => {
                (rho, enthalpy, heat) = (mixed.get(at, 0), mixed.get(at, 1), mixed.get(at, 2))
            }
            None => {
                (enthalpy, heat) = (p / rho * (gas.gamma * gas.energy_per_pressure()), L::zero())
            }
        }
        let (normal, sides) = (face.normal(), face.pair::<N>(sites, 0));
        let own = geometry.velocity(at).dot(normal);
        let mass = rho * (u.dot(normal) - own);
        let energy = mass * (enthalpy + u.dot(u) * 0.5) + p * own;
        let mut flux = Conserved { mass, momentum: u * mass + normal * p, energy }.columns::<N>();

        let guard = Guard::at(&self.flow, at);
        if guard.share.any_above(L::zero()) {
            let near = Primitive::<L, D>::from_columns(sides.owner);
            let far = Primitive::<L, D>::from_columns(sides.far);
            let pressed = Conserved {
                mass: L::zero(),
                momentum: normal * ((near.p + far.p) * 0.5),
                energy: (near.u * near.p + far.u * far.p).dot(normal) * 0.5,
            };
            let rusanov = guard.carried(face.pair::<N>(self.contents, 0)) + pressed.columns();
            flux += (rusanov - flux) * guard.share;
        }

        let mut flux = Conserved::<L, D>::from_columns(flux);
        let mean = Primitive::<L, D>::from_columns(face.interpolate(sides));
        let mut hoop = mean.p - p;
        if gas.viscosity > 0.0 || self.faces.width() > N {
            let viscosity = if self.faces.width() > N {
                self.faces.get(at, N)
            } else {
                L::splat(gas.viscosity)
            };
            let gradients = face.gradients(sides, points, 0);
            let mut shear = Tensor::zero();
            for i in 0..D {
                shear[i] = gradients[1 + i];
            }
            let widening = match face.curvature() {
                Some(curvature) => mean.u[radial::<D>()] * curvature,
                None => L::zero(),
            };
            let divergence = shear.trace() + widening;
            let stress = viscous_stress(viscosity, shear, divergence, normal);
            hoop += (widening * 2.0 - divergence * (2.0 / 3.0)) * viscosity;
            if self.mixed.is_none() {
                let fall = (gradients[0] * (mean.p / mean.rho) - gradients[N - 1]).dot(normal);
                heat = fall / mean.rho * (gas.conductivity() / gas.gas_constant);
            }
            flux.momentum -= stress;
            heat -= stress.dot(mean.u);
        }
        flux.energy += heat;
        out.set_vector::<N>(0, flux.columns() * face.area());
        if face.curvature().is_some() {
            out.set(N, hoop);
        }
        L::zero()
    }
}
