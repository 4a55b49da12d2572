//! The motion of a fluid's mesh, which follows its moving walls.
//!
//! A moving wall is an ordinary [`FluidBoundary::Wall`] whose `velocity` has a displacement behind
//! it: a `moved` wall's, a solid's or an outside code's. That velocity can be sampled as any other,
//! provided it is sampled on the mesh at rest. The points are a function of the walls' present
//! displacement alone, so the mesh never drifts.
//!
//! A model calls [`Motion::start`] first in its `start`, and [`Motion::advance`] once in each step.
//! After those and after [`Motion::restore`] it renews all that it has derived from the geometry.
//! What a face carries is then in proportion to its flow less [`Motion::swept`].

mod drivers;
mod freedom;
mod interior;
mod stiffness;
mod sweep;
#[cfg(test)]
mod tests;

use crate::algebra::Vec3;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::state::{StateReader, StateWriter};
use crate::zone::{Context, Fault, FluidBoundary, Setup};
use drivers::Drivers;
use freedom::Freedom;
use interior::Interior;

/// A cell is about to invert once its part behind a face has shrunk to this share.
const CRUSHED: f64 = 1e-3;

pub(crate) struct Motion {
    drivers: Drivers,
    interior: Interior,
    rest: Vec<Vec3>,
    /// What [`pyramids`] gives for each face at rest.
    rest_pyramids: Vec<[f64; 2]>,
    displacement: Vec<Vec3>,
    /// The points before the last step, and its length.
    before: Vec<Vec3>,
    dt: f64,
    swept: Vec<f64>,
    old_volumes: Vec<f64>,
    /// The faces' areas, averaged over the last step.
    mean_areas: Vec<Vec3>,
}

impl Motion {
    /// None if no wall moves the mesh.
    pub fn new(setup: &Setup<FluidBoundary>) -> Result<Option<Self>> {
        let mesh = &setup.mesh;
        let moving = setup.boundaries.iter().map(|it| it.value.moves_mesh(setup.surroundings));
        let moving: Vec<bool> = moving.collect();
        if !moving.contains(&true) {
            return Ok(None);
        }
        let freedom = Freedom::new(setup, &moving);
        Ok(Some(Self {
            drivers: Drivers::new(setup, &moving, &freedom)?,
            interior: Interior::new(mesh, &freedom),
            rest: mesh.points.clone(),
            rest_pyramids: (0..mesh.faces()).map(|face| pyramids(mesh, face)).collect(),
            displacement: vec![Vec3::zero(); mesh.points.len()],
            before: mesh.points.clone(),
            dt: f64::INFINITY,
            swept: vec![0.0; mesh.faces()],
            old_volumes: mesh.geometry.cell_volume.clone(),
            mean_areas: mesh.geometry.face_area.clone(),
        }))
    }

    /// Puts the mesh where its walls are at the start of a run. Nothing has been swept then.
    pub fn start(&mut self, mesh: &mut Mesh, context: Context) -> Result<(), Fault> {
        self.displacement.fill(Vec3::zero());
        self.follow_walls(mesh, context, context.time)?;
        self.before.copy_from_slice(&mesh.points);
        self.old_volumes.copy_from_slice(&mesh.geometry.cell_volume);
        self.mean_areas.copy_from_slice(&mesh.geometry.face_area);
        self.swept.fill(0.0);
        self.dt = f64::INFINITY;
        Ok(())
    }

    /// Moves the points to where they are `dt` after the context's time, and refreshes the geometry.
    pub fn advance(&mut self, mesh: &mut Mesh, context: Context, dt: f64) -> Result<(), Fault> {
        self.before.copy_from_slice(&mesh.points);
        self.old_volumes.copy_from_slice(&mesh.geometry.cell_volume);
        self.dt = dt;
        self.mean_areas.copy_from_slice(&mesh.geometry.face_area);
        self.follow_walls(mesh, context, context.time + dt)?;
        let areas = self.mean_areas.iter_mut().zip(&mesh.geometry.face_area);
        areas.for_each(|(mean, &new)| *mean = (*mean + new) * 0.5);
        let per_time = dt.recip();
        for (face, swept) in self.swept.iter_mut().enumerate() {
            *swept = sweep::volume(mesh, &self.before, face) * per_time;
        }
        Ok(())
    }

    /// The volume that each face swept along its normal in the last step, per time (m³/s). Summed
    /// outward over a cell's faces and times the step, it is the cell's change of volume.
    pub fn swept(&self) -> &[f64] {
        &self.swept
    }

    /// Shows the mesh with its faces' mean areas over the last step, which keep an explicit step
    /// second order. Around an axis the areas stay, since they must balance the hoop force.
    pub fn with_mean_areas(&mut self, mesh: &mut Mesh, look: impl FnOnce(&Mesh, &Self)) {
        if mesh.axisymmetric {
            return look(mesh, self);
        }
        std::mem::swap(&mut self.mean_areas, &mut mesh.geometry.face_area);
        look(mesh, self);
        std::mem::swap(&mut self.mean_areas, &mut mesh.geometry.face_area);
    }

    pub fn has_stepped(&self) -> bool {
        self.dt.is_finite()
    }

    /// The cells' volumes before the last step.
    pub fn old_volumes(&self) -> &[f64] {
        &self.old_volumes
    }

    /// How often the last step's motion alone would renew a cell's contents, at most (1/s).
    pub fn rate(&self, mesh: &Mesh) -> f64 {
        let of_cell = |cell: usize| {
            let swept = mesh.cell_faces[cell].iter().map(|&face| self.swept[face as usize].abs());
            swept.sum::<f64>() / mesh.geometry.cell_volume[cell]
        };
        (0..mesh.cells()).map(of_cell).fold(0.0, f64::max)
    }

    /// The mean velocity of a face's points in the last step.
    #[inline]
    pub fn face_velocity(&self, mesh: &Mesh, face: usize) -> Vec3 {
        let points = &mesh.face_points[face];
        let mut travel = Vec3::zero();
        for &point in points {
            travel += mesh.points[point as usize] - self.before[point as usize];
        }
        travel * (points.len() as f64 * self.dt).recip()
    }

    /// Whether a patch is one of the walls that move the mesh. The others at most slide in themselves.
    pub fn is_moving(&self, patch: usize) -> bool {
        self.drivers.has(patch)
    }

    pub fn save(&self, state: &mut StateWriter) {
        state.within("motion", |state| {
            state.put_each("displacement", self.displacement.iter().flat_map(|vector| vector.0));
            state.put_each("before", self.before.iter().flat_map(|vector| vector.0));
            state.put_each("mean_areas", self.mean_areas.iter().flat_map(|vector| vector.0));
            state.put("step", &[self.dt]);
            state.put("swept", &self.swept);
            state.put("old_volumes", &self.old_volumes);
        });
    }

    /// Also puts the mesh back, and refreshes its geometry.
    pub fn restore(&mut self, mesh: &mut Mesh, state: &StateReader) -> Result<()> {
        let state = state.within("motion");
        let Self { displacement, before, mean_areas, .. } = self;
        for (name, vectors) in
            [("displacement", displacement), ("before", before), ("mean_areas", mean_areas)]
        {
            let saved = state.get(name, 3 * vectors.len())?.as_chunks().0;
            vectors.iter_mut().zip(saved).for_each(|(vector, saved)| vector.0 = *saved);
        }
        self.dt = state.number("step")?;
        state.fill("swept", &mut self.swept)?;
        state.fill("old_volumes", &mut self.old_volumes)?;
        self.place(mesh);
        Ok(())
    }

    fn follow_walls(&mut self, mesh: &mut Mesh, context: Context, time: f64) -> Result<(), Fault> {
        self.drivers.displace(context, time, &mut self.displacement);
        if let Some(point) = self.displacement.iter().position(|it| !it.dot(*it).is_finite()) {
            return Err(Fault {
                place: self.rest[point],
                problem: "the wall's displacement is not a finite number".into(),
                remedy: "check the `displacement` there, or the partner that sets it".into(),
            });
        }
        self.interior.fill(&mut self.displacement);
        self.place(mesh);
        self.check(mesh)
    }

    fn place(&self, mesh: &mut Mesh) {
        for ((point, &rest), &by) in mesh.points.iter_mut().zip(&self.rest).zip(&self.displacement)
        {
            *point = rest + by;
        }
        mesh.refresh_geometry();
        mesh.geometry.has_moved = true;
    }

    fn check(&self, mesh: &Mesh) -> Result<(), Fault> {
        let is_crushed = |face: &usize| {
            let (now, rest) = (pyramids(mesh, *face), self.rest_pyramids[*face]);
            let is_crushed = |side: usize| rest[side] > 0.0 && now[side] < CRUSHED * rest[side];
            is_crushed(0) || is_crushed(1)
        };
        match (0..mesh.faces()).find(is_crushed) {
            None => Ok(()),
            Some(face) => Err(Fault {
                place: mesh.geometry.face_centre[face],
                problem: "the mesh's motion is about to turn a cell inside out".into(),
                remedy: "check the wall's displacement or the solid's stiffness, and leave the \
                    wall more room: the mesh can neither close a gap nor be made anew"
                    .into(),
            }),
        }
    }
}

/// In proportion to the volumes between a face and the centres on its two sides.
#[inline(always)]
fn pyramids(mesh: &Mesh, face: usize) -> [f64; 2] {
    let area = mesh.geometry.face_area[face];
    [mesh.owner_to_face(face).dot(area), mesh.face_to_far(face).dot(area)]
}
