//! Joins blocks where they share a side, and closes up the edges that have no length.

use super::hex::{Hex, Side, lattice};
use crate::algebra::Vec3;
use crate::error::Result;
use crate::foam::{PolyMesh, PolyPatch};
use crate::mesh::lowest_linked;
use indexmap::IndexMap;

/// A patch with the distinct vertices of each of its sides.
pub(super) type Listed = (PolyPatch, Vec<crate::error::Located<Vec<usize>>>);

/// How the indices on one side become those on the side that it lies on.
#[derive(Clone, Copy)]
struct Turn {
    swaps: bool,
    flips: [bool; 2],
}

impl Turn {
    fn apply(self, at: [usize; 2], last: [usize; 2]) -> [usize; 2] {
        let [u, v] = [0, 1].map(|i| if self.flips[i] { last[i] - at[i] } else { at[i] });
        if self.swaps { [v, u] } else { [u, v] }
    }

    fn between(near: Side, far: Side) -> Result<Self> {
        let turns = (0..8).map(|k| Self { swaps: k & 4 > 0, flips: [k & 1 > 0, k & 2 > 0] });
        let fits = |turn: &Self| {
            grid([2, 2]).all(|ends| near.vertex(ends) == far.vertex(turn.apply(ends, [1, 1])))
                && Self { flips: [false; 2], ..*turn }.apply(near.cells(), [0; 2]) == far.cells()
        };
        turns.into_iter().find(fits).ok_or_else(|| mismatch(near, far, "numbers of cells"))
    }
}

fn mismatch(near: Side, far: Side, what: &str) -> crate::Error {
    let line = near.hex.origin.line.unwrap_or(0);
    far.hex.origin.error(
        format!("this block and the one on line {line} differ in their {what} where they meet"),
        format!("give both the same {what} on the side with the vertices {:?}", near.key()),
    )
}

/// All indices below `counts`, the last running fastest.
fn grid([nu, nv]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    (0..nu).flat_map(move |u| (0..nv).map(move |v| [u, v]))
}

/// Fills a mesh with the faces of the blocks, whose lattices are `points`, block after block.
pub(super) fn stitch(
    mesh: &mut PolyMesh,
    hexes: &[Hex],
    points: &[Vec3],
    patches: Vec<Listed>,
    default: PolyPatch,
) -> Result<()> {
    let (mut outer, mut shared, mut links) = (IndexMap::new(), Vec::new(), Vec::new());
    for side in hexes.iter().flat_map(|hex| (0..6).map(|index| hex.side(index))) {
        link_collapsed(side, &mut links);
        let key = side.key();
        match outer.get_mut(&key).filter(|_| key.len() > 2).map(Option::take) {
            None => drop(outer.insert(key, Some(side))),
            Some(Some(near @ Side { .. })) if !std::ptr::eq::<Hex>(near.hex, side.hex) => {
                let turn = Turn::between(near, side)?;
                link_shared(near, side, turn, points, &mut links)?;
                shared.push((near, side, turn));
            }
            Some(_) => {
                let problem = format!("the side with the vertices {key:?} is used too often");
                return Err(side.hex.origin.error(problem, "correct the block's vertices"));
            }
        }
    }
    let mut new = lowest_linked(points.len(), links.into_iter());
    for point in 0..points.len() {
        if new[point] as usize == point {
            new[point] = mesh.points.len() as u32;
            mesh.points.push(points[point]);
        } else {
            new[point] = new[new[point] as usize];
        }
    }
    // The points of a face that keeps an area.
    let closed = |ring: [u32; 4]| {
        let ring = ring.map(|point| new[point as usize]);
        let kept = (0..4).filter(move |&k| ring[k] != ring[(k + 1) % 4]).map(move |k| ring[k]);
        (kept.clone().count() > 2).then_some(kept)
    };

    let mut add_inner = |ring, owner, neighbour| {
        if let Some(ring) = closed(ring) {
            mesh.push_face(ring, owner);
            mesh.neighbour.push(neighbour);
        }
    };
    for hex in hexes {
        for (at, axis) in lattice(hex.cells).flat_map(|at| (0..3).map(move |axis| (at, axis))) {
            let mut next = at;
            next[axis] += 1;
            if next[axis] < hex.cells[axis] {
                add_inner(hex.ring(next, axis), hex.cell(at), hex.cell(next));
            }
        }
    }
    for (near, far, turn) in shared {
        let last = near.cells().map(|cells| cells - 1);
        for at in grid(near.cells()) {
            add_inner(near.ring(at), near.cell(at), far.cell(turn.apply(at, last)));
        }
    }

    let faces_of = |sides: Vec<Side>| -> Vec<(Vec<u32>, u32)> {
        let places =
            sides.into_iter().flat_map(|side| grid(side.cells()).map(move |at| (side, at)));
        places
            .filter_map(|(side, at)| Some((closed(side.ring(at))?.collect(), side.cell(at))))
            .collect()
    };
    for (patch, keys) in patches {
        let sides = keys.iter().filter(|key| key.value.len() > 2).map(|key| {
            outer.get_mut(&key.value).and_then(Option::take).ok_or_else(|| {
                let problem = "this is no outer side of a block, or it is listed twice";
                key.origin.error(problem, "list the four vertices of a free side, once")
            })
        });
        mesh.push_patch(patch, faces_of(sides.collect::<Result<_>>()?));
    }
    let rest = faces_of(outer.into_values().flatten().collect());
    if !rest.is_empty() {
        mesh.push_patch(default, rest);
    }
    Ok(())
}

/// Links the points along each edge of a side whose ends are one vertex, and between two such.
fn link_collapsed(side: Side, links: &mut Vec<(u32, u32)>) {
    let cells = side.cells();
    for along in 0..2 {
        let place = |step, row| if along == 0 { [step, row] } else { [row, step] };
        let collapsed = [0, 1].map(|row| side.vertex(place(0, row)) == side.vertex(place(1, row)));
        let (steps, rows) = (cells[along], cells[1 - along]);
        for row in 0..=rows {
            if matches!((collapsed, row), ([true, true], _) | ([true, _], 0))
                || (collapsed[1] && row == rows)
            {
                let first = side.point(place(0, row));
                links.extend((1..=steps).map(|step| (first, side.point(place(step, row)))));
            }
        }
    }
}

/// Links the points of two sides, which must lie within half a cell of each other.
fn link_shared(
    near: Side,
    far: Side,
    turn: Turn,
    points: &[Vec3],
    links: &mut Vec<(u32, u32)>,
) -> Result<()> {
    let last = near.cells();
    let apart = |a: u32, b: u32| (points[a as usize] - points[b as usize]).norm();
    let rounding = 1e-9 * apart(near.point([0, 0]), near.point(last));
    for at in grid(last.map(|cells| cells + 1)) {
        let (own, other) = (near.point(at), far.point(turn.apply(at, last)));
        let [u, v] = at;
        let beside = [[u.abs_diff(1), v], [u, v.abs_diff(1)]].map(|at| apart(own, near.point(at)));
        let spacing = beside.into_iter().filter(|&gap| gap > rounding).fold(f64::MAX, f64::min);
        if apart(own, other) > 0.5 * spacing {
            return Err(mismatch(near, far, "gradings"));
        }
        links.push((own, other));
    }
    Ok(())
}
