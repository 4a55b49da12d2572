//! The pass over the inner faces.

use super::flux::{FaceState, Scheme};
use super::gauge::{SENSOR, SPEED};
use super::variables::Gradients;
use crate::algebra::Vector;
use crate::fv::{At, Coefficients, Columns, Faces, Kernel, Lane, LeastSquares, Slot};
use crate::mesh::Mesh;
use crate::models::settings::FaceGradient;
use crate::models::sources::Sources;

/// The geometry of the faces, and how gradients are taken on them.
pub(super) struct FaceGeometry<const D: usize> {
    pub faces: Faces<D>,
    fit: Option<LeastSquares<D>>,
    /// [`FaceState::skew`], if any face has some.
    skew: Option<Coefficients>,
}

impl<const D: usize> FaceGeometry<D> {
    pub fn new(mesh: &Mesh, gradient: FaceGradient) -> Self {
        let faces = Faces::new(mesh);
        let skew = |index: usize| {
            let (near, far) = (mesh.owner_to_face(index), mesh.face_to_far(index));
            let skew = near - (near + far) * faces.at(At::one(index)).far_weight();
            if skew.dot(skew) > 1e-16 * near.dot(near) { skew } else { Vector::zero() }
        };
        let skew = (0..mesh.inner_faces()).any(|index| skew(index) != Vector::zero()).then(|| {
            Coefficients::new(mesh.inner_faces(), D, |index, out| {
                out.copy_from_slice(&skew(index).0[..D])
            })
        });
        let fit = (gradient == FaceGradient::LeastSquares).then(|| LeastSquares::new(mesh, &faces));
        Self { faces, fit, skew }
    }
}

/// What the faces' passes read.
#[derive(Clone, Copy)]
pub(super) struct Flow<'a, const D: usize, const N: usize> {
    pub scheme: Scheme<D>,
    pub geometry: &'a FaceGeometry<D>,
    pub sites: &'a Columns,
    pub points: &'a Columns,
    pub gauges: &'a Columns,
    pub sources: &'a Sources,
}

/// Writes each inner face's flux times its area, and after it any hoop stress.
impl<const D: usize, const N: usize> Kernel<1> for Flow<'_, D, N> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut out]: [Slot<L>; 1]) -> L {
        let face = self.geometry.faces.at(at);
        let sides = face.pair::<N>(self.sites, 0);
        let gauges = face.pair::<2>(self.gauges, 0);
        let mut gradients = match &self.geometry.fit {
            Some(fit) => fit.along(at, self.sites),
            None => face.along::<N>(self.points, 0),
        };
        for i in 0..N {
            gradients[i] += face.across() * sides.jump()[i];
        }
        let mut state = FaceState {
            sides,
            far_weight: face.far_weight(),
            skew: None,
            gradients: Gradients::from_columns(gradients),
            normal: face.normal(),
            curvature: face.curvature(),
            spacing: face.spacing(),
            sensor: gauges.owner[SENSOR].larger(gauges.far[SENSOR]),
            speed: (gauges.owner[SPEED] + gauges.far[SPEED]) * 0.5,
            force: Vector::zero(),
            heat: L::zero(),
        };
        if let Some(skew) = &self.geometry.skew {
            state.skew = Some(skew.at(at).vector(0));
        }
        if let Some(force) = self.sources.force() {
            state.force = face.interpolate(face.pair(force, 0));
        }
        if let Some(heat) = self.sources.heat() {
            state.heat = face.interpolate(face.pair::<1>(heat, 0))[0];
        }
        let (flux, hoop) = self.scheme.flux_and_hoop(state);
        out.set_vector(0, flux * face.area());
        if state.curvature.is_some() {
            out.set(N, hoop);
        }
        L::zero()
    }
}
