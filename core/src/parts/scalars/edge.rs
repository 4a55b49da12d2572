//! A scalar on the boundary.

use super::carrier::{DIFFUSION, FLOW};
use crate::error::Result;
use crate::fv::Columns;
use crate::linear::face_conductance;
use crate::mesh::Mesh;
use crate::parts::Site;
use crate::zone::{Context, PassiveScalar, Sampled, ScalarBoundary};

pub(super) struct Edge(Vec<Patch>);

struct Patch {
    is_wall: bool,
    condition: Condition,
}

enum Condition {
    Value(Sampled),
    Flux(Sampled),
    /// With what flows in, if that is not zero.
    Free(Option<Sampled>),
}

/// What one boundary face does.
pub(super) struct Passage {
    pub face: usize,
    /// Out of the zone, per time.
    pub flux: f64,
    /// The cell's value, and how fast the face draws it toward the one beyond (kg/s).
    pub own: f64,
    pub hold: f64,
}

impl Edge {
    pub fn new(scalar: &PassiveScalar, site: &Site) -> Result<Self> {
        let patches = scalar.boundaries.iter().enumerate().map(|(patch, given)| {
            let sample = |value| Sampled::on_patch(value, site.mesh, patch, site.surroundings);
            let is_wall = site.is_wall(patch);
            let condition = match given.as_ref().filter(|_| !site.mesh.is_axis(patch)) {
                Some(ScalarBoundary::Value(value)) => Condition::Value(sample(value)?),
                Some(ScalarBoundary::Flux(flux)) => Condition::Flux(sample(flux)?),
                None => {
                    let beyond = scalar.initial.as_ref().filter(|_| !is_wall);
                    Condition::Free(beyond.map(sample).transpose()?.map(Sampled::held))
                }
            };
            Ok(Patch { is_wall, condition })
        });
        patches.collect::<Result<_>>().map(Self)
    }

    pub fn update(&mut self, context: Context, time: f64) {
        for Patch { condition, .. } in &mut self.0 {
            if let Condition::Value(given) | Condition::Flux(given) = condition {
                given.update(context, time);
            }
        }
    }

    /// Sets the boundary sites from the cells, and hands on each face's passage. What a wall's own
    /// motion sweeps along has the cell's value.
    pub fn impose(
        &self,
        mesh: &Mesh,
        faces: &Columns,
        sites: &mut Columns,
        mut take: impl FnMut(Passage),
    ) {
        let sites = sites.column_mut(0);
        for (Patch { is_wall, condition }, patch) in self.0.iter().zip(&mesh.patches) {
            for (place, face) in patch.faces.clone().enumerate() {
                let (flow, own) = (faces.column(FLOW)[face], sites[mesh.owner[face] as usize]);
                let conductance = || faces.column(DIFFUSION)[face] * face_conductance(mesh, face);
                let enters = flow < 0.0 && !is_wall;
                let mut hold = if enters { -flow } else { 0.0 };
                let (value, flux) = match condition {
                    Condition::Value(given) => {
                        let (given, conductance) = (given.scalar(place), conductance());
                        hold += conductance;
                        let carried = if enters { given } else { own };
                        let value = if conductance > 0.0 { given } else { carried };
                        (value, flow * carried + conductance * (own - given))
                    }
                    Condition::Flux(given) => {
                        let (inflow, conductance) =
                            (given.scalar(place) * mesh.area(face), conductance());
                        let rise = if conductance > 0.0 { inflow / conductance } else { 0.0 };
                        (own + rise, if enters { 0.0 } else { flow * own } - inflow)
                    }
                    Condition::Free(beyond) if enters => {
                        let value = beyond.as_ref().map_or(0.0, |beyond| beyond.scalar(place));
                        (value, flow * value)
                    }
                    Condition::Free(_) => (own, flow * own),
                };
                sites[mesh.far_site(face)] = value;
                take(Passage { face, flux, own, hold });
            }
        }
    }
}
