//! How to make a zone's mesh.

use super::Mesh;
use crate::error::{Located, Origin};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct MeshSpec {
    pub source: MeshSource,
    /// Given only for a mesh of fewer than three dimensions.
    pub depth: Option<Located<f64>>,
    /// Where the mesh is asked to be turned about its x axis, if it is.
    pub axisymmetric: Option<Origin>,
    /// Pairs of patches that a translation carries onto each other, each pair once.
    pub periodic: Vec<[Located<String>; 2]>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) enum MeshSource {
    /// A lone box is a list of one.
    Blocks(Vec<Block>),
    File {
        path: Located<PathBuf>,
        /// Keeps only this region's cells.
        region: Option<Located<String>>,
        scale: f64,
    },
    /// Points and faces from a reader outside this module, with the patches that it pairs itself.
    Made { mesh: Arc<Mesh>, cyclic: Vec<[Located<String>; 2]>, origin: Origin },
}

/// A box of cells. Its lists have one entry for each axis.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub min: Vec<f64>,
    pub max: Vec<f64>,
    pub cells: Vec<usize>,
    pub grading: Vec<Grading>,
    /// New names for sides, in the order xmin, xmax, ymin, ymax, zmin, zmax.
    pub patches: [Option<Located<String>>; 6],
    /// The region that its cells join.
    pub region: Option<String>,
    pub origin: Origin,
}

impl Block {
    /// The number of its cells: a real one, which cannot overflow.
    pub fn count(&self) -> f64 {
        self.cells.iter().map(|&count| count as f64).product()
    }

    pub fn faces(&self) -> f64 {
        let cells = self.count();
        self.cells.iter().map(|&count| cells + cells / count as f64).sum()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Grading {
    /// The last cell's size over the first's.
    Ratio(f64),
    /// The middle cells' size over the end cells'.
    Ends(f64),
}
