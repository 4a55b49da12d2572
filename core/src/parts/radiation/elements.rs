//! Groups a zone's boundary faces into the elements that exchange radiation.

use crate::error::{Origin, Result};
use crate::mesh::Mesh;

/// Their exchange is a full matrix, which every step applies.
const MOST_ELEMENTS: usize = 1024;
/// The most by which a component of the normal differs within an element.
const MOST_BEND: f64 = 0.7;

/// Faces of one patch that lie close together and face the same way.
pub(super) struct Element {
    pub faces: Vec<usize>,
    pub area: f64,
    pub emissivity: f64,
}

/// Each face is an element of its own if their number allows it. Mirrors are in none.
pub(super) fn group(
    mesh: &Mesh,
    emissivities: &[Option<f64>],
    origin: &Origin,
) -> Result<Vec<Element>> {
    let mut size = mesh.boundary_faces().len().div_ceil(4 * MOST_ELEMENTS).max(1);
    loop {
        let mut elements = Vec::new();
        for (patch, emissivity) in mesh.patches.iter().zip(emissivities) {
            let Some(emissivity) = *emissivity else { continue };
            let mut pending = vec![patch.faces.clone().collect::<Vec<_>>()];
            while let Some(faces) = pending.pop() {
                match halves(mesh, &faces, size) {
                    Some(halves) => pending.extend(halves),
                    None if faces.is_empty() => {}
                    None => {
                        let area = faces.iter().map(|&face| mesh.area(face)).sum();
                        elements.push(Element { faces, area, emissivity });
                    }
                }
            }
        }
        if elements.len() <= MOST_ELEMENTS {
            return Ok(elements);
        }
        if size > mesh.boundary_faces().len() {
            return Err(origin.error(
                format!(
                    "the patches have more than {MOST_ELEMENTS} sides that face different ways"
                ),
                "merge patches, or use the model `p1` with a small `absorption`",
            ));
        }
        size += size.div_ceil(4);
    }
}

/// Cuts the faces apart by their normals if those differ much, or by position if they are many.
fn halves(mesh: &Mesh, faces: &[usize], size: usize) -> Option<[Vec<usize>; 2]> {
    let cut = |coordinates: &dyn Fn(usize) -> [f64; 3], least: f64| {
        let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
        for (axis, x) in faces.iter().flat_map(|&face| coordinates(face).into_iter().enumerate()) {
            (low[axis], high[axis]) = (low[axis].min(x), high[axis].max(x));
        }
        let axis = (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b])))?;
        let is_low = |face: &usize| coordinates(*face)[axis] < 0.5 * (low[axis] + high[axis]);
        let (first, second): (Vec<_>, Vec<_>) = faces.iter().copied().partition(is_low);
        (high[axis] - low[axis] > least && !first.is_empty()).then_some([first, second])
    };
    let by_position = || cut(&|face| mesh.geometry.face_centre[face].0, 0.0);
    cut(&|face| mesh.normal(face).0, MOST_BEND)
        .or_else(|| (faces.len() > size).then(by_position)?)
}
