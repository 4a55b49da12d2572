//! Walls. They are most of a boundary, so their mechanics run on lanes.

use super::{Edge, Rim};
use crate::algebra::Vector;
use crate::error::Result;
use crate::fv::{At, Face, Kernel, Lane, Slot, Tally};
use crate::mesh::radial;
use crate::models::gas::flux::viscous_stress;
use crate::models::gas::inner::Flow;
use crate::models::gas::variables::Primitive;
use crate::models::gas::waves::{density_behind, impedance, pressure_behind};
use crate::models::wall_heat::WallHeat;
use crate::value::Value;
use crate::zone::{Context, FluidBoundary, Heat, Sampled, Setup};

pub(super) struct Wall {
    /// Whether the gas takes on the wall's tangential velocity.
    sticks: bool,
    /// The axis stops no gas, so it sends no wave.
    is_axis: bool,
    velocity: Option<Sampled>,
    moves_mesh: bool,
    pub heat: WallHeat,
    /// Whether the velocity changes with time.
    pub accelerates: bool,
}

impl Wall {
    pub fn new(
        sticks: bool,
        velocity: Option<&Value>,
        heat: &Heat,
        setup: &Setup<FluidBoundary>,
        patch: usize,
    ) -> Result<Self> {
        let sample = |value| Sampled::on_patch(value, &setup.mesh, patch, setup.surroundings);
        if let Heat::Temperature(temperature) | Heat::Transfer { temperature, .. } = heat {
            sample(temperature)?.positive()?;
        }
        Ok(Self {
            sticks,
            is_axis: setup.mesh.is_axis(patch),
            velocity: velocity.map(sample).transpose()?,
            moves_mesh: setup.boundaries[patch].value.moves_mesh(setup.surroundings),
            heat: WallHeat::new(heat, &setup.mesh, patch, setup.surroundings)?,
            accelerates: velocity.is_some_and(Value::varies_in_time),
        })
    }

    pub fn update(&mut self, context: Context, time: f64) {
        self.heat.update(context, time);
        if let Some(velocity) = &mut self.velocity {
            velocity.update(context, time);
        }
    }

    /// At the faces from `place` on.
    #[inline(always)]
    fn velocity<L: Lane, const D: usize>(&self, place: usize) -> Vector<L, D> {
        let mut velocity = Vector::zero();
        if let Some(given) = &self.velocity {
            for i in 0..D {
                velocity[i] = L::from_fn(
                    #[inline(always)]
                    |lane| given.at(place + lane)[i],
                );
            }
        }
        velocity
    }

    /// The viscous stress Π·n that this wall bears.
    #[inline(always)]
    pub fn stress<L: Lane, const D: usize, const N: usize>(
        &self,
        flow: &Flow<D, N>,
        face: Face<L, D>,
    ) -> Vector<L, D> {
        let stress = friction(flow, face);
        if self.sticks { stress } else { face.normal() * stress.dot(face.normal()) }
    }
}

/// The viscous stress Π·n at a boundary face.
#[inline(always)]
pub(super) fn friction<L: Lane, const D: usize, const N: usize>(
    flow: &Flow<D, N>,
    face: Face<L, D>,
) -> Vector<L, D> {
    let velocities = face.pair(flow.sites, 1);
    let gradient = face.vector_gradient(velocities, flow.points, 1);
    let mut divergence = gradient.trace();
    if let Some(curvature) = face.curvature() {
        divergence += velocities.far[radial::<D>()] * curvature;
    }
    viscous_stress(L::splat(flow.scheme.gas.viscosity), gradient, divergence, face.normal())
}

/// Writes the gas at a wall's sites: what the wave leaves that brings the gas inside to the
/// wall's normal speed. The tally is the rate that this wave asks of the step.
pub(super) struct Stop<'a, const D: usize, const N: usize> {
    pub wall: &'a Wall,
    pub rim: &'a Rim<D>,
    pub edge: Edge<'a, D>,
    pub first_site: usize,
}

impl<const D: usize, const N: usize> Kernel<1> for Stop<'_, D, N> {
    const TALLY: Tally = Tally::Largest;

    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut site]: [Slot<L>; 1]) -> L {
        let gas = &self.edge.scheme.gas;
        let normal = self.rim.normal(at);
        let Primitive { rho, u, p } = self.rim.inside::<L, N>(at, self.edge);
        let velocity = self.wall.velocity(at.first() - self.first_site);
        let closing = (u - velocity).dot(normal);
        let impedance = impedance(L::splat(gas.gamma), rho, p, closing);
        let pressed = if self.wall.is_axis { p } else { pressure_behind(p, impedance, closing) };
        let state = Primitive {
            rho: density_behind(L::splat(gas.gamma), rho, p, pressed),
            u: if self.wall.sticks { velocity } else { u - normal * closing },
            p: pressed,
        };
        site.set_vector::<N>(0, state.columns());
        if self.wall.velocity.is_none() {
            return L::zero();
        }
        (impedance / rho + velocity.dot(normal).abs()) * self.rim.rate_per_speed(at)
    }
}

/// Writes a wall's fluxes times their areas, without conducted heat.
///
/// Unless it moves the mesh, a wall that moves along its normal lets the gas beside it through,
/// with its enthalpy. That compresses and releases the gas reversibly, as a piston would.
pub(super) struct Press<'a, const D: usize, const N: usize> {
    pub wall: &'a Wall,
    pub flow: &'a Flow<'a, D, N>,
    pub first_face: usize,
}

impl<const D: usize, const N: usize> Kernel<1> for Press<'_, D, N> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut out]: [Slot<L>; 1]) -> L {
        let (gas, face) = (&self.flow.scheme.gas, self.flow.geometry.faces.at(at));
        let (normal, velocity) = (face.normal(), self.wall.velocity(at.first() - self.first_face));
        let speed = velocity.dot(normal);
        let site = self.flow.sites.gather::<L, N>(self.flow.geometry.faces.far.at(at), 0);
        let mut state = Primitive::from_columns(site);
        if self.wall.velocity.is_some() {
            // The site's own density is that of the wall's temperature.
            let cell = self.flow.sites.gather::<L, N>(self.flow.geometry.faces.owner.at(at), 0);
            let cell = Primitive::<L, D>::from_columns(cell);
            state.rho = density_behind(L::splat(gas.gamma), cell.rho, cell.p, state.p);
        }
        let mut flux = state.flux(gas, normal, speed);
        if let Some(velocities) = &self.flow.geometry.velocities {
            let own = velocities.at(at).vector(0).dot(normal);
            // A wall along which the points slide sweeps nothing but round-off.
            flux = state.flux(gas, normal, if self.wall.moves_mesh { L::zero() } else { speed });
            flux.energy += state.p * own;
        }
        if gas.viscosity > 0.0 {
            let stress = self.wall.stress(self.flow, face);
            flux.momentum -= stress;
            flux.energy -= stress.dot(velocity);
        }
        out.set_vector(0, flux.columns::<N>() * face.area());
        L::zero()
    }
}
