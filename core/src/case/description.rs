//! A case once it has been read: parameters are folded in, meshes are built, names are resolved
//! to indices, and every value has the right number of components.

use crate::algebra::Vec3;
use crate::error::{Located, Origin};
use crate::mesh::Mesh;
use crate::models::settings::{
    CabaretLiquidSettings, CabaretSolidSettings, QgdSettings, QhdSettings,
};
use crate::zone::{Field, FluidBoundary, Initial, SolidBoundary, Source};
use std::path::PathBuf;

/// A checked case, ready to become a simulation.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) path: PathBuf,
    pub(crate) title: Option<String>,
    pub(crate) parameters: Vec<Variable>,
    pub(crate) inputs: Vec<Variable>,
    pub(crate) time: Time,
    pub(crate) gravity: Vec3,
    pub(crate) zones: Vec<ZoneCase>,
    pub(crate) couplings: Vec<CouplingCase>,
    pub(crate) signals: Vec<Signal>,
    pub(crate) probes: Vec<ProbeCase>,
    pub(crate) lines: Vec<LineCase>,
    pub(crate) output: Schedule,
}

/// A named number: a parameter, an input or one column of a probe.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    pub name: String,
    /// At the start of the run.
    pub value: f64,
    pub unit: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Time {
    pub end: Option<f64>,
    pub step: Option<f64>,
    pub window: Option<f64>,
    pub steady: bool,
    /// The relative change below which a steady run has settled.
    pub tolerance: Option<f64>,
    pub origin: Origin,
}

/// Intervals of simulated time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Schedule {
    pub every: Option<f64>,
    pub probes_every: Option<f64>,
    pub checkpoint_every: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct ZoneCase {
    pub name: String,
    pub mesh: Mesh,
    pub model: Model,
    pub initial: Initial,
    pub sources: Vec<Source>,
    pub origin: Origin,
}

/// A model's settings, with a condition for each of the mesh's patches. A coupled patch that
/// has no entry of its own is an adiabatic wall at rest or a free face, whatever `default` says;
/// an entry that the coupling would override is an error.
#[derive(Clone, Debug)]
pub(crate) enum Model {
    Fluid(FluidModel, Vec<Located<FluidBoundary>>),
    Solid(SolidModel, Vec<Located<SolidBoundary>>),
}

#[derive(Clone, Debug)]
pub(crate) enum FluidModel {
    Qgd(QgdSettings),
    Qhd(QhdSettings),
    CabaretLiquid(CabaretLiquidSettings),
}

#[derive(Clone, Debug)]
pub(crate) enum SolidModel {
    Cabaret(CabaretSolidSettings),
}

/// Some patches of one zone.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub zone: usize,
    pub patches: Vec<usize>,
}

/// One kind of exchange between two zones that support it. No patch has two of one kind.
#[derive(Clone, Debug)]
pub(crate) struct CouplingCase {
    pub sides: [Side; 2],
    pub kind: CouplingKind,
    pub ambient_pressure: f64,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CouplingKind {
    Mechanical,
    Thermal,
    Flow,
}

/// Feeds a column of the probes, as in `middle.y`, to an input.
#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub input: usize,
    pub column: Located<String>,
}

/// Whether the zone has the field is checked when the zone exists.
#[derive(Clone, Debug)]
pub(crate) struct ProbeCase {
    pub name: String,
    pub zone: usize,
    pub reading: Reading,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) enum Reading {
    At(Field, Located<Vec3>),
    /// Over the zone's cells or a region's; a vector is reduced component by component.
    OverCells(Field, Reduction, Option<usize>),
    /// Over the faces of patches; the mean unless the case says otherwise.
    OverPatches(Field, Reduction, Vec<usize>),
    Through(Flow, Vec<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reduction {
    Min,
    Max,
    Mean,
    Integral,
}

/// What crosses a patch, summed over its faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Flow {
    Force,
    Heat,
    Mass,
}

#[derive(Clone, Debug)]
pub(crate) struct LineCase {
    pub name: String,
    pub zone: usize,
    pub from: Vec3,
    pub to: Vec3,
    pub points: usize,
    pub origin: Origin,
}
