//! The keys of a solid zone.

use super::boundaries::periodic_pairs;
use super::conditions::SolidCondition;
use super::description::{Model, SolidModel};
use super::numbers::{PoissonRatio, Positive};
use super::read::{Named, section};
use super::values::{Components, vector};
use super::zones::{CommonKeys, CourantKeys, ModelKeys, Setting};
use crate::error::{Located, Result};
use crate::models::material::Solid;
use crate::models::settings::CabaretSolidSettings;
use crate::zone::Initial;

section! {
    pub(super) struct CabaretSolidKeys {
        ..common: CommonKeys,
        /// The solid.
        material: SolidKeys,
        /// The state at the start; at rest and unstressed by default.
        initial: Option<SolidInitialKeys>,
        /// A condition for each patch by name; `default` covers the rest.
        boundaries: Named<SolidCondition>,
        /// Settings of the scheme.
        numerics: Option<CourantKeys>,
    }
}

section! {
    pub(super) struct SolidKeys {
        /// The density (kg/m³).
        density: Positive,
        /// Young's modulus (Pa).
        young: Positive,
        /// Poisson's ratio.
        poisson: PoissonRatio,
    }
}

section! {
    pub(super) struct SolidInitialKeys {
        /// The velocity (m/s).
        velocity: Option<Components>,
        /// The displacement (m).
        displacement: Option<Components>,
        /// The stress (Pa), positive in tension: xx in 1-D; xx, yy, zz, xy in 2-D; then yz, xz.
        stress: Option<Components>,
    }
}

impl SolidKeys {
    pub fn solid(&self) -> Solid {
        Solid { density: self.density.0, young: self.young.0, poisson: self.poisson.0 }
    }
}

impl ModelKeys for CabaretSolidKeys {
    fn common(&self) -> &CommonKeys {
        &self.common
    }

    fn periodic_pairs(&self) -> Result<Vec<[Located<String>; 2]>> {
        periodic_pairs(&self.boundaries)
    }

    fn describe(&self, zone: &Setting) -> Result<(Model, Initial)> {
        if let Some(origin) = zone.heat_source() {
            return Err(origin.error("this solid carries no temperature", "remove the source"));
        }
        let dim = zone.mesh.dim;
        let mut initial = Initial::default();
        if let Some(keys) = &self.initial {
            initial.velocity = vector(&keys.velocity, dim)?;
            initial.displacement = vector(&keys.displacement, dim)?;
            initial.stress = keys.stress.as_ref().map(|stress| stress.stress(dim)).transpose()?;
        }
        let model = SolidModel::Cabaret(CabaretSolidSettings {
            solid: self.material.solid(),
            courant: CourantKeys::given(&self.numerics),
        });
        Ok((Model::Solid(model, zone.boundaries(&self.boundaries)?), initial))
    }
}
