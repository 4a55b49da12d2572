//! The liquid's first state, and its weight.

use super::medium::{Medium, State};
use crate::algebra::{Vec3, Vector};
use crate::error::Result;
use crate::fv::{At, Columns};
use crate::mesh::Mesh;
use crate::models::cabaret::cell_shape::share_across;
use crate::models::material::Liquid;
use crate::value::{Surroundings, Value};
use crate::zone::{Initial, Sampled};

/// The pressure that the liquid's weight adds. The scheme leaves it out, and users see it in.
pub(super) struct Weight {
    pub liquid: Liquid,
    pub gravity: Vec3,
    pub level: Option<Vec3>,
}

impl Weight {
    pub fn pressure(&self, mesh: &Mesh, site: usize) -> f64 {
        self.liquid.hydrostatic_pressure(self.gravity, self.level, mesh.site_position(site))
    }
}

/// The states of the sites, and those of the faces between them.
pub(super) fn states<const D: usize>(
    initial: &Initial,
    mesh: &Mesh,
    medium: &Medium,
    weight: &Weight,
    surroundings: &Surroundings,
) -> Result<(Columns, Columns)> {
    let sample = |value: &Option<Value>| Sampled::at_sites(value.as_ref(), mesh, surroundings);
    let (velocity, pressure) = (sample(&initial.velocity)?, sample(&initial.pressure)?);
    let temperature = sample(&initial.temperature)?;
    let mut sites = Columns::new(mesh.sites(), medium.width::<D>());
    for site in 0..mesh.sites() {
        let above = |value: &Option<Sampled>, base: f64| {
            value.as_ref().map_or(0.0, |value| value.scalar(site) - base)
        };
        let state = State::<f64, D> {
            pressure: above(&pressure, weight.pressure(mesh, site)),
            velocity: velocity.as_ref().map_or(Vector::zero(), |value| value.vector(site)),
            excess: above(&temperature, medium.reference_temperature()),
        };
        state.write(medium, &mut sites.slot(site), 0);
    }
    let mut faces = Columns::new(mesh.faces(), medium.width::<D>());
    for face in 0..mesh.faces() {
        let owner = mesh.owner[face] as usize;
        let [near, far] =
            [owner, mesh.far_site(face)].map(|site| State::<f64, D>::read(&sites, At::one(site)));
        let mut state = near.toward(far, share_across(mesh, owner, face));
        // A mean would make the cell behind a front overshoot.
        let leaves = state.velocity.dot(mesh.normal(face).resized()) > 0.0;
        state.excess = if leaves { near.excess } else { far.excess };
        state.write(medium, &mut faces.slot(face), 0);
    }
    Ok((sites, faces))
}
