//! Cells and faces as mesh generators list them: a standard shape and its corners.

use super::Rows;
use super::geometry::polygon;
use super::join::NONE;
use crate::algebra::Vec3;
use std::num::NonZeroU32;

/// A standard shape. Its corners run anticlockwise round its base, seen from the top, and then
/// round its top.
pub(super) struct Element {
    pub dim: usize,
    /// The corners of each side with the normal outward, in opposite pairs where there are such.
    pub sides: &'static [&'static [usize]],
    /// The order of corners that turns it inside out.
    mirrored: &'static [usize],
}

pub(super) static POINT: Element = Element { dim: 0, sides: &[], mirrored: &[0] };
pub(super) static LINE: Element = Element { dim: 1, sides: &[&[0], &[1]], mirrored: &[1, 0] };
pub(super) static TRIANGLE: Element =
    Element { dim: 2, sides: &[&[0, 1], &[1, 2], &[2, 0]], mirrored: &[0, 2, 1] };
pub(super) static QUAD: Element =
    Element { dim: 2, sides: &[&[3, 0], &[1, 2], &[0, 1], &[2, 3]], mirrored: &[0, 3, 2, 1] };
pub(super) static TETRAHEDRON: Element = Element {
    dim: 3,
    sides: &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
    mirrored: &[0, 2, 1, 3],
};
pub(super) static PYRAMID: Element = Element {
    dim: 3,
    sides: &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
    mirrored: &[0, 3, 2, 1, 4],
};
pub(super) static PRISM: Element = Element {
    dim: 3,
    sides: &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
    mirrored: &[0, 2, 1, 3, 5, 4],
};
pub(super) static HEXAHEDRON: Element = Element {
    dim: 3,
    sides: &[
        &[0, 4, 7, 3],
        &[1, 2, 6, 5],
        &[0, 1, 5, 4],
        &[3, 7, 6, 2],
        &[0, 3, 2, 1],
        &[4, 5, 6, 7],
    ],
    mirrored: &[0, 3, 2, 1, 4, 7, 6, 5],
};

impl Element {
    pub fn corners(&self) -> usize {
        self.mirrored.len()
    }

    /// Whether corners at these positions enclose a negative volume.
    fn is_reversed(&self, position: impl Fn(usize) -> Vec3) -> bool {
        let at = |corner: usize| position(corner) - position(0);
        let cone = |side: &&[usize]| match **side {
            [end] => at(end)[0],
            [from, to] => at(from).cross(at(to))[2],
            _ => {
                let (centre, area) = polygon(side.iter().map(|&corner| at(corner)));
                centre.dot(area)
            }
        };
        self.sides.iter().map(cone).sum::<f64>() < 0.0
    }
}

/// Elements of one dimension.
#[derive(Default)]
pub(super) struct Elements {
    pub shapes: Vec<&'static Element>,
    pub corners: Rows,
    /// What the reader wants to remember of each.
    pub labels: Vec<u32>,
    lines: Vec<Option<NonZeroU32>>,
}

impl Elements {
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn push(
        &mut self,
        shape: &'static Element,
        corners: &[u32],
        label: u32,
        line: Option<usize>,
    ) {
        self.shapes.push(shape);
        self.corners.push(corners.iter().copied());
        self.labels.push(label);
        self.lines.push(line.and_then(|line| NonZeroU32::new(line.try_into().ok()?)));
    }

    /// The line of the file that lists an element.
    pub fn line(&self, element: usize) -> Option<usize> {
        self.lines[element].map(|line| line.get() as usize)
    }

    /// Turns reversed cells the right way out.
    pub fn orient(&mut self, points: &[Vec3]) {
        for (cell, shape) in self.shapes.iter().enumerate() {
            let corners = &mut self.corners[cell];
            if shape.is_reversed(|corner| points[corners[corner] as usize]) {
                for (corner, &image) in shape.mirrored.iter().enumerate() {
                    if corner < image {
                        corners.swap(corner, image);
                    }
                }
            }
        }
    }

    /// Keeps the first of elements with the same corners. Returns all the labels of each one kept.
    pub fn merge_repeats(&mut self, points: usize) -> Rows {
        let mut first = vec![NONE; self.len()];
        let key = |element: u32| sorted::<8>(self.corners[element as usize].iter().copied());
        for_each_alike(points, 0..self.len() as u32, key, |alike| {
            alike.iter().for_each(|&element| first[element as usize] = alike[0]);
        });
        let all = std::mem::take(self);
        let mut merged = vec![NONE; all.len()];
        for element in 0..all.len() {
            if first[element] as usize == element {
                merged[element] = self.len() as u32;
                let (corners, label) = (&all.corners[element], all.labels[element]);
                self.push(all.shapes[element], corners, label, all.line(element));
            }
        }
        let owners = first.iter().map(|&element| merged[element as usize]);
        Rows::grouped(self.len(), owners.zip(all.labels.iter().copied()))
    }
}

/// Up to `N` points in ascending order, which is the same however a face or cell lists them.
pub(super) fn sorted<const N: usize>(points: impl Iterator<Item = u32>) -> [u32; N] {
    let mut key = [NONE; N];
    key.iter_mut().zip(points).for_each(|(slot, point)| *slot = point);
    key.sort_unstable();
    key
}

/// Visits each ascending run of items whose `sorted` points are the same. Only the few that share
/// their lowest point are compared, so the time is linear.
pub(super) fn for_each_alike<const N: usize>(
    points: usize,
    items: impl Iterator<Item = u32> + Clone,
    key: impl Fn(u32) -> [u32; N],
    mut visit: impl FnMut(&[u32]),
) {
    let (mut keyed, mut alike) = (Vec::new(), Vec::new());
    for bucket in Rows::grouped(points, items.map(|item| (key(item)[0], item))).iter() {
        keyed.clear();
        keyed.extend(bucket.iter().map(|&item| (key(item), item)));
        keyed.sort_unstable();
        for run in keyed.chunk_by(|a, b| a.0 == b.0) {
            alike.clear();
            alike.extend(run.iter().map(|&(_, item)| item));
            visit(&alike);
        }
    }
}
