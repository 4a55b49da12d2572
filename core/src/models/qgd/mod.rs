//! `qgd`: a compressible gas by the quasi-gas-dynamic equations, explicit in time.
//!
//! A step passes over the faces for their fluxes and over the cells to add those up. Then it
//! prepares the next one: boundary sites, values at points, and the gauges of smoothing and step.

mod balance;
mod boundary;
mod flux;
mod gauge;
mod geometry;
mod initial;
mod inner;
mod readings;
#[cfg(test)]
mod tests;
mod variables;

use super::motion::Motion;
use super::settings::{FaceGradient, QgdSettings, Smoothing};
use super::sources::Sources;
use crate::error::Result;
use crate::fv::{At, Columns, PointValues, Workers};
use crate::mesh::Mesh;
use crate::state::{StateReader, StateWriter};
use crate::zone::{Context, Fault, Field, FluidBoundary, HeldCells, Quantity, Setup, Zone};
use balance::{Advance, Balance};
use boundary::{Boundaries, Edge};
use flux::Scheme;
use gauge::{BEND, Gauge, Measure};
use geometry::FaceGeometry;
use inner::{Cross, Flow};
use std::ops::Range;
use variables::{Conserved, Primitive};

/// The part of the longest stable step that is taken by default.
const COURANT: f64 = 0.9;

pub(crate) fn build(settings: &QgdSettings, setup: Setup<FluidBoundary>) -> Result<Box<dyn Zone>> {
    Ok(match setup.mesh.dim {
        1 => Box::new(Qgd::<1, 3>::new(settings, setup)?),
        2 => Box::new(Qgd::<2, 4>::new(settings, setup)?),
        _ => Box::new(Qgd::<3, 5>::new(settings, setup)?),
    })
}

/// A gas in `D` dimensions, which has `N` = `D` + 2 unknowns.
struct Qgd<const D: usize, const N: usize> {
    mesh: Mesh,
    motion: Option<Motion>,
    scheme: Scheme<D>,
    courant: f64,
    geometry: FaceGeometry<D>,
    balance: Balance,
    gauge: Gauge,
    boundaries: Boundaries<D, N>,
    sources: Sources,
    /// [`Conserved`] amounts in the cells.
    contents: Columns,
    /// [`Primitive`] variables at the sites, and at the points.
    sites: Columns,
    points: PointValues,
    gauges: Columns,
    /// What crossed each face in the last step, per time; then any hoop stress.
    fluxes: Columns,
    /// One over the longest stable step.
    rate: f64,
}

impl<const D: usize, const N: usize> Qgd<D, N> {
    fn new(settings: &QgdSettings, setup: Setup<FluidBoundary>) -> Result<Self> {
        let (mesh, gas) = (&setup.mesh, settings.gas);
        let scheme = Scheme::new(settings, setup.gravity.resized());
        let mut contents = Columns::new(mesh.cells(), N);
        let initial = initial::initial_state::<D>(gas, &setup, 0..mesh.cells())?;
        for cell in 0..mesh.cells() {
            contents.slot(cell).set_vector::<N>(0, initial(cell).conserved(&gas).columns());
        }
        drop(initial);
        let motion = Motion::new(&setup)?;
        if motion.is_some() && settings.gradient == FaceGradient::LeastSquares {
            return Err(setup.origin.error(
                "the `least-squares` gradient cannot follow a moving mesh",
                "remove `numerics.gradient`",
            ));
        }
        let mut geometry =
            FaceGeometry::new(mesh, settings.gradient, !setup.sources.is_empty(), motion.is_some());
        geometry.damping.take_if(|_| settings.smoothing == Smoothing::Uniform);
        let gauge = Gauge::new(mesh, &geometry, &scheme);
        let gauges = Columns::new(mesh.sites(), if gauge.bends { BEND + N } else { BEND });
        let mut zone = Self {
            scheme,
            courant: settings.courant.unwrap_or(COURANT),
            balance: Balance::new(mesh, setup.gravity, motion.is_some()),
            motion,
            boundaries: Boundaries::new(gas, &setup, &gauge)?,
            sources: Sources::new(setup.sources, mesh, setup.surroundings)?,
            geometry,
            gauge,
            contents,
            sites: Columns::new(mesh.sites(), N),
            points: PointValues::new(mesh, N),
            gauges,
            fluxes: Columns::new(mesh.faces(), N + usize::from(mesh.axisymmetric)),
            rate: 0.0,
            mesh: setup.mesh,
        };
        zone.derive_cells();
        // Until `start`, each boundary site repeats its cell.
        for face in zone.mesh.boundary_faces() {
            let state = zone.state(zone.mesh.owner[face] as usize);
            zone.sites.slot(zone.mesh.far_site(face)).set_vector::<N>(0, state.columns());
        }
        zone.rate = zone.measure(&Workers::default());
        Ok(zone)
    }

    fn derive_cells(&mut self) {
        for cell in 0..self.mesh.cells() {
            let contents = self.contents.vector::<f64, N>(At::one(cell), 0);
            let state = Conserved::<f64, D>::from_columns(contents).primitive(&self.scheme.gas);
            self.sites.slot(cell).set_vector::<N>(0, state.columns());
        }
    }

    fn flow(&self) -> Flow<'_, D, N> {
        let Self { scheme, geometry, sites, points, gauges, sources, .. } = self;
        Flow { scheme: *scheme, geometry, sites, points: &points.values, gauges, sources }
    }

    /// Renews all that comes from the geometry, once the mesh has moved.
    fn follow_mesh(&mut self) {
        let Self { mesh, motion: Some(motion), geometry, gauge, .. } = self else { return };
        geometry.follow(mesh, motion);
        gauge.follow(mesh, &geometry.faces, &self.scheme);
        self.balance.follow(mesh);
        self.boundaries.follow(mesh, gauge);
    }

    /// Spreads the cells' contents over their new volumes. The fluxes then bring what was swept.
    fn spread_contents(&mut self) {
        let Some(motion) = &self.motion else { return };
        for column in 0..N {
            let volumes = motion.old_volumes().iter().zip(&self.mesh.geometry.cell_volume);
            let contents = self.contents.column_mut(column).iter_mut();
            contents.zip(volumes).for_each(|(amount, (old, new))| *amount *= old / new);
        }
    }

    /// Works out the fluxes of a step from `context.time`.
    fn cross_faces(&mut self, context: Context, dt: f64) {
        let Self {
            mesh, scheme, geometry, gauge, contents, sites, points, gauges, sources, ..
        } = self;
        let middle = context.time + dt / 2.0;
        sources.update(context, middle);
        self.boundaries.anticipate(
            context,
            middle,
            Edge { mesh, scheme, gauge, contents, sources },
            sites,
        );
        let (scheme, points) = (scheme.stepping(dt), &points.values);
        let flow = Flow { scheme, geometry, sites, points, gauges, sources };
        context.workers.run(0..mesh.inner_faces(), [&mut self.fluxes], &Cross::new(flow));
        self.boundaries.fluxes(context, mesh, &flow, &mut self.fluxes);
    }

    fn advance_cells(&mut self, workers: &Workers, dt: f64) {
        let Self { balance, scheme, fluxes, sources, .. } = self;
        let kernel = Advance::<D, N> { balance, scheme: *scheme, fluxes, sources, dt };
        workers.run(0..self.mesh.cells(), [&mut self.contents, &mut self.sites], &kernel);
    }

    /// Brings all that follows from the cells up to their `time`.
    fn prepare(&mut self, context: Context, time: f64) {
        let Self { mesh, scheme, gauge, contents, sources, .. } = self;
        let edge = Edge { mesh, scheme, gauge, contents, sources };
        let at_boundary = self.boundaries.impose(context, time, edge, &mut self.sites);
        self.rate = self.measure(context.workers).max(at_boundary);
        self.rate += self.motion.as_ref().map_or(0.0, |motion| motion.rate(&self.mesh));
    }

    /// Updates the points and the gauges from the sites, and returns the cells' largest rate.
    fn measure(&mut self, workers: &Workers) -> f64 {
        self.points.update::<N>(workers, &self.sites, 0);
        let kernel =
            Measure::<D, N> { gauge: &self.gauge, scheme: self.scheme, sites: &self.sites };
        workers.run(0..self.mesh.cells(), [&mut self.gauges], &kernel)
    }

    /// Finds the gas that is not physical, if the rate says that there is any. `overstep` is the
    /// last step over the longest stable one.
    fn check(&self, overstep: f64) -> Result<(), Fault> {
        if self.rate.is_finite() {
            return Ok(());
        }
        let sound = |x: f64| x > 0.0 && x.is_finite();
        let flawed = |&site: &usize| {
            let Primitive { rho, u, p } = self.state(site);
            !(sound(rho) && sound(p) && u.norm().is_finite())
        };
        let site = (0..self.mesh.sites()).find(flawed).unwrap_or(0);
        let Primitive { rho, p, .. } = self.state(site);
        let remedy = if site >= self.mesh.cells() {
            "keep the values on this boundary finite, and pressure and temperature above zero"
                .to_owned()
        } else if overstep > 1.0 {
            format!(
                "the step was {overstep:.2} times the longest stable one: shorten or remove `time.step`, \
                 and keep `numerics.courant` below 1"
            )
        } else {
            "lower `numerics.courant` or raise `numerics.alpha` and `numerics.schmidt`, with adaptive \
             smoothing; check the mesh there, and the heat that walls and sources take out"
                .to_owned()
        };
        let problem = format!("the density is {rho:.3e} kg/m³ and the pressure {p:.3e} Pa");
        Err(Fault { place: self.mesh.site_position(site), problem, remedy })
    }
}

impl<const D: usize, const N: usize> Zone for Qgd<D, N> {
    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn start(&mut self, context: Context) -> Result<(), Fault> {
        if let Some(motion) = &mut self.motion {
            motion.start(&mut self.mesh, context)?;
        }
        self.follow_mesh();
        self.sources.update(context, context.time);
        self.prepare(context, context.time);
        self.check(0.0)?;
        // Readings at the start show the fluxes of the initial state.
        let Self { mesh, scheme, geometry, sites, points, gauges, sources, .. } = self;
        let flow =
            Flow { scheme: *scheme, geometry, sites, points: &points.values, gauges, sources };
        self.boundaries.fluxes(context, mesh, &flow, &mut self.fluxes);
        Ok(())
    }

    fn stable_step(&self) -> f64 {
        self.courant / self.rate
    }

    fn step(&mut self, context: Context, dt: f64) -> Result<(), Fault> {
        let overstep = dt * self.rate;
        if let Some(motion) = &mut self.motion {
            motion.advance(&mut self.mesh, context, dt)?;
        }
        self.follow_mesh();
        self.cross_faces(context, dt);
        self.spread_contents();
        self.advance_cells(context.workers, dt);
        self.prepare(context, context.time + dt);
        self.check(overstep)
    }

    fn fields(&self) -> &[Field] {
        &readings::FIELDS
    }

    fn sample(&self, field: Field, sites: Range<usize>, out: &mut [f64]) {
        for (site, out) in sites.zip(out.chunks_exact_mut(field.width())) {
            self.field_at(field, site, out);
        }
    }

    fn quantities(&self) -> &[Quantity] {
        &readings::QUANTITIES
    }

    fn read(&self, quantity: Quantity, patch: usize, out: &mut [f64]) {
        let faces = self.mesh.patches[patch].faces.clone();
        for (face, out) in faces.zip(out.chunks_exact_mut(quantity.width())) {
            self.quantity_at(quantity, patch, face, out);
        }
    }

    fn read_mass_flows(&self, out: &mut [f64]) {
        out.copy_from_slice(self.fluxes.column(0));
    }

    /// At the start the gas keeps its pressure, and later its mass.
    fn hold_temperatures(&mut self, held: &HeldCells, context: Context) {
        let gas = self.scheme.gas;
        for (cell, temperature) in held.iter() {
            let Primitive { rho, u, p } = self.state(cell);
            let rho = if context.time > 0.0 { rho } else { gas.density(p, temperature) };
            let held =
                Primitive { rho, u, p: rho * gas.gas_constant * temperature }.conserved(&gas);
            self.contents.slot(cell).set_vector::<N>(0, held.columns());
            self.sites.slot(cell).set_vector::<N>(0, held.primitive(&gas).columns());
        }
        self.rate = self.measure(context.workers).max(self.rate);
    }

    fn save(&self, state: &mut StateWriter) {
        self.contents.save("contents", self.mesh.cells(), state);
        save_from(&self.sites, self.mesh.cells(), "boundary_gas", state);
        save_from(&self.fluxes, self.mesh.inner_faces(), "boundary_flows", state);
        state.put("boundary_heat", &self.boundaries.heat);
        state.put("rate", &[self.rate]);
        self.motion.iter().for_each(|motion| motion.save(state));
    }

    fn restore(&mut self, state: &StateReader) -> Result<()> {
        self.contents.restore("contents", self.mesh.cells(), state)?;
        restore_from(&mut self.sites, self.mesh.cells(), "boundary_gas", state)?;
        restore_from(&mut self.fluxes, self.mesh.inner_faces(), "boundary_flows", state)?;
        state.fill("boundary_heat", &mut self.boundaries.heat)?;
        self.rate = state.number("rate")?;
        if let Some(motion) = &mut self.motion {
            motion.restore(&mut self.mesh, state)?;
        }
        self.follow_mesh();
        self.derive_cells();
        self.measure(&Workers::default());
        Ok(())
    }
}

/// Saves each column from item `first` to its end.
fn save_from(columns: &Columns, first: usize, name: &str, state: &mut StateWriter) {
    state.put_each(
        name,
        (0..columns.width()).flat_map(|c| columns.column(c)[first..].iter().copied()),
    );
}

fn restore_from(
    columns: &mut Columns,
    first: usize,
    name: &str,
    state: &StateReader,
) -> Result<()> {
    let len = columns.len() - first;
    let saved = state.get(name, len * columns.width())?;
    for c in 0..columns.width() {
        columns.column_mut(c)[first..].copy_from_slice(&saved[c * len..][..len]);
    }
    Ok(())
}
