//! St Venant and Kirchhoff's law, S = λ tr(E) I + 2μ E, with E Green's strain less the thermal one.
//!
//! Tensors have three axes whatever the mesh has, which makes a 2-D zone one of plane strain.

use crate::algebra::{Tensor, Vector};
use crate::models::settings::{ElasticSettings, Strain};

pub(super) type Matrix = Tensor<f64, 3>;

pub(super) struct Law {
    pub density: f64,
    pub lame: f64,
    pub shear: f64,
    /// If not, the strain is linear in the displacement and forces act on the undeformed body.
    pub is_finite: bool,
}

pub(super) struct Response {
    /// The deformation gradient F, or I for small strain.
    pub deformation: Matrix,
    /// The second Piola–Kirchhoff stress S.
    pub stress: Matrix,
    /// Per undeformed volume.
    pub energy: f64,
}

impl Law {
    pub fn new(ElasticSettings { solid, strain, .. }: &ElasticSettings) -> Self {
        let is_finite = *strain == Strain::Finite;
        Self { density: solid.density, lame: solid.lame(), shear: solid.shear_modulus(), is_finite }
    }

    /// `swelling` is the share by which heat would lengthen a free fibre.
    #[inline]
    pub fn respond(&self, gradient: Matrix, swelling: f64) -> Response {
        let mut strain = (gradient + gradient.transposed()) * 0.5 - identity() * swelling;
        let mut deformation = identity();
        if self.is_finite {
            let square = product(gradient.transposed(), gradient);
            strain += (square - identity() * (swelling * swelling)) * 0.5;
            deformation += gradient;
        }
        let stress = identity() * (self.lame * strain.trace()) + strain * (2.0 * self.shear);
        let energy = 0.5 * (0..3).map(|i| stress[i].dot(strain[i])).sum::<f64>();
        Response { deformation, stress, energy }
    }
}

impl Response {
    /// The first Piola–Kirchhoff stress F S: force per undeformed area.
    pub fn nominal(&self) -> Matrix {
        product(self.deformation, self.stress)
    }

    pub fn cauchy(&self) -> Matrix {
        product(self.nominal(), self.deformation.transposed()) * self.volume_ratio().recip()
    }

    pub fn volume_ratio(&self) -> f64 {
        cofactors(self.deformation).1
    }
}

#[inline]
pub(super) fn identity() -> Matrix {
    Tensor([Vector([1.0, 0.0, 0.0]), Vector([0.0, 1.0, 0.0]), Vector([0.0, 0.0, 1.0])])
}

#[inline]
pub(super) fn product(a: Matrix, b: Matrix) -> Matrix {
    let row = |i: usize| b[0] * a[i][0] + b[1] * a[i][1] + b[2] * a[i][2];
    Tensor([row(0), row(1), row(2)])
}

/// With the determinant.
#[inline]
pub(super) fn cofactors(Tensor([a, b, c]): Matrix) -> (Matrix, f64) {
    (Tensor([b.cross(c), c.cross(a), a.cross(b)]), a.dot(b.cross(c)))
}
