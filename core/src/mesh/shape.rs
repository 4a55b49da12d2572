//! A cell's shape and corners, recovered from its faces.

use super::Mesh;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Line,
    Triangle,
    Quad,
    Polygon,
    Tetra,
    Pyramid,
    Wedge,
    Hexahedron,
    Polyhedron,
}

impl Mesh {
    /// A cell's shape and its points in VTK's order, on the cell's own side of any seam.
    /// A general polyhedron's points have no order; `outward_points` gives its faces.
    pub fn cell_shape(&self, cell: usize) -> (Shape, Vec<u32>) {
        let known = match self.dim {
            1 => Some((Shape::Line, self.cell_points(cell).collect())),
            2 => Some(self.outline(cell)),
            _ => self.solid(cell),
        };
        known.unwrap_or_else(|| {
            let mut points: Vec<u32> = self.cell_points(cell).collect();
            points.sort_unstable();
            points.dedup();
            (Shape::Polyhedron, points)
        })
    }

    /// The points of a cell's face, on the cell's side of a seam, with the normal leaving the cell.
    pub fn outward_points(&self, cell: usize, face: usize) -> impl Iterator<Item = u32> + Clone {
        let is_owner = self.owner[face] as usize == cell;
        let ring = match self.seams.iter().find(|seam| !is_owner && seam.faces.contains(&face)) {
            Some(seam) => &seam.far_points[face - seam.faces.start],
            None => &self.face_points[face],
        };
        (0..ring.len()).map(move |k| ring[if is_owner { k } else { ring.len() - 1 - k }])
    }

    /// The points of all a cell's faces, with repeats.
    pub fn cell_points(&self, cell: usize) -> impl Iterator<Item = u32> + Clone {
        self.cell_faces[cell].iter().flat_map(move |&face| self.outward_points(cell, face as usize))
    }

    /// The point that follows `to` in the outward face that has the edge `from`–`to`.
    fn after_edge(&self, cell: usize, from: u32, to: u32) -> Option<u32> {
        self.cell_faces[cell].iter().find_map(|&face| {
            let ring = self.outward_points(cell, face as usize);
            let start = ring.clone().position(|point| point == from)?;
            let mut onward = ring.cycle().skip(start + 1);
            (onward.next() == Some(to)).then(|| onward.next())?
        })
    }

    /// A 2-D cell, anticlockwise.
    fn outline(&self, cell: usize) -> (Shape, Vec<u32>) {
        let ends: Vec<u32> = self.cell_points(cell).collect();
        let next = |&point: &u32| ends.chunks(2).find(|edge| edge[0] == point).map(|edge| edge[1]);
        let first = ends.iter().copied().min();
        let ring: Vec<u32> = std::iter::successors(first, next).take(ends.len() / 2).collect();
        let shape = match ring.len() {
            3 => Shape::Triangle,
            4 => Shape::Quad,
            _ => Shape::Polygon,
        };
        (shape, ring)
    }

    /// A 3-D cell of a standard shape: a base, and what the edges that leave the base lead to.
    fn solid(&self, cell: usize) -> Option<(Shape, Vec<u32>)> {
        let faces = &self.cell_faces[cell];
        let with = |corners: usize| {
            faces.iter().filter(move |&&face| self.face_points[face as usize].len() == corners)
        };
        let (shape, base, tops) = match (faces.len(), with(3).count(), with(4).count()) {
            (4, 4, 0) => (Shape::Tetra, 3, 1),
            (5, 4, 1) => (Shape::Pyramid, 4, 1),
            (5, 2, 3) => (Shape::Wedge, 3, 3),
            (6, 0, 6) => (Shape::Hexahedron, 4, 4),
            _ => return None,
        };
        let mut points = Vec::with_capacity(base + tops);
        points.extend(self.outward_points(cell, *with(base).next()? as usize));
        for k in 0..tops {
            let top = self.after_edge(cell, points[(k + 1) % base], points[k]);
            points.push(top.filter(|top| !points.contains(top))?);
        }
        // The normal of VTK's base enters the cell, except in the wedge.
        if shape != Shape::Wedge {
            points[..base].reverse();
            points[base..].reverse();
        }
        Some((shape, points))
    }
}
