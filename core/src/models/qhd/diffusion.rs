//! Implicit viscosity and conduction.
//!
//! A step's change δ solves (1 − θ Δt ν ∇²) δ = Δt · (the explicit rate of change). So a steady
//! state does not depend on the matrix or on how well it is solved.

use super::pace::Implicit;
use crate::fv::{At, Columns, Kernel, Lane, Slot, Workers};
use crate::linear::{Laplacian, Solver, Tolerance, Unsolved};
use crate::mesh::Mesh;
use std::sync::Arc;

pub(super) struct ImplicitDiffusion {
    pub solver: Solver,
    /// The rates of change, times [`Implicit::source_factor`].
    pub source: Columns,
    /// Each boundary face's conductance (m) for the column to be solved next.
    pub boundary: Vec<f64>,
}

impl ImplicitDiffusion {
    pub fn new(mesh: &Mesh, laplacian: Arc<Laplacian>, width: usize) -> Self {
        Self {
            solver: Solver::new(laplacian),
            source: Columns::new(mesh.cells(), width),
            boundary: vec![0.0; mesh.boundary_faces().len()],
        }
    }

    /// Finds a column's change, starting from that of the last step, and adds it to the cells.
    pub fn solve(
        &mut self,
        workers: &Workers,
        implicit: Implicit,
        column: usize,
        change: &mut Columns,
        sites: &mut Columns,
    ) -> Result<(), Unsolved> {
        let tolerance = Tolerance { relative: implicit.tolerance, absolute: 0.0 };
        self.solver.set(workers, implicit.shift, &self.boundary);
        self.solver.solve(workers, &self.source, change, column, tolerance)?;
        workers.run(0..change.len(), [sites], &Add { change, column });
        Ok(())
    }
}

struct Add<'a> {
    change: &'a Columns,
    column: usize,
}

impl Kernel<1> for Add<'_> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut sites]: [Slot<L>; 1]) -> L {
        sites.set(self.column, sites.get(self.column) + self.change.get(at, self.column));
        L::zero()
    }
}
