//! Flow on a mesh that follows its walls, in arbitrary Lagrangian–Eulerian form:
//!
//! ```text
//! V₁ φ₁ = V₀ φ₀ − Δt Σ (flow − swept) φ + …
//! ```
//!
//! The swept volumes add up to V₁ − V₀, so a uniform φ stays uniform. A step moves the mesh first,
//! and works on its new shape throughout. The terms in τ take the velocity relative to the faces,
//! so that U − W is still the velocity that a face meets half a step later.

use super::Qhd;
use super::fields::{FACE_VELOCITY, FLOW, SWEPT};
use super::gap::Gap;
use super::geometry::{Geometry, Regularity};
use crate::algebra::Vector;
use crate::error::Result;
use crate::fv::Workers;
use crate::mesh::Mesh;
use crate::models::motion::Motion;
use crate::state::StateReader;
use crate::zone::{Context, Fault};

pub(super) struct Moving<const D: usize> {
    pub motion: Motion,
    /// τ keeps the cell sizes at rest.
    regularity: Vec<Regularity>,
    gaps: Vec<Gap<D>>,
    /// Each face's for diffusion, and for the pressure (m).
    pub conductances: Vec<f64>,
    mobilities: Vec<f64>,
    /// Each boundary face's area before the step.
    old_areas: Vec<Vector<f64, D>>,
}

impl<const D: usize> Moving<D> {
    pub fn new(motion: Motion, mesh: &Mesh, geometry: &Geometry<D>) -> Self {
        let faces = || 0..mesh.faces();
        Self {
            motion,
            regularity: faces().map(|face| geometry.regularity(face)).collect(),
            gaps: faces().map(|face| Gap::new(mesh, face)).collect(),
            conductances: vec![0.0; mesh.faces()],
            mobilities: vec![0.0; mesh.faces()],
            old_areas: vec![Vector::zero(); mesh.boundary_faces().len()],
        }
    }
}

impl<const D: usize> Qhd<D> {
    pub(super) fn place_mesh(&mut self, context: Context) -> Result<(), Fault> {
        let Some(moving) = &mut self.moving else { return Ok(()) };
        moving.motion.start(&mut self.mesh, context)?;
        self.follow_mesh(context.workers);
        Ok(())
    }

    pub(super) fn move_mesh(&mut self, context: Context, dt: f64) -> Result<(), Fault> {
        let Some(moving) = &mut self.moving else { return Ok(()) };
        let areas = &self.mesh.geometry.face_area[self.mesh.boundary_faces()];
        moving.old_areas.iter_mut().zip(areas).for_each(|(old, area)| *old = area.resized());
        moving.motion.advance(&mut self.mesh, context, dt)?;
        self.follow_mesh(context.workers);
        Ok(())
    }

    pub(super) fn restore_mesh(&mut self, state: &StateReader) -> Result<()> {
        let Some(moving) = &mut self.moving else { return Ok(()) };
        moving.motion.restore(&mut self.mesh, state)?;
        self.follow_faces(&Workers::default());
        Ok(())
    }

    /// Renews what readings need of the mesh's shape and its last move.
    fn follow_faces(&mut self, workers: &Workers) {
        let (Some(moving), Some(sweep)) = (&mut self.moving, &mut self.fields.sweep) else {
            return;
        };
        let (Moving { motion, gaps, .. }, mesh) = (moving, &self.mesh);
        let measure = || {
            sweep.column_mut(SWEPT).copy_from_slice(motion.swept());
            for face in 0..mesh.faces() {
                let velocity = motion.face_velocity(mesh, face).resized::<D>();
                sweep.slot(face).set_vector(FACE_VELOCITY, velocity);
                gaps[face] = Gap::new(mesh, face);
            }
        };
        workers.both(mesh.faces(), measure, || self.geometry.faces.refresh(mesh));
        self.boundaries.follow_mesh(mesh);
    }

    /// Renews all that a step needs.
    fn follow_mesh(&mut self, workers: &Workers) {
        self.follow_faces(workers);
        let Some(Moving { regularity, gaps, conductances, mobilities, .. }) = &mut self.moving
        else {
            return;
        };
        let (mesh, boundaries) = (&self.mesh, &self.boundaries);
        let transport = || self.geometry.follow(mesh, gaps, regularity, &self.medium, boundaries);
        workers.both(mesh.faces(), transport, || {
            if let Some(skew) = &mut self.skew_gradient {
                skew.follow(mesh, gaps, boundaries);
            }
            for face in 0..mesh.faces() {
                conductances[face] = gaps[face].conductance();
                mobilities[face] = conductances[face] * regularity[face].shape;
            }
            self.pressure_solver.follow(mesh, mobilities);
        });
        self.pressure_solver.reset(workers, 0.0, &mobilities[mesh.boundary_faces()]);
        self.pace.scales = self.geometry.scales;
        self.sum_push();
    }

    /// Once transport has used the old flows: the boundary reads speeds from them, so they must
    /// be those through the faces as they now lie.
    pub(super) fn turn_boundary_flows(&mut self) {
        let Some(moving) = &self.moving else { return };
        for (face, &old) in self.mesh.boundary_faces().zip(&moving.old_areas) {
            let gain = self.mesh.geometry.face_area[face].resized() - old;
            let velocity = self.fields.velocity(self.mesh.far_site(face));
            self.fields.faces.column_mut(FLOW)[face] += velocity.dot(gain);
        }
    }
}
