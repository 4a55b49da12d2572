//! A fluid zone's `radiation`.

use super::boundaries::by_patch;
use super::numbers::{NonNegative, Positive, Share};
use super::read::{Json, Named, Read, choice, section};
use super::scope::Scope;
use super::tree::Node;
use crate::error::{Located, Result};
use crate::mesh::Mesh;
use crate::zone::{GreyGas, Radiation};

choice! {
    pub(super) enum RadiationKeys by "model" is "radiation model" {
        /// A grey fluid that absorbs, emits and scatters, by the P1 approximation.
        "p1" => P1(GreyGasKeys),
        /// Grey, diffuse walls that see each other across a clear fluid.
        "view-factors" => ViewFactors(GreyWallKeys),
    }
}

section! {
    pub(super) struct GreyWallKeys {
        /// The walls' emissivity: one for all, or one for each patch by name, with a `default`.
        emissivity: Emissivities,
    }
}

section! {
    pub(super) struct GreyGasKeys {
        ..walls: GreyWallKeys,
        /// The absorption coefficient (1/m).
        absorption: Positive,
        /// The coefficient of isotropic scattering (1/m); 0 by default.
        scattering: Option<NonNegative>,
    }
}

pub(super) enum Emissivities {
    All(Share),
    Each(Named<Share>),
}

impl Read for Emissivities {
    fn read(node: &Node, scope: &Scope) -> Result<Self> {
        match node.is_map() {
            true => Named::read(node, scope).map(Self::Each),
            false => Share::read(node, scope).map(Self::All),
        }
    }

    fn schema() -> Json {
        serde_json::json!({"anyOf": [Share::schema(), Named::<Share>::schema()]})
    }
}

pub(super) fn describe(entry: &Located<RadiationKeys>, mesh: &Mesh) -> Result<Radiation> {
    let (walls, gas) = match &entry.value {
        RadiationKeys::ViewFactors(walls) => (walls, None),
        RadiationKeys::P1(GreyGasKeys { walls, absorption, scattering }) => {
            let scattering = scattering.map_or(0.0, |given| given.0);
            (walls, Some(GreyGas { absorption: absorption.0, scattering }))
        }
    };
    let (named, default) = match &walls.emissivity {
        Emissivities::All(all) => (vec![None; mesh.patches.len()], Some(all)),
        Emissivities::Each(entries) => by_patch(entries, mesh)?,
    };
    Ok(Radiation {
        gas,
        emissivities: named.into_iter().map(|named| named.map(|share| share.0)).collect(),
        default_emissivity: default.map(|share| share.0),
        origin: entry.origin.clone(),
    })
}
