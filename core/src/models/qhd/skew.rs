//! Gauss's gradient on a mesh whose faces do not lie squarely between their cells.
//!
//! The line between two cells then misses the face's centre, and a least-squares gradient carries
//! the pressure the rest of the way. That gradient alone would not conserve momentum, and the
//! pressure's noise on tetrahedra would act as a drag that no refinement removes.

use super::boundary::Boundaries;
use super::fields::EXCESS;
use super::geometry::{Geometry, span};
use crate::algebra::{Tensor, Vector};
use crate::fv::{At, Coefficients, Columns, Faces, Kernel, Lane, Slot, Stencil, Workers};
use crate::mesh::Mesh;

pub(super) struct SkewGradient<const D: usize> {
    /// Over each cell's faces: the weights that fit a gradient to the jumps across them.
    fit: Stencil<D>,
    /// Over each cell's faces: the outward area over the volume.
    gauss: Stencil<D>,
    fitted: Columns,
    /// What the excess gains on the rest of the way to each face's centre.
    rest: Columns,
}

impl<const D: usize> SkewGradient<D> {
    pub fn new(mesh: &Mesh, boundaries: &Boundaries<D>) -> Self {
        let faces = |cell: usize| mesh.cell_faces[cell].iter().map(|&face| face as usize);
        let line = |face: usize| -> (Vector<f64, D>, f64) {
            let (normal, span) = (mesh.normal(face), span(mesh, face));
            // A wall says nothing of the pressure along itself.
            let line = if boundaries.is_closed(face) { normal * span.dot(normal) } else { span };
            (line.resized(), mesh.area(face) / line.norm())
        };
        let fit = Stencil::new(mesh.cells(), |cell, row| {
            let lines = || faces(cell).map(line);
            let spread = lines().fold(Tensor::zero(), |sum, (d, w)| sum + d.outer(d) * w);
            row.extend(faces(cell).zip(lines().map(|(d, w)| spread.solve_spanned(d * w).0)));
        });
        let gauss = Stencil::new(mesh.cells(), |cell, row| {
            let scale = |face| mesh.orientation(cell, face) / mesh.geometry.cell_volume[cell];
            let weight = |face: usize| (mesh.geometry.face_area[face] * scale(face)).resized().0;
            row.extend(faces(cell).map(|face| (face, weight(face))));
        });
        Self {
            fit,
            gauss,
            fitted: Columns::new(mesh.sites(), D),
            rest: Columns::new(mesh.faces(), 1),
        }
    }

    pub fn update(
        &mut self,
        workers: &Workers,
        mesh: &Mesh,
        geometry: &Geometry<D>,
        boundaries: &Boundaries<D>,
        faces: &Columns,
    ) {
        let Some(skew) = &geometry.skew else { return };
        workers.run(0..mesh.cells(), [&mut self.fitted], &Fit { fit: &self.fit, faces });
        let carry = Carry { faces: &geometry.faces, skew, fitted: &self.fitted };
        workers.run(0..mesh.inner_faces(), [&mut self.rest], &carry);
        for (side, sideways) in boundaries.closed_askew() {
            self.rest.column_mut(0)[side.face] =
                sideways.dot(self.fitted.vector(At::one(side.cell), 0));
        }
    }

    /// What to add to the gradient that the jumps alone give.
    #[inline(always)]
    pub fn correction<L: Lane>(&self, at: At<L>) -> Vector<L, D> {
        weighted(&self.gauss, at, &self.rest, 0)
    }
}

#[inline(always)]
fn weighted<L: Lane, const D: usize>(
    stencil: &Stencil<D>,
    at: At<L>,
    values: &Columns,
    column: usize,
) -> Vector<L, D> {
    let mut sum = Vector::zero();
    for term in 0..stencil.terms(at) {
        let (places, weights) = stencil.term(at, term);
        sum += weights.vector(0) * values.gather::<L, 1>(places, column)[0];
    }
    sum
}

struct Fit<'a, const D: usize> {
    fit: &'a Stencil<D>,
    faces: &'a Columns,
}

impl<const D: usize> Kernel<1> for Fit<'_, D> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut fitted]: [Slot<L>; 1]) -> L {
        fitted.set_vector(0, weighted(self.fit, at, self.faces, EXCESS));
        L::zero()
    }
}

struct Carry<'a, const D: usize> {
    faces: &'a Faces<D>,
    skew: &'a Coefficients,
    fitted: &'a Columns,
}

impl<const D: usize> Kernel<1> for Carry<'_, D> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut rest]: [Slot<L>; 1]) -> L {
        let face = self.faces.at(at);
        let gradient = face.interpolate(face.pair::<D>(self.fitted, 0));
        rest.set(0, gradient.dot(self.skew.at(at).vector(D)));
        L::zero()
    }
}
