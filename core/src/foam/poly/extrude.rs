//! Gives a mesh back the thickness that OpenFOAM needs. Cells keep their numbers, and the faces of
//! a patch their order.

use super::{PolyMesh, PolyPatch};
use crate::algebra::Vector;
use crate::error::Origin;
use crate::mesh::Mesh;

/// Half the angle of a wedge (radians).
const HALF_WEDGE: f64 = 0.02;

impl PolyMesh {
    pub fn extruded(mesh: &Mesh) -> Self {
        let mut poly = Self { cells: mesh.cells(), zones: mesh.regions.clone(), ..Self::default() };
        let half = 0.5 * if mesh.dim == 1 { mesh.depth.sqrt() } else { mesh.depth };
        // The first of each point's copies, which run from low to high z.
        let mut copies = Vec::new();
        for &Vector([x, y, z]) in &mesh.points {
            copies.push(poly.points.len() as u32);
            let half = if mesh.axisymmetric { y * HALF_WEDGE } else { half };
            let square = [[-half, -half], [half, -half], [half, half], [-half, half]];
            match mesh.dim {
                1 => poly.points.extend(square.map(|[y, z]| Vector([x, y, z]))),
                2 if half > 0.0 => poly.points.extend([-half, half].map(|z| Vector([x, y, z]))),
                _ => poly.points.push(Vector([x, y, z])),
            }
        }
        copies.push(poly.points.len() as u32);
        let (low, high) = (|p: u32| copies[p as usize], |p: u32| copies[p as usize + 1] - 1);
        let side = |cell: u32, face: usize| {
            let points: Vec<u32> = mesh.outward_points(cell as usize, face).collect();
            let is_upper = mesh.cell_faces[cell as usize][1] as usize == face;
            let mut ring = match points[..] {
                [only] if is_upper => (low(only)..=high(only)).collect(),
                [only] => [0, 3, 2, 1].map(|k| low(only) + k).to_vec(),
                // Both halves of a cyclic pair must start at the same point.
                [a, b] if mesh.owner[face] != cell => vec![low(b), high(b), high(a), low(a)],
                [a, b] => vec![low(a), low(b), high(b), high(a)],
                _ if mesh.owner[face] != cell => {
                    points.last().into_iter().chain(&points[..points.len() - 1]).copied().collect()
                }
                _ => points,
            };
            ring.dedup();
            ring.pop_if(|last| mesh.dim == 2 && *last == low(mesh.face_points[face][0]));
            (ring, cell)
        };

        let is_seam = |face: &usize| mesh.seams.iter().any(|seam| seam.faces.contains(face));
        for face in (0..mesh.inner_faces()).filter(|face| !is_seam(face)) {
            let (ring, owner) = side(mesh.owner[face], face);
            poly.push_face(ring, owner);
            poly.neighbour.push(mesh.neighbour[face]);
        }
        let named = |name: &str, kind: &str| PolyPatch::new(name, kind, Origin::default());
        for patch in &mesh.patches {
            let faces = patch.faces.clone().filter(|&face| mesh.area(face) > 0.0);
            poly.push_patch(named(&patch.name, "patch"), faces.map(|f| side(mesh.owner[f], f)));
        }
        for seam in &mesh.seams {
            for (own, cells) in [&mesh.owner, &mesh.neighbour].into_iter().enumerate() {
                let partner = Some(seam.names[1 - own].clone());
                let patch = PolyPatch { partner, ..named(&seam.names[own], "cyclic") };
                poly.push_patch(patch, seam.faces.clone().map(|face| side(cells[face], face)));
            }
        }
        let outlines = || (0..mesh.cells()).map(|cell| (mesh.cell_shape(cell).1, cell as u32));
        let fronts = outlines().map(|(ring, cell)| (ring.into_iter().map(high).collect(), cell));
        let backs =
            outlines().map(|(ring, cell)| (ring.into_iter().rev().map(low).collect(), cell));
        if mesh.axisymmetric {
            poly.push_patch(named("wedgeFront", "wedge"), fronts);
            poly.push_patch(named("wedgeBack", "wedge"), backs);
        } else if mesh.dim == 2 {
            poly.push_patch(named("emptySides", "empty"), fronts.chain(backs));
        } else if mesh.dim == 1 {
            let walls = outlines().flat_map(|(ends, cell)| {
                let (a, b) = (low(ends[0]), low(ends[1]));
                (0..4).map(move |k| (vec![a + k, a + (k + 1) % 4, b + (k + 1) % 4, b + k], cell))
            });
            poly.push_patch(named("emptySides", "empty"), walls);
        }
        poly
    }
}
