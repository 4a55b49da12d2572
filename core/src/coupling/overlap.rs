//! Where the faces of two surfaces cover each other, in O(n log n).

use super::surface::Surface;
use crate::algebra::Vec3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

/// Two faces meet if they are nearer than this share of the larger one's size. That is room
/// enough for two different facetings of one curved surface.
const WIDEST_GAP: f64 = 0.25;

/// The part of a target face that one source face covers, seen along the target's normal.
pub(super) struct Overlap {
    pub source: usize,
    /// Of the target face's area.
    pub share: f64,
    pub centre: Vec3,
    /// From the centre to the source face, along the target's normal.
    pub gap: f64,
}

/// The overlaps of each target face, by source face.
pub(super) fn overlaps(source: &Surface, target: &Surface) -> Vec<Vec<Overlap>> {
    let boxes = (0..source.len())
        .map(|face| GeomWithData::new(Rectangle::from_aabb(reach(source, face)), face));
    let tree = RTree::bulk_load(boxes.collect());
    let of_face = |face| {
        let near = tree.locate_in_envelope_intersecting(&reach(target, face));
        let mut found: Vec<_> =
            near.filter_map(|near| overlap(source, near.data, target, face)).collect();
        found.sort_by_key(|overlap| overlap.source);
        found
    };
    (0..target.len()).map(of_face).collect()
}

fn reach(surface: &Surface, face: usize) -> AABB<[f64; 3]> {
    let margin = Vec3::from_slice(&[WIDEST_GAP * surface.faces[face].size; 3]);
    let corners = surface.corners(face).flat_map(|corner| [corner - margin, corner + margin]);
    AABB::from_points(&corners.map(|corner| corner.0).collect::<Vec<_>>())
}

fn overlap(source: &Surface, from: usize, target: &Surface, onto: usize) -> Option<Overlap> {
    let (over, under) = (source.faces[from], target.faces[onto]);
    let facing = over.normal.dot(under.normal);
    if facing > -0.5 {
        return None;
    }
    // Relative to the target's centre, and flattened onto its plane.
    let flat = |point: Vec3| {
        let offset = point - under.centre;
        offset - under.normal * offset.dot(under.normal)
    };
    let cover: Vec<Vec3> = source.corners(from).map(flat).collect();
    let face: Vec<Vec3> = target.corners(onto).map(flat).collect();
    let (share, offset) = match target.dim {
        1 => (1.0, Vec3::zero()),
        2 => common_segment(&cover, &face),
        _ => common_polygon(cover, &face, under.normal),
    };
    let centre = under.centre + offset;
    let gap = (over.centre - centre).dot(over.normal) / facing;
    let meets = share > 1e-9 && gap.abs() <= WIDEST_GAP * over.size.max(under.size);
    meets.then_some(Overlap { source: from, share, centre, gap })
}

/// The covered share of a segment, and that part's centre.
fn common_segment(cover: &[Vec3], face: &[Vec3]) -> (f64, Vec3) {
    let edge = face[1] - face[0];
    let along = |point: Vec3| ((point - face[0]).dot(edge) / edge.dot(edge)).clamp(0.0, 1.0);
    let (first, second) = (along(cover[0]), along(cover[1]));
    ((first - second).abs(), face[0] + edge * (0.5 * (first + second)))
}

/// The covered share of a convex polygon, and that part's centre (Sutherland–Hodgman clipping).
fn common_polygon(mut cover: Vec<Vec3>, face: &[Vec3], normal: Vec3) -> (f64, Vec3) {
    for (start, end) in edges(face) {
        let inward = normal.cross(end - start);
        let mut kept = Vec::with_capacity(cover.len() + 1);
        for (from, to) in edges(&cover) {
            let (from_depth, to_depth) = ((from - start).dot(inward), (to - start).dot(inward));
            if from_depth >= 0.0 {
                kept.push(from);
            }
            if (from_depth >= 0.0) != (to_depth >= 0.0) {
                kept.push(from + (to - from) * (from_depth / (from_depth - to_depth)));
            }
        }
        cover = kept;
    }
    let twice_area = |(from, to): (Vec3, Vec3)| from.cross(to).dot(normal);
    let covered: f64 = edges(&cover).map(twice_area).sum();
    let moment: Vec3 = edges(&cover).map(|edge| (edge.0 + edge.1) * twice_area(edge)).sum();
    ((covered / edges(face).map(twice_area).sum::<f64>()).abs(), moment / (3.0 * covered))
}

fn edges(ring: &[Vec3]) -> impl Iterator<Item = (Vec3, Vec3)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}
