//! The places where an outside code sees an interface's data, and the way there from its faces.

use super::{Datum, Location};
use crate::algebra::Vec3;
use crate::coupling::surface::Surface;
use crate::coupling::weights::Weights;
use ndarray::Array2;

pub(super) struct Vertices {
    location: Location,
    pub positions: Array2<f64>,
    /// Each pair holds the map for values that keep a linear field, then the one for forces.
    /// That is the transpose of the other pair's first, between vertex forces and face tractions.
    from_faces: [Weights; 2],
    onto_faces: [Weights; 2],
}

impl Vertices {
    pub fn new(surface: &Surface, location: Location) -> Self {
        let (positions, from_faces, onto_faces) = match location {
            Location::Faces => {
                let same = || Weights::new(surface.len(), |face, row| row.push((face, 1.0)));
                (surface.faces.iter().map(|face| face.centre).collect(), same(), same())
            }
            Location::Points => {
                (surface.points.clone(), onto_points(surface), onto_centres(surface))
            }
        };
        let area = |face: usize| surface.faces[face].area;
        let forces = onto_faces.transposed(|face, _| area(face));
        let tractions = from_faces.transposed(|_, face| 1.0 / area(face));
        Self {
            location,
            positions: Array2::from_shape_fn((positions.len(), surface.dim), |(v, i)| {
                positions[v][i]
            }),
            from_faces: [from_faces, forces],
            onto_faces: [onto_faces, tractions],
        }
    }

    pub fn len(&self) -> usize {
        self.positions.nrows()
    }

    /// Zeros in the shape that the outside code sees.
    pub fn array(&self, datum: Datum) -> Array2<f64> {
        Array2::zeros((self.len(), if datum.is_vector() { self.positions.ncols() } else { 1 }))
    }

    /// From a zone's numbers at faces. `padded` is room for as many at each vertex.
    pub fn gather(&self, datum: Datum, faces: &[f64], padded: &mut [f64], out: &mut Array2<f64>) {
        let width = datum.width();
        self.from_faces[usize::from(datum == Datum::Force)].apply(width, faces, padded);
        out.indexed_iter_mut().for_each(|((vertex, i), out)| *out = padded[vertex * width + i]);
    }

    /// The reverse of `gather`.
    pub fn scatter(
        &self,
        datum: Datum,
        values: &Array2<f64>,
        padded: &mut [f64],
        faces: &mut [f64],
    ) {
        let width = datum.width();
        padded.fill(0.0);
        values.indexed_iter().for_each(|((vertex, i), &value)| padded[vertex * width + i] = value);
        self.onto_faces[usize::from(datum == Datum::Force)].apply(width, padded, faces);
    }

    /// Points are joined by the faces themselves, and face centres round each inner point.
    pub fn elements(&self, surface: &Surface) -> Array2<usize> {
        let indices = |row: &[u32]| row.iter().map(|&index| index as usize).collect();
        let rings: Vec<Vec<usize>> = match self.location {
            Location::Points => surface.face_points.iter().map(indices).collect(),
            Location::Faces => (surface.point_faces.iter().enumerate())
                .map(|(point, faces)| in_turn(surface, point, indices(faces)))
                .collect(),
        };
        let elements: Vec<[usize; 3]> = match surface.dim {
            1 => Vec::new(),
            2 => rings
                .iter()
                .filter(|ring| ring.len() == 2)
                .map(|ring| [ring[0], ring[1], 0])
                .collect(),
            _ => (rings.iter())
                .flat_map(|ring| (2..ring.len()).map(|k| [ring[0], ring[k - 1], ring[k]]))
                .collect(),
        };
        Array2::from_shape_fn((elements.len(), surface.dim), |(element, k)| elements[element][k])
    }
}

/// The faces at a point, in their order round it.
fn in_turn(surface: &Surface, point: usize, mut faces: Vec<usize>) -> Vec<usize> {
    let normal = faces.iter().map(|&face| surface.faces[face].normal).sum::<Vec3>().unit();
    let offset = |face: usize| {
        let offset = surface.faces[face].centre - surface.points[point];
        offset - normal * offset.dot(normal)
    };
    let first = offset(faces[0]);
    let angle = |face| first.cross(offset(face)).dot(normal).atan2(first.dot(offset(face)));
    faces.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
    faces
}

/// The mean of what each face at the point gives there, along its own slope.
fn onto_points(surface: &Surface) -> Weights {
    Weights::new(surface.points.len(), |point, row| {
        let faces = &surface.point_faces[point];
        let share = 1.0 / faces.len() as f64;
        for face in faces.iter().map(|&face| face as usize) {
            row.push((face, share));
            surface.push_slope(face, surface.points[point], share, row);
        }
    })
}

fn onto_centres(surface: &Surface) -> Weights {
    Weights::new(surface.len(), |face, row| {
        let points = &surface.face_points[face];
        row.extend(points.iter().map(|&point| (point as usize, 1.0 / points.len() as f64)));
    })
}
