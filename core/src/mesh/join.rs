//! Turns pairs of boundary faces into inner faces.

use super::{Mesh, Patch};

/// Marks an index that is not set.
pub(super) const NONE: u32 = u32::MAX;

impl Mesh {
    /// Appends the first face of each pair to the inner faces and drops the second. The other
    /// boundary faces are put in the order of `patches`, of which the emptied ones go.
    pub(super) fn join(
        &mut self,
        pairs: &[[u32; 2]],
        patches: impl IntoIterator<Item = (String, Vec<u32>)>,
    ) {
        let inner = self.inner_faces();
        let mut renumbered = vec![NONE; self.faces() - inner];
        let mut order = Vec::new();
        for &[near, far] in pairs {
            renumbered[near as usize - inner] = (inner + order.len()) as u32;
            renumbered[far as usize - inner] = (inner + order.len()) as u32;
            order.push(near as usize - inner);
            self.neighbour.push(self.owner[far as usize]);
        }
        self.patches.clear();
        for (name, faces) in patches {
            let first = inner + order.len();
            for face in faces.into_iter().map(|face| face as usize - inner) {
                if renumbered[face] == NONE {
                    renumbered[face] = (inner + order.len()) as u32;
                    order.push(face);
                }
            }
            if inner + order.len() > first {
                self.patches.push(Patch { name, faces: first..inner + order.len() });
            }
        }
        let (owners, points) = (self.owner.split_off(inner), self.face_points.split_off(inner));
        for face in order {
            self.owner.push(owners[face]);
            self.face_points.push(points[face].iter().copied());
        }
        for face in self.cell_faces.items_mut().iter_mut().filter(|face| **face as usize >= inner) {
            *face = renumbered[*face as usize - inner];
        }
    }

    /// Merges the points of pairs of faces, the second of which lists the first's in reverse.
    pub(super) fn weld(&mut self, pairs: &[[u32; 2]]) {
        if pairs.is_empty() {
            return;
        }
        let links = pairs.iter().flat_map(|pair| {
            let [near, far] = pair.map(|face| self.face_points[face as usize].iter().copied());
            near.zip(far.rev())
        });
        let mut renumbered = lowest_linked(self.points.len(), links);
        let mut kept = 0;
        for point in 0..self.points.len() {
            if renumbered[point] as usize == point {
                self.points[kept] = self.points[point];
                renumbered[point] = kept as u32;
                kept += 1;
            } else {
                renumbered[point] = renumbered[renumbered[point] as usize];
            }
        }
        self.points.truncate(kept);
        for point in self.face_points.items_mut() {
            *point = renumbered[*point as usize];
        }
    }
}

/// For each of `count` items, the lowest one that a chain of links leads to.
pub(crate) fn lowest_linked(count: usize, links: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut parent: Vec<u32> = (0..count as u32).collect();
    for (a, b) in links {
        let [a, b] = [a, b].map(|mut item| {
            while parent[item as usize] != item {
                parent[item as usize] = parent[parent[item as usize] as usize];
                item = parent[item as usize];
            }
            item
        });
        parent[a.max(b) as usize] = a.min(b);
    }
    for item in 0..count {
        parent[item] = parent[parent[item] as usize];
    }
    parent
}
