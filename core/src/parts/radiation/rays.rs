//! Finds what each element sees, by rays that are spread evenly over its area and its sky.

use super::elements::Element;
use crate::algebra::{Vec3, Vector};
use crate::mesh::Mesh;
use crate::parts::spread::{perpendiculars, pick, point_on_face};
use crate::parts::tracker::{Journey, Place, Tracker};
use std::f64::consts::TAU;

/// Irrational steps, whose multiples fill the unit cube evenly.
const STRIDES: [f64; 4] =
    [0.618_033_988_749_895, 0.259_921_049_894_873, 0.732_050_807_568_877, 0.645_751_311_064_591];
const MOST_REFLECTIONS: usize = 200;

/// A_i F_ij (m²) by rows: symmetric, but not yet closed.
pub(super) fn exchange_areas(mesh: &Mesh, elements: &[Element]) -> Vec<f64> {
    let count = elements.len();
    let is_plane = mesh.dim < 3 && !mesh.axisymmetric;
    let rays = ((1 << 17) / count.max(1)).clamp(if is_plane { 1024 } else { 2048 }, 1 << 13);
    let mut element_of = vec![None; mesh.boundary_faces().len()];
    for (index, element) in elements.iter().enumerate() {
        element.faces.iter().for_each(|face| element_of[face - mesh.inner_faces()] = Some(index));
    }
    let (tracker, mut hits) = (Tracker::new(mesh), vec![0.0; count * count]);
    for (index, element) in elements.iter().enumerate() {
        let areas: Vec<f64> = element.faces.iter().map(|&face| mesh.area(face)).collect();
        for ray in 0..rays {
            let [turn, which, a, b] =
                STRIDES.map(|stride| ((index * rays + ray) as f64 * stride + 0.5).fract());
            let (place, rest) = pick(areas.iter().copied(), which);
            let face = element.faces[place];
            let start = Place {
                position: point_on_face(mesh, face, [rest, a, b]),
                cell: mesh.owner[face] as usize,
            };
            let direction =
                diffuse(-mesh.normal(face), (ray as f64 + 0.5) / rays as f64, turn, is_plane);
            if let Some(seen) = follow(&tracker, &element_of, start, direction) {
                hits[index * count + seen] += 1.0;
            }
        }
    }
    // The rays of the smaller element are denser, and count for more.
    let density = |index: usize| rays as f64 / elements[index].area;
    let pairs = (0..count).flat_map(|i| (0..count).map(move |j| (i, j)));
    pairs
        .map(|(i, j)| (hits[i * count + j] + hits[j * count + i]) / (density(i) + density(j)))
        .collect()
}

fn follow(
    tracker: &Tracker,
    element_of: &[Option<usize>],
    mut place: Place,
    mut direction: Vec3,
) -> Option<usize> {
    for _ in 0..MOST_REFLECTIONS {
        let Journey::Hit { index, normal, .. } =
            tracker.travel(&mut place, direction, f64::INFINITY)
        else {
            return None;
        };
        if element_of[index].is_some() {
            return element_of[index];
        }
        direction -= normal * (2.0 * direction.dot(normal));
    }
    None
}

/// A direction by Lambert's law, from two numbers between 0 and 1.
fn diffuse(normal: Vec3, rise: f64, turn: f64, is_plane: bool) -> Vec3 {
    let [first, second] = perpendiculars(normal);
    let aside = if is_plane {
        Vector([-normal[1], normal[0], 0.0]) * (2.0 * rise - 1.0)
    } else {
        (first * (TAU * turn).cos() + second * (TAU * turn).sin()) * rise.sqrt()
    };
    aside + normal * (1.0 - aside.dot(aside)).sqrt()
}
