//! What every model is built from, beside its own settings.

use crate::algebra::Vec3;
use crate::error::{Located, Origin};
use crate::mesh::Mesh;
use crate::value::{Surroundings, Value};

/// `B` is the model's kind of boundary condition. Every value has the mesh's dimension.
pub(crate) struct Setup<'a, B> {
    pub mesh: Mesh,
    /// One for each of the mesh's patches.
    pub boundaries: Vec<Located<B>>,
    pub initial: &'a Initial,
    pub sources: &'a [Source],
    pub gravity: Vec3,
    /// Only the settled state is wanted, so the way there need not be true to time.
    pub steady: bool,
    pub surroundings: &'a Surroundings,
    /// Of the zone's entry.
    pub origin: &'a Origin,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Initial {
    pub velocity: Option<Value>,
    pub pressure: Option<Value>,
    pub temperature: Option<Value>,
    pub density: Option<Value>,
    pub displacement: Option<Value>,
    pub stress: Option<Value>,
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub kind: SourceKind,
    pub value: Value,
    /// The whole zone if none.
    pub region: Option<Located<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SourceKind {
    /// W/m³.
    Heat,
    /// N/m³.
    Force,
}
