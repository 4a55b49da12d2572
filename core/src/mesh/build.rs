//! From a specification to a checked mesh.

use super::{Geometry, Mesh, MeshSource, MeshSpec, Rows, blocks};
use crate::error::{Origin, Result};

/// The points of all faces are counted in 32 bits: 24 for each hexahedron of a single row.
pub(super) const MOST_CELLS: usize = 100_000_000;

impl Mesh {
    pub fn build(spec: &MeshSpec) -> Result<Self> {
        let (mut mesh, origin) = match &spec.source {
            MeshSource::Blocks(blocks) => (blocks::generate(blocks, &spec.origin)?, &spec.origin),
            MeshSource::File { path, .. } => {
                return Err(path.origin.error("mesh files cannot be read yet", "use `blocks`"));
            }
        };
        if let Some(depth) = &spec.depth {
            if mesh.dim == 3 {
                return Err(depth.origin.error("a 3-D mesh has no depth", "remove `depth`"));
            }
            if !(depth.value > 0.0 && depth.value.is_finite()) {
                let problem = format!("the depth is {}", depth.value);
                return Err(depth.origin.error(problem, "give a depth above zero"));
            }
            mesh.depth = depth.value;
        }
        mesh.refresh_geometry();
        mesh.check_cells(origin)?;
        if !spec.periodic.is_empty() {
            mesh.sew(&spec.periodic)?;
            mesh.refresh_geometry();
        }
        Ok(mesh)
    }

    pub(super) fn empty(dim: usize) -> Self {
        Self {
            dim,
            depth: 1.0,
            points: Vec::new(),
            face_points: Rows::default(),
            owner: Vec::new(),
            neighbour: Vec::new(),
            cell_faces: Rows::default(),
            patches: Vec::new(),
            regions: Vec::new(),
            seams: Vec::new(),
            geometry: Geometry::default(),
        }
    }

    fn check_cells(&self, origin: &Origin) -> Result<()> {
        let Some(cell) = self.inverted_cell() else { return Ok(()) };
        let corner = self.face_points[self.cell_faces[cell][0] as usize][0];
        let place = self.points[corner as usize].describe(self.dim);
        Err(origin.error(
            format!("the cell at {place} is flat or inside out"),
            "mesh that place again, with milder grading and cells of a sound shape",
        ))
    }
}
