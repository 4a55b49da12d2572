//! Translates an OpenFOAM case folder into the tree of a case file. Every node points at the
//! OpenFOAM file and line that it came from, so later checks blame the right place.

mod additions;
mod buoyant;
mod conditions;
mod control;
mod fields;
mod folder;
mod gas;
mod import;
mod liquid;
mod nodes;
mod solid;
mod thermo;
mod turbulence;
mod values;

pub use import::import_openfoam;

use super::tree::{Content, Loaded, Node};
use crate::error::{Origin, Result};
use crate::foam::{PolyMesh, find};
use control::Stepping;
use folder::Folder;
use nodes::{Map, text};
use std::path::Path;

const SOLVERS: [&str; 9] = [
    "QHDFoam",
    "QGDFoam",
    "icoFoam",
    "rhoCentralFoam",
    "solidDisplacementFoam",
    "buoyantPimpleFoam",
    "buoyantSimpleFoam",
    "buoyantBoussinesqPimpleFoam",
    "buoyantBoussinesqSimpleFoam",
];

pub(super) struct Translation {
    pub root: Node,
    /// What the user should know of how the case was read.
    pub notes: Vec<String>,
    poly: PolyMesh,
}

/// What a solver's own files come to.
struct Physics {
    name: &'static str,
    model: &'static str,
    /// The zone's keys but for its model and mesh.
    zone: Map,
    gravity: Option<Node>,
    stepping: Stepping,
}

pub(super) fn is_case(path: &Path) -> bool {
    find(&path.join("system/controlDict")).is_some()
}

pub(super) fn translate(path: &Path) -> Result<Translation> {
    let folder = Folder::open(path)?;
    let Physics { name, model, zone, gravity, stepping } = match folder.solver()? {
        "QHDFoam" => liquid::qhd_foam(&folder)?,
        "icoFoam" => liquid::ico_foam(&folder)?,
        "solidDisplacementFoam" => solid::solid_displacement_foam(&folder)?,
        solver if solver.starts_with("buoyant") => buoyant::buoyant(&folder, solver)?,
        solver => gas::gas(&folder, solver == "QGDFoam")?,
    };
    let (origin, made) = (&folder.control.require("application")?.origin, &folder.poly.origin);
    let mesh = Node {
        content: Content::Loaded(Loaded::Mesh(folder.source.clone())),
        origin: made.clone(),
    };
    let zone = Map::new(origin)
        .with("model", text(model, origin))
        .with("mesh", mesh)
        .with("depth", folder.depth.map(|depth| nodes::number(depth, made)))
        .and(zone);
    let (time, output) = control::time_and_output(&folder, stepping)?;
    let root = Map::new(&Origin::file(path))
        .with("couplet", text("1", origin))
        .with("time", time.node())
        .with("gravity", gravity)
        .with("zones", Map::new(origin).with(name, zone.node()).node())
        .with("output", output.filled());
    Ok(Translation { root: root.node(), notes: folder.notes(), poly: folder.poly })
}
