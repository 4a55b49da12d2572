//! The boundary conditions: first the gas at each boundary site, then the flux through its face.

mod joined;
mod opening;
mod wall;
mod waves;

use super::flux::Scheme;
use super::gauge::Gauge;
use super::inner::Flow;
use super::variables::{Conserved, Primitive};
use crate::algebra::Vector;
use crate::error::Result;
use crate::fv::{At, Coefficients, Columns, Lane, Links};
use crate::mesh::Mesh;
use crate::models::material::Gas;
use crate::models::sources::Sources;
use crate::models::wall_heat::WallHeat;
use crate::zone::{Context, FluidBoundary, Setup};
use joined::Joined;
use opening::Opening;
use wall::{Press, Stop, Wall, friction};
use waves::Side;

/// A wall's site is no colder than this part of its cell, whatever heat is drawn through it.
const COLDEST_WALL: f64 = 0.01;

/// Weight leaves a face at least this part of its cell's pressure, however tall the cell.
const THINNEST: f64 = 0.1;

enum Condition<const D: usize> {
    Wall(Wall),
    Opening(Opening<D>),
    Joined(Joined),
}

pub(super) struct Boundaries<const D: usize, const N: usize> {
    conditions: Vec<Condition<D>>,
    rim: Rim<D>,
    /// For each boundary face: the last step's heat flux out of the zone (W/m²).
    pub heat: Vec<f64>,
}

/// What the gas at the boundary is worked out from.
#[derive(Clone, Copy)]
pub(super) struct Edge<'a, const D: usize> {
    pub mesh: &'a Mesh,
    pub scheme: &'a Scheme<D>,
    pub gauge: &'a Gauge,
    pub contents: &'a Columns,
    pub sources: &'a Sources,
}

impl<const D: usize, const N: usize> Boundaries<D, N> {
    pub fn new(gas: Gas, setup: &Setup<FluidBoundary>, gauge: &Gauge) -> Result<Self> {
        let condition = |patch: usize| match &setup.boundaries[patch].value {
            FluidBoundary::Wall { slips, velocity, heat } => {
                let sticks = !slips && gas.viscosity > 0.0;
                Wall::new(sticks, velocity.as_ref(), heat, setup, patch).map(Condition::Wall)
            }
            FluidBoundary::Joined { beyond, flux } => {
                Joined::new(beyond, flux.as_ref(), setup, patch).map(Condition::Joined)
            }
            _ => Opening::new(gas, setup, patch).map(Condition::Opening),
        };
        Ok(Self {
            conditions: (0..setup.boundaries.len()).map(condition).collect::<Result<_>>()?,
            rim: Rim::new(&setup.mesh, gauge),
            heat: vec![0.0; setup.mesh.boundary_faces().len()],
        })
    }

    pub fn follow(&mut self, mesh: &Mesh, gauge: &Gauge) {
        self.rim.describe(mesh, gauge);
    }

    /// Writes the gas at the boundary sites at `time`, which is also the cells' time. Returns the
    /// largest rate that it asks of the step.
    pub fn impose(
        &mut self,
        context: Context,
        time: f64,
        edge: Edge<D>,
        sites: &mut Columns,
    ) -> f64 {
        let mut rate: f64 = 0.0;
        for patch in 0..self.conditions.len() {
            match &mut self.conditions[patch] {
                Condition::Wall(wall) => wall.update(context, time),
                Condition::Opening(opening) => opening.update(context, time),
                Condition::Joined(joined) => joined.update(context, time, time),
            }
            rate = rate.max(self.write_sites(context, patch, edge, sites));
        }
        rate
    }

    /// Brings the conditions to the middle of a step, with the sites that their fluxes read.
    pub fn anticipate(
        &mut self,
        context: Context,
        middle: f64,
        edge: Edge<D>,
        sites: &mut Columns,
    ) {
        for patch in 0..self.conditions.len() {
            let stale = match &mut self.conditions[patch] {
                Condition::Wall(wall) => {
                    wall.update(context, middle);
                    wall.accelerates
                }
                Condition::Opening(opening) => {
                    opening.update(context, middle);
                    opening.varies
                }
                Condition::Joined(joined) => {
                    joined.update(context, context.time, middle);
                    false
                }
            };
            if stale {
                self.write_sites(context, patch, edge, sites);
            }
        }
    }

    fn write_sites(
        &self,
        context: Context,
        patch: usize,
        edge: Edge<D>,
        sites: &mut Columns,
    ) -> f64 {
        let (mesh, rim, gas) = (edge.mesh, &self.rim, &edge.scheme.gas);
        let range = mesh.patch_sites(patch);
        let owners =
            mesh.owner[mesh.patches[patch].faces.clone()].iter().map(|&cell| cell as usize);
        let places = range.clone().zip(owners).enumerate();
        let mut rate: f64 = 0.0;
        match &self.conditions[patch] {
            Condition::Wall(wall) => {
                let kernel = Stop::<D, N> { wall, rim, edge, first_site: range.start };
                rate = context.workers.run(range, [sites], &kernel);
                if gas.viscosity > 0.0 && !matches!(wall.heat, WallHeat::Adiabatic) {
                    for (place, (site, cell)) in places {
                        let inside = temperature::<N>(gas, sites, cell);
                        let face = wall.heat.face(place, inside, self.conductance(gas, site));
                        let p = sites.column(N - 1)[site];
                        sites.column_mut(0)[site] =
                            gas.density(p, face.temperature.max(COLDEST_WALL * inside));
                    }
                }
            }
            Condition::Opening(opening) => {
                for (place, (site, cell)) in places {
                    let at = At::one(site);
                    let inside =
                        Side { gas, state: rim.inside::<f64, N>(at, edge), normal: rim.normal(at) };
                    let state = opening.state(place, inside);
                    sites.slot(site).set_vector::<N>(0, state.columns());
                    rate = rate.max(edge.gauge.rate(edge.scheme, cell, state));
                }
            }
            Condition::Joined(joined) => {
                for (place, (site, cell)) in places {
                    let own = Primitive::from_columns(sites.vector::<f64, N>(At::one(cell), 0));
                    let state = joined.state::<D, N>(place, own, rim.depth(site));
                    sites.slot(site).set_vector::<N>(0, state.columns());
                    rate = rate.max(edge.gauge.rate(edge.scheme, cell, state));
                }
            }
        }
        rate
    }

    /// Writes the boundary faces' fluxes times their areas.
    pub fn fluxes(
        &mut self,
        context: Context,
        mesh: &Mesh,
        flow: &Flow<D, N>,
        fluxes: &mut Columns,
    ) {
        let gas = &flow.scheme.gas;
        for (patch, condition) in self.conditions.iter().enumerate() {
            let faces = mesh.patches[patch].faces.clone();
            if let Condition::Wall(wall) = condition {
                context.workers.run(
                    faces.clone(),
                    [fluxes],
                    &Press { wall, flow, first_face: faces.start },
                );
                if matches!(wall.heat, WallHeat::Adiabatic) {
                    continue;
                }
            }
            for (place, (index, site)) in faces.zip(mesh.patch_sites(patch)).enumerate() {
                let (face, cell) =
                    (flow.geometry.faces.at(At::one(index)), mesh.owner[index] as usize);
                let flux = match condition {
                    Condition::Wall(wall) => {
                        let inside = temperature::<N>(gas, flow.sites, cell);
                        let heat = wall.heat.face(place, inside, self.conductance(gas, site)).flux;
                        self.heat[index - mesh.inner_faces()] = heat;
                        fluxes.column_mut(N - 1)[index] += heat * face.area();
                        continue;
                    }
                    Condition::Opening(_) => self.open_flux(flow, index, site, cell),
                    Condition::Joined(joined) => joined.flux(flow, place, index, cell),
                };
                self.heat[index - mesh.inner_faces()] = flux[N - 1];
                fluxes.slot(index).set_vector(0, flux * face.area());
            }
        }
    }

    /// The Navier–Stokes flux of the gas at the site.
    fn open_flux(
        &self,
        flow: &Flow<D, N>,
        index: usize,
        site: usize,
        cell: usize,
    ) -> Vector<f64, N> {
        let (gas, face) = (&flow.scheme.gas, flow.geometry.faces.at(At::one(index)));
        let state = Primitive::from_columns(flow.sites.vector::<f64, N>(At::one(site), 0));
        let mut flux = state.flux(gas, face.normal(), state.u.dot(face.normal()));
        if let Some(velocities) = &flow.geometry.velocities {
            let own = velocities.at(At::one(index)).vector(0).dot(face.normal());
            flux = state.flux(gas, face.normal(), state.u.dot(face.normal()) - own);
            flux.energy += state.p * own;
        }
        if gas.viscosity > 0.0 {
            let stress = friction(flow, face);
            let fall =
                temperature::<N>(gas, flow.sites, cell) - gas.temperature(state.rho, state.p);
            flux.momentum -= stress;
            flux.energy += self.conductance(gas, site) * fall - stress.dot(state.u);
        }
        flux.columns()
    }

    /// The force per area on what lies beyond a face of a patch.
    pub fn traction(&self, flow: &Flow<D, N>, patch: usize, index: usize) -> Vector<f64, D> {
        let face = flow.geometry.faces.at(At::one(index));
        let stress = match &self.conditions[patch] {
            Condition::Wall(wall) => wall.stress(flow, face),
            _ => friction(flow, face),
        };
        face.normal() * face.pair::<1>(flow.sites, N - 1).far[0] - stress
    }

    /// Between a boundary site and its cell (W/(m² K)).
    #[inline]
    pub fn conductance(&self, gas: &Gas, site: usize) -> f64 {
        gas.conductivity() / self.depth(site)
    }

    /// How far the centre of a boundary site's cell lies behind the face.
    #[inline]
    pub fn depth(&self, site: usize) -> f64 {
        self.rim.depth(site)
    }
}

#[inline]
pub(super) fn temperature<const N: usize>(gas: &Gas, sites: &Columns, site: usize) -> f64 {
    gas.temperature(sites.column(0)[site], sites.column(N - 1)[site])
}

#[inline]
fn face_at(mesh: &Mesh, site: usize) -> Option<usize> {
    Some(site.checked_sub(mesh.cells())? + mesh.inner_faces())
}

/// The boundary's geometry, by site. The cells' places are empty, which costs next to nothing.
struct Rim<const D: usize> {
    owner: Links,
    coefficients: Coefficients,
}

impl<const D: usize> Rim<D> {
    const DEPTH: usize = 0;
    const RATE_PER_SPEED: usize = 1;
    const NORMAL: usize = 2;
    /// From the cell's centre to the face's.
    const OFFSET: usize = 2 + D;

    fn new(mesh: &Mesh, gauge: &Gauge) -> Self {
        let owner = |site| face_at(mesh, site).map_or(site, |face| mesh.owner[face] as usize);
        let owner = Links::new(mesh.sites(), owner);
        let mut rim = Self { owner, coefficients: Coefficients::default() };
        rim.describe(mesh, gauge);
        rim
    }

    fn describe(&mut self, mesh: &Mesh, gauge: &Gauge) {
        self.coefficients.fill(mesh.sites(), Self::OFFSET + D, |site, out| {
            let Some(face) = face_at(mesh, site) else { return };
            let (normal, offset) =
                (mesh.normal(face).snapped(), mesh.owner_to_face(face).snapped());
            out[Self::DEPTH] = offset.dot(normal);
            out[Self::RATE_PER_SPEED] = gauge.rate_per_speed(mesh.owner[face] as usize);
            out[Self::NORMAL..][..D].copy_from_slice(&normal.0[..D]);
            out[Self::OFFSET..].copy_from_slice(&offset.0[..D]);
        });
    }

    #[inline(always)]
    fn depth(&self, site: usize) -> f64 {
        self.coefficients.at(At::one(site)).get(Self::DEPTH)
    }

    #[inline(always)]
    fn rate_per_speed<L: Lane>(&self, at: At<L>) -> L {
        self.coefficients.at(at).get(Self::RATE_PER_SPEED)
    }

    #[inline(always)]
    fn normal<L: Lane>(&self, at: At<L>) -> Vector<L, D> {
        self.coefficients.at(at).vector(Self::NORMAL)
    }

    /// The cell's gas, at the pressure that balances the body forces between it and the face.
    #[inline(always)]
    fn inside<L: Lane, const N: usize>(&self, at: At<L>, edge: Edge<D>) -> Primitive<L, D> {
        let (owner, gas) = (self.owner.at(at), &edge.scheme.gas);
        let mut state =
            Conserved::from_columns(edge.contents.gather::<L, N>(owner, 0)).primitive(gas);
        if edge.scheme.gravity != Vector::zero() || edge.sources.force().is_some() {
            let (normal, depth) = (self.normal(at), self.coefficients.at(at).get(Self::DEPTH));
            let offset = self.coefficients.at(at).vector(Self::OFFSET);
            let mut rise = Vector::splat(edge.scheme.gravity).dot(offset) * state.rho;
            if let Some(force) = edge.sources.force() {
                // Along the boundary a source more often meets friction than pressure.
                rise += force.gather(owner, 0).dot(normal) * depth;
            }
            let ratio = (rise / state.p + 1.0).larger(L::splat(THINNEST));
            (state.rho, state.p) = (state.rho * ratio, state.p * ratio);
        }
        state
    }
}
