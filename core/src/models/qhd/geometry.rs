//! The mesh's numbers that the kernels read.

use super::Medium;
use super::boundary::Boundaries;
use super::tau::TauRule;
use crate::algebra::{Vec3, Vector};
use crate::fv::{At, Coefficients, Faces, Stencil};
use crate::linear::face_conductance;
use crate::mesh::{Mesh, per_area};

// A face's coefficients.
/// One over the distance between its sites along its normal.
pub(super) const NEARNESS: usize = 0;
/// τ over the zone's least; zero where the flow through the face is given.
pub(super) const SHAPE: usize = 1;
/// The most that τ may be in the continuity equation.
pub(super) const TAU_CAP: usize = 2;
/// Its area, or zero where the liquid slips or passes freely.
pub(super) const VISCOUS_AREA: usize = 3;
/// The pressure's jump that balances the buoyancy of one kelvin.
pub(super) const RISE: usize = 4;

/// The weight in [`Geometry::around`] that turns flows into a rate of crossing the cell.
pub(super) const SWEEP: usize = 3;

pub(super) struct Geometry<const D: usize> {
    pub faces: Faces<D>,
    pub coefficients: Coefficients,
    /// Unless every face lies squarely between its sites, two vectors: the normal less the line
    /// between the sites over its normal length, and the way from that line to the face's centre.
    /// Then how far that centre is from midway between two cells, over their distance.
    pub skew: Option<Coefficients>,
    pub divergence: Stencil,
    /// Over each cell's faces: the `D` weights that make Gauss's gradient of the jumps
    /// across them, and [`SWEEP`].
    pub around: Stencil<4>,
    /// 1/r² in each cell, if the mesh is axisymmetric.
    pub hoop: Option<Coefficients>,
    pub scales: Scales,
    /// The one that limits explicit diffusion.
    pub stiffest_cell: usize,
}

/// What the choice of a step needs to know of the mesh.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    /// Explicit diffusion is stable while diffusivity · Δt · this (1/m²) is below 1.
    pub stiffness: f64,
    /// The shortest and the longest distance between two sites, and the cells' mean thickness.
    pub finest: f64,
    pub coarsest: f64,
    pub typical: f64,
    /// The width of the zone's passages.
    pub passage: f64,
    /// The least and the largest [`TAU_CAP`].
    pub tau_caps: [f64; 2],
    /// The sine of the widest angle between a normal and the line between its sites.
    pub slant: f64,
}

impl<const D: usize> Geometry<D> {
    pub fn new(mesh: &Mesh, medium: &Medium, tau: &TauRule, boundaries: &Boundaries<D>) -> Self {
        let stiffness = cell_stiffness(mesh);
        let caps = matches!(tau, TauRule::Automatic) && medium.viscosity > 0.0;
        let cap =
            |stiffness: f64| if caps { 0.5 / (medium.viscosity * stiffness) } else { f64::MAX };
        let coefficients = Coefficients::new(mesh.faces(), 5, |face, out| {
            let (owner, far) = (mesh.owner[face] as usize, mesh.far_site(face));
            let closed = boundaries.is_closed(face);
            out[NEARNESS] = per_area(face_conductance(mesh, face), mesh.area(face));
            out[SHAPE] = if closed { 0.0 } else { tau.shape(mesh, face) };
            out[TAU_CAP] = cap(stiffness[owner].max(stiffness.get(far).copied().unwrap_or(0.0)));
            out[VISCOUS_AREA] = if boundaries.is_sheared(face) { mesh.area(face) } else { 0.0 };
            out[RISE] = medium.lift.dot(span(mesh, face).snapped());
        });

        let (mut slant, mut askew) = (0.0f64, 0.0f64);
        let [mut finest, mut coarsest] = [f64::MAX, 0.0];
        for face in 0..mesh.faces() {
            let ([tilt, offset], length) = (skew_vectors(mesh, face), span(mesh, face).norm());
            slant = slant.max(tilt.norm() / tilt.norm().hypot(1.0));
            askew = askew.max(offset.norm() / length);
            (finest, coarsest) = (finest.min(length), coarsest.max(length));
        }
        let skew = (slant.max(askew) > 1e-6).then(|| {
            Coefficients::new(mesh.faces(), 2 * D + 1, |face, out| {
                out[2 * D] = lopsidedness(mesh, face);
                for (out, vector) in out.chunks_mut(D).zip(skew_vectors(mesh, face)) {
                    out.copy_from_slice(&vector.0[..D]);
                }
            })
        });

        let stiffest = stiffness.iter().copied().fold(0.0, f64::max);
        let softest = stiffness.iter().copied().fold(f64::MAX, f64::min);
        let volumes = &mesh.geometry.cell_volume;
        let volume: f64 = volumes.iter().sum();
        let thicknesses = stiffness.iter().zip(volumes).map(|(s, v)| (2.0 / s).sqrt() * v);
        let surface: f64 = mesh.boundary_faces().map(|face| mesh.area(face)).sum();
        let side = (volume / mesh.mean_depth()).powf(1.0 / D as f64);
        let scales = Scales {
            stiffness: stiffest * (1.0 + slant / 2.0),
            finest,
            coarsest,
            typical: thicknesses.sum::<f64>() / volume,
            passage: (2.0 * volume / surface).min(side),
            tau_caps: [cap(stiffest), cap(softest)],
            slant: if skew.is_some() { slant.max(1e-6) } else { 0.0 },
        };
        Self {
            faces: Faces::new(mesh),
            coefficients,
            skew,
            divergence: Stencil::divergence(mesh),
            around: around(mesh, tau),
            hoop: mesh
                .axisymmetric
                .then(|| Coefficients::new(mesh.cells(), 1, |cell, out| out[0] = hoop(mesh, cell))),
            scales,
            stiffest_cell: stiffness.iter().position(|&s| s == stiffest).unwrap_or(0),
        }
    }

    /// How many times a second something at this velocity crosses the cell.
    pub fn crossings(&self, cell: usize, velocity: Vector<f64, D>) -> f64 {
        let at = At::one(cell);
        let weights = |term| self.around.term(at, term).1.vector(0);
        (0..self.around.terms(at)).map(|term| velocity.dot(weights(term)).abs()).sum()
    }
}

/// From a face's owner to its far site.
pub(super) fn span(mesh: &Mesh, face: usize) -> Vec3 {
    mesh.owner_to_face(face) + mesh.face_to_far(face)
}

fn skew_vectors(mesh: &Mesh, face: usize) -> [Vec3; 2] {
    let (normal, near, span) = (mesh.normal(face), mesh.owner_to_face(face), span(mesh, face));
    let across = span / span.dot(normal);
    [normal - across, near - across * near.dot(normal)]
}

fn lopsidedness(mesh: &Mesh, face: usize) -> f64 {
    let (near, span) = (mesh.owner_to_face(face), span(mesh, face));
    let off_middle = (near - span * 0.5).norm() / span.dot(mesh.normal(face));
    if face < mesh.inner_faces() { off_middle } else { 0.0 }
}

/// Half of Gershgorin's bound on the Laplacian's eigenvalues, for each cell.
fn cell_stiffness(mesh: &Mesh) -> Vec<f64> {
    let mut sums = vec![0.0; mesh.cells()];
    for face in 0..mesh.faces() {
        let (owner, conductance) = (mesh.owner[face] as usize, face_conductance(mesh, face));
        if let Some(&neighbour) = mesh.neighbour.get(face) {
            sums[neighbour as usize] += conductance;
            sums[owner] += conductance;
        } else {
            sums[owner] += conductance / 2.0;
        }
    }
    sums.iter_mut().zip(&mesh.geometry.cell_volume).for_each(|(sum, volume)| *sum /= volume);
    if mesh.axisymmetric {
        sums.iter_mut().enumerate().for_each(|(cell, sum)| *sum += hoop(mesh, cell) / 2.0);
    }
    sums
}

fn hoop(mesh: &Mesh, cell: usize) -> f64 {
    mesh.site_position(cell)[1].powi(-2)
}

fn around(mesh: &Mesh, tau: &TauRule) -> Stencil<4> {
    Stencil::new(mesh.cells(), |cell, row| {
        let volume = mesh.geometry.cell_volume[cell];
        row.extend(mesh.cell_faces[cell].iter().map(|&face| {
            let (face, owns) = (face as usize, mesh.owner[face as usize] as usize == cell);
            let area = mesh.geometry.face_area[face].snapped();
            let to_face = if owns { mesh.owner_to_face(face) } else { mesh.face_to_far(face) };
            let share = if mesh.is_on_axis(face) {
                0.0
            } else {
                to_face.dot(area) / span(mesh, face).dot(area)
            };
            let mut weights = (area * (share / volume)).resized::<4>();
            // Where τ is larger, its diffusion limits the step sooner.
            weights[SWEEP] = tau.shape(mesh, face).sqrt() / (2.0 * volume);
            (face, weights.0)
        }));
    })
}
