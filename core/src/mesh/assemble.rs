//! From cells that list their corners to a mesh of faces, numbered for locality.

use super::element::{Elements, for_each_alike, sorted};
use super::geometry::mean;
use super::join::NONE;
use super::lattice::SLAB_CELLS;
use super::ordering::reverse_cuthill_mckee;
use super::{Mesh, Patch, Rows};
use crate::algebra::{Vec3, Vector};
use crate::error::{Origin, Result};
use indexmap::IndexSet;

/// The most sides of a cell. Side k of cell c has the number c · `SLOTS` + k.
const SLOTS: usize = 6;
/// A direction along which no two cells of a regular mesh are level.
const UPHILL: Vec3 = Vector([1.0, 1.37, 1.83]);

/// Which sides of cells lie on each other, and on the faces that a file lists (its markers).
pub(super) struct Sides {
    /// For each side the one that it lies on, or `NONE`.
    facing: Vec<u32>,
    /// Pairs of a side and a marker, sorted.
    marked: Vec<(u32, u32)>,
}

impl Sides {
    pub fn match_up(
        cells: &Elements,
        markers: &Elements,
        points: &[Vec3],
        file: &Origin,
    ) -> Result<Self> {
        let first_marker = (cells.len() * SLOTS) as u32;
        let items = (0..cells.len()).flat_map(|cell| sides_of(cells, cell));
        let items = items.chain(first_marker..first_marker + markers.len() as u32);
        let key = |item: u32| match item.checked_sub(first_marker) {
            None => sorted::<4>(ring(cells, item)),
            Some(marker) => sorted(markers.corners[marker as usize].iter().copied()),
        };
        let mut found = Self { facing: vec![NONE; first_marker as usize], marked: Vec::new() };
        let mut overlap = None;
        for_each_alike(points.len(), items, key, |alike| {
            let (sides, marks) = alike.split_at(alike.partition_point(|&item| item < first_marker));
            match *sides {
                [] | [_] => {}
                [a, b] if are_opposed(cells, a, b) => {
                    (found.facing[a as usize], found.facing[b as usize]) = (b, a);
                }
                [.., last] => return overlap = overlap.or(Some(last)),
            }
            for &side in sides {
                found.marked.extend(marks.iter().map(|mark| (side, mark - first_marker)));
            }
        });
        if let Some(side) = overlap {
            let cell = cell_of(side);
            let place = mean(ring(cells, side).map(|point| points[point as usize]));
            return Err(Origin { line: cells.line(cell), ..file.clone() }.error(
                format!(
                    "cells overlap at {}: one is inside out, or the place is meshed twice",
                    place.describe(cells.shapes[cell].dim)
                ),
                "mesh that place again; in Gmsh, `BooleanFragments` parts shapes that overlap",
            ));
        }
        found.marked.sort_unstable();
        Ok(found)
    }

    pub fn cell_beyond(&self, side: u32) -> Option<usize> {
        let facing = self.facing[side as usize];
        (facing != NONE).then(|| cell_of(facing))
    }

    pub fn markers(&self, side: u32) -> impl Iterator<Item = usize> {
        let onward = &self.marked[self.marked.partition_point(|pair| pair.0 < side)..];
        onward.iter().take_while(move |pair| pair.0 == side).map(|pair| pair.1 as usize)
    }
}

/// The mesh of the cells that are kept, and which of `cells` each of its own is.
/// `patch_of` gives an outer side's place among the `names`.
pub(super) fn assemble(
    cells: &Elements,
    sides: &Sides,
    points: &[Vec3],
    is_kept: impl Fn(usize) -> bool,
    patch_of: impl Fn(u32) -> usize,
    names: &IndexSet<String>,
) -> (Mesh, Vec<u32>) {
    let kept: Vec<bool> = (0..cells.len()).map(is_kept).collect();
    let beyond = |side: u32| sides.cell_beyond(side).filter(|&cell| kept[cell]);
    // A seed chosen by position gives one numbering however the file orders its cells.
    let centre = |cell: usize| mean(cells.corners[cell].iter().map(|&k| points[k as usize]));
    let heights = (0..cells.len()).filter(|&cell| kept[cell]).map(|c| (centre(c).dot(UPHILL), c));
    let seed = heights.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell);
    let order = reverse_cuthill_mckee(&kept, seed, |cell| sides_of(cells, cell).filter_map(beyond));

    let mut mesh = Mesh::empty(cells.shapes[0].dim);
    let (mut new_cell, mut new_point) = (vec![NONE; cells.len()], vec![NONE; points.len()]);
    for (new, &cell) in order.iter().enumerate() {
        new_cell[cell as usize] = new as u32;
        mesh.cell_faces.push(sides_of(cells, cell as usize).map(|_| NONE));
        for &point in &cells.corners[cell as usize] {
            if new_point[point as usize] == NONE {
                new_point[point as usize] = mesh.points.len() as u32;
                mesh.points.push(points[point as usize]);
            }
        }
    }
    let add_face = |mesh: &mut Mesh, side: u32| {
        let (face, owner) = (mesh.faces() as u32, new_cell[cell_of(side)]);
        mesh.face_points.push(ring(cells, side).map(|point| new_point[point as usize]));
        mesh.owner.push(owner);
        mesh.cell_faces[owner as usize][side as usize % SLOTS] = face;
        face
    };

    // Taking one side of every cell in turn gives long runs wherever the mesh is structured.
    // Simplices have none, and are best served by all the sides of one cell after another.
    let is_simplex = |&&cell: &&u32| sides_of(cells, cell as usize).len() == mesh.dim + 1;
    let slab =
        if 2 * order.iter().filter(is_simplex).count() > order.len() { 1 } else { SLAB_CELLS };
    let mut outer = Vec::new();
    for (slab, slot) in order.chunks(slab).flat_map(|s| (0..SLOTS).map(move |k| (s, k))) {
        for side in slab.iter().filter_map(|&cell| sides_of(cells, cell as usize).nth(slot)) {
            match beyond(side).map(|cell| new_cell[cell]) {
                None => outer.push((patch_of(side) as u32, side)),
                Some(neighbour) if neighbour > new_cell[cell_of(side)] => {
                    let far_slot = sides.facing[side as usize] as usize % SLOTS;
                    mesh.cell_faces[neighbour as usize][far_slot] = add_face(&mut mesh, side);
                    mesh.neighbour.push(neighbour);
                }
                Some(_) => {}
            }
        }
    }
    for (name, sides) in names.iter().zip(Rows::grouped(names.len(), outer.into_iter()).iter()) {
        let first = mesh.faces();
        for &side in sides {
            add_face(&mut mesh, side);
        }
        if !sides.is_empty() {
            mesh.patches.push(Patch { name: name.clone(), faces: first..mesh.faces() });
        }
    }
    (mesh, order)
}

fn cell_of(side: u32) -> usize {
    side as usize / SLOTS
}

fn sides_of(cells: &Elements, cell: usize) -> std::ops::Range<u32> {
    let first = (cell * SLOTS) as u32;
    first..first + cells.shapes[cell].sides.len() as u32
}

/// The points of a side, with the normal outward.
fn ring(cells: &Elements, side: u32) -> impl DoubleEndedIterator<Item = u32> + Clone {
    let (shape, corners) = (cells.shapes[cell_of(side)], &cells.corners[cell_of(side)]);
    shape.sides[side as usize % SLOTS].iter().map(|&corner| corners[corner])
}

/// Whether two sides with the same points have their cells on opposite hands.
fn are_opposed(cells: &Elements, a: u32, b: u32) -> bool {
    let (forward, backward) = (ring(cells, a), ring(cells, b).rev());
    match cells.shapes[cell_of(a)].dim {
        1 => a as usize % SLOTS != b as usize % SLOTS,
        2 => forward.eq(backward),
        _ => {
            let start = forward.clone().next();
            let aligned = backward.cycle().skip_while(|&point| Some(point) != start);
            forward.zip(aligned).all(|(a, b)| a == b)
        }
    }
}
