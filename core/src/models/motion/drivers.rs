//! The displacement of the points on the moving walls.

use super::freedom::Freedom;
use crate::algebra::{Tensor, Vec3, Vector};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::value::{FeedId, ValueSource};
use crate::zone::{Context, FluidBoundary, Sampled, Setup};
use std::ops::Range;

pub(super) struct Drivers {
    /// Each with its patch and its place among `given`.
    walls: Vec<(usize, Range<usize>, Source)>,
    /// Three numbers for each of the walls' points or faces.
    given: Vec<f64>,
    points: Vec<Driven>,
}

enum Source {
    /// At the wall's points, in the order of their numbers.
    Case(Sampled),
    /// At its faces.
    Partner(FeedId),
}

struct Driven {
    point: usize,
    /// Of places among `given`.
    weights: Vec<(usize, f64)>,
    barred: Vec<Vec3>,
}

impl Drivers {
    pub fn new(setup: &Setup<FluidBoundary>, moving: &[bool], freedom: &Freedom) -> Result<Self> {
        let mesh = &setup.mesh;
        let (mut walls, mut len) = (Vec::new(), 0);
        let mut stated = vec![Vec::new(); mesh.points.len()];
        let mut first_fed = vec![None; mesh.patches.len()];
        for (patch, boundary) in setup.boundaries.iter().enumerate().filter(|(i, _)| moving[*i]) {
            let FluidBoundary::Wall { velocity: Some(velocity), .. } = &boundary.value else {
                continue;
            };
            let faces = mesh.patches[patch].faces.clone();
            let (count, source) = match &velocity.source {
                ValueSource::Rate(displacement) => {
                    let mut points: Vec<u32> =
                        faces.flat_map(|face| &mesh.face_points[face]).copied().collect();
                    points.sort_unstable();
                    points.dedup();
                    for (place, &point) in points.iter().enumerate() {
                        stated[freedom.leader[point as usize] as usize].push(len + place);
                    }
                    let at = points.iter().map(|&point| mesh.points[point as usize]);
                    let sampled = Sampled::at_points(displacement, mesh, at, setup.surroundings)?;
                    (points.len(), Source::Case(sampled))
                }
                &ValueSource::Fed { feed, .. } => {
                    first_fed[patch] = Some(len);
                    (faces.len(), Source::Partner(feed))
                }
                _ => unreachable!("no other velocity has a displacement"),
            };
            walls.push((patch, len..len + count, source));
            len += count;
        }
        let fed_place = |face: usize| {
            let patch = mesh.patch_of(face);
            Some(first_fed[patch]? + face - mesh.patches[patch].faces.start)
        };
        let driven = |point: usize| {
            let weights = match &stated[point][..] {
                [] => fitted(mesh, freedom, point, fed_place),
                places => places.iter().map(|&at| (at, 1.0 / places.len() as f64)).collect(),
            };
            Driven { point, weights, barred: freedom.barred(mesh, point) }
        };
        let points = (0..mesh.points.len()).filter(|&point| freedom.driven[point]).map(driven);
        Ok(Self { points: points.collect(), walls, given: vec![0.0; 3 * len] })
    }

    pub fn has(&self, patch: usize) -> bool {
        self.walls.iter().any(|wall| wall.0 == patch)
    }

    /// Sets the driven points' displacement at `time`.
    pub fn displace(&mut self, context: Context, time: f64, displacement: &mut [Vec3]) {
        let given = self.given.as_chunks_mut::<3>().0;
        for (_, places, source) in &mut self.walls {
            let given = &mut given[places.clone()];
            match source {
                Source::Case(sampled) => {
                    sampled.update(context, time);
                    (0..given.len()).for_each(|place| given[place] = sampled.vector(place).0);
                }
                Source::Partner(feed) => {
                    context.surroundings.feed(*feed).integrate(time, given.as_flattened_mut());
                }
            }
        }
        for Driven { point, weights, barred } in &self.points {
            let free: Vec3 = weights.iter().map(|&(at, weight)| Vector(given[at]) * weight).sum();
            displacement[*point] = barred.iter().fold(free, |left, &n| left - n * left.dot(n));
        }
    }
}

/// The weights of a linear fit through two rings of faces round a point. It reaches round edges,
/// since a solid's displacement is smooth there, and so keeps a turning corner square.
fn fitted(
    mesh: &Mesh,
    freedom: &Freedom,
    point: usize,
    place: impl Fn(usize) -> Option<usize>,
) -> Vec<(usize, f64)> {
    /// A direction in which the faces spread less than this is too weak a base for a slope.
    const SLIGHT: f64 = 1e-7;
    // Each face with its offset, which is summed along the way so that it passes periodic seams.
    let mut faces: Vec<(usize, usize, Vec3)> = Vec::new();
    let mut corners = vec![(point, Vec3::zero())];
    for _ in 0..2 {
        for (corner, offset) in std::mem::take(&mut corners) {
            for face in freedom.point_faces[corner].iter().map(|&face| face as usize) {
                let is_new = faces.iter().all(|known| known.0 != face);
                let Some(place) = place(face).filter(|_| is_new) else { continue };
                let ring = mesh.face_points[face].iter().map(|&p| p as usize);
                let ring = ring.map(|p| (freedom.leader[p] as usize, mesh.points[p]));
                let Some((_, own)) = ring.clone().find(|it| it.0 == corner) else { continue };
                faces.push((face, place, offset + (mesh.geometry.face_centre[face] - own)));
                corners.extend(ring.map(|(leader, at)| (leader, offset + (at - own))));
            }
        }
    }
    let reach = faces.iter().map(|face| face.2.norm()).fold(f64::MIN_POSITIVE, f64::max);
    let nearness = |offset: Vec3| (offset.norm() / reach).max(1e-3).powi(-4);
    let total: f64 = faces.iter().map(|face| nearness(face.2)).sum();
    let weighted =
        || faces.iter().map(|&(_, place, offset)| (place, offset, nearness(offset) / total));
    let mean: Vec3 = weighted().map(|(_, offset, weight)| offset * weight).sum();
    let mut spread = weighted().fold(Tensor::zero(), |sum, (_, offset, weight)| {
        sum + (offset - mean).outer(offset - mean) * weight
    });
    let floor = SLIGHT * spread.trace();
    (0..3).for_each(|axis| spread[axis][axis] += floor);
    let slope = spread.solve_spanned(mean);
    weighted().map(|(place, offset, w)| (place, w * (1.0 - slope.dot(offset - mean)))).collect()
}
