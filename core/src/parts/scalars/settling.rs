//! One iteration of a scalar toward its steady state, beside a model whose steps are such.

use super::Scalar;
use super::carrier::FLOW;
use crate::algebra::Vector;
use crate::error::Result;
use crate::fv::Columns;
use crate::linear::{Pattern, System};
use crate::mesh::Mesh;
use crate::models::transport::{Carried, Gradient, Grid, Scheme};
use crate::parts::Site;
use crate::parts::flow::{DENSITY, Flow};
use crate::zone::{PassiveScalar, ScalarBoundary};
use std::sync::Arc;

/// An iteration spans this many of the flow's passages through a cell, so that what is released
/// in a closed eddy stays finite until it has diffused out.
const COURANT: f64 = 50.0;
/// The share of a change that is made, since the limiter and the cross terms lag.
const RELAXATION: f64 = 0.8;

pub(super) struct Settling<const D: usize> {
    grid: Grid<D>,
    system: System<1>,
    gradients: Vec<Gradient<D, 1>>,
    diffusivity: Vec<f64>,
}

impl<const D: usize> Settling<D> {
    pub fn new(scalars: &[PassiveScalar], site: &Site) -> Result<Self> {
        let mesh = site.mesh;
        let is_open = (0..mesh.patches.len()).any(|patch| !site.is_wall(patch));
        for scalar in scalars.iter().filter(|scalar| !is_open && scalar.decay == 0.0) {
            if !scalar.boundaries.iter().any(|it| matches!(it, Some(ScalarBoundary::Value(_)))) {
                return Err(scalar.origin.error(
                    "nothing sets this scalar's steady level in a closed zone",
                    "give it a `value` on a patch or a `decay`, or make the run transient",
                ));
            }
        }
        Ok(Self {
            grid: Grid::new(mesh),
            system: System::new(Arc::new(Pattern::new(mesh))),
            gradients: vec![[Vector::zero()]; mesh.cells()],
            diffusivity: vec![0.0; mesh.sites()],
        })
    }

    pub fn iterate(&mut self, scalar: &mut Scalar, mesh: &Mesh, flow: &Flow, faces: &Columns) {
        let Self { grid, system, gradients, diffusivity } = self;
        let at = scalar.diffusion(flow);
        diffusivity.iter_mut().enumerate().for_each(|(site, out)| *out = at(site));
        let (sites, flows) = (scalar.sites.column(0), faces.column(FLOW));
        let value = |site: usize| Vector([sites[site]]);
        grid.gradients(value, gradients);
        let scheme = Scheme::Limited;
        Carried { value, gradients: Some(gradients), flows, diffusivity, scheme }
            .assemble(grid, system);

        let (cells, densities) = (&mut system.cells, flow.sites.column(DENSITY));
        for (cell, volume) in grid.volumes.iter().enumerate() {
            let decay = scalar.given.decay * densities[cell] * volume;
            let flushing: f64 =
                mesh.cell_faces[cell].iter().map(|&f| flows[f as usize].abs()).sum();
            cells.load[cell][0] += scalar.source.sum.column(0)[cell] * volume - decay * sites[cell];
            cells.hold[cell][0] += decay + 0.5 * flushing / COURANT;
        }
        scalar.edge.impose(mesh, faces, &mut scalar.sites, |passage| {
            let cell = mesh.owner[passage.face] as usize;
            cells.load[cell][0] += flows[passage.face] * passage.own - passage.flux;
            cells.hold[cell][0] += passage.hold;
        });
        system.solve(0.1);
        let changes = scalar.sites.column_mut(0).iter_mut().zip(&system.cells.x);
        changes.for_each(|(value, change)| *value += RELAXATION * change[0]);
    }
}
