//! Follows straight lines from cell to cell, on cells of any shape.

use crate::algebra::{Vec3, Vector};
use crate::mesh::Mesh;

pub(super) struct Tracker {
    /// Where each cell's sides begin.
    starts: Vec<u32>,
    sides: Vec<Side>,
    /// What crossing a side adds to a position; the first is zero.
    shifts: Vec<Vec3>,
    axisymmetric: bool,
    most_crossings: usize,
}

/// The plane normal · x = offset; in an axisymmetric mesh, the cone that it turns into.
struct Side {
    normal: Vec3,
    offset: f64,
    beyond: u32,
    shift: u32,
}

/// A position has three components in any mesh. In an axisymmetric one it may leave the plane.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub position: Vec3,
    pub cell: usize,
}

pub(super) enum Journey {
    Done,
    /// Against this boundary face, counted from the first, with its outward normal there.
    Hit {
        index: usize,
        normal: Vec3,
        after: f64,
    },
    /// It kept crossing cells, as along a periodic channel or around the edge of warped faces.
    Endless,
}

impl Tracker {
    pub fn new(mesh: &Mesh) -> Self {
        let seams = mesh.seams.iter().flat_map(|seam| [-seam.shift, seam.shift]);
        let (mut starts, mut sides) = (vec![0], Vec::new());
        for cell in 0..mesh.cells() {
            for (&face, (centre, normal)) in mesh.cell_faces[cell].iter().zip(mesh.planes(cell)) {
                let (face, normal) = (face as usize, normal.snapped());
                let owns = mesh.owner[face] as usize == cell;
                let seam = mesh.seams.iter().position(|seam| seam.faces.contains(&face));
                if !mesh.is_on_axis(face) {
                    sides.push(Side {
                        normal,
                        offset: normal.dot(centre),
                        beyond: if owns { mesh.far_site(face) as u32 } else { mesh.owner[face] },
                        shift: seam.map_or(0, |seam| 2 * seam as u32 + if owns { 1 } else { 2 }),
                    });
                }
            }
            starts.push(sides.len() as u32);
        }
        let across = (mesh.cells() as f64).powf(1.0 / mesh.dim as f64) as usize;
        Self {
            starts,
            sides,
            shifts: [Vec3::zero()].into_iter().chain(seams).collect(),
            axisymmetric: mesh.axisymmetric,
            most_crossings: 2000 + 100 * across,
        }
    }

    /// Turns a place of an axisymmetric mesh back into the plane, with a velocity there.
    #[inline]
    pub fn turn_back(&self, Vector([_, y, z]): &mut Vec3, Vector([_, v, w]): &mut Vec3) {
        if self.axisymmetric && (*y < 0.0 || *z != 0.0) {
            let radius = y.hypot(*z);
            (*v, *w) = ((*v * *y + *w * *z) / radius, (*w * *y - *v * *z) / radius);
            (*y, *z) = (radius, 0.0);
        }
    }

    /// Moves a place at `velocity` for the time `span`, or until it meets the boundary.
    #[inline]
    pub fn travel(&self, place: &mut Place, velocity: Vec3, span: f64) -> Journey {
        let (cells, mut spent) = (self.starts.len() - 1, 0.0);
        for _ in 0..self.most_crossings {
            let (mut soonest, mut exit) = (span - spent, None);
            for side in
                &self.sides[self.starts[place.cell] as usize..self.starts[place.cell + 1] as usize]
            {
                let time = match self.axisymmetric {
                    true => side.time_to_cone(place.position, velocity),
                    false => side.time_to_plane(place.position, velocity),
                };
                if time < soonest {
                    (soonest, exit) = (time, Some(side));
                }
            }
            if soonest.is_infinite() {
                break;
            }
            place.position += velocity * soonest;
            spent += soonest;
            let Some(side) = exit else { return Journey::Done };
            if let Some(index) = (side.beyond as usize).checked_sub(cells) {
                let normal =
                    if self.axisymmetric { side.cone_normal(place.position) } else { side.normal };
                return Journey::Hit { index, normal, after: spent };
            }
            place.cell = side.beyond as usize;
            place.position += self.shifts[side.shift as usize];
        }
        Journey::Endless
    }
}

impl Side {
    /// A point that round-off has put beyond the side leaves at once, if it moves outward.
    #[inline]
    fn time_to_plane(&self, position: Vec3, velocity: Vec3) -> f64 {
        let approach = self.normal.dot(velocity);
        if approach > 0.0 {
            (self.offset - self.normal.dot(position)).max(0.0) / approach
        } else {
            f64::INFINITY
        }
    }

    fn cone_normal(&self, Vector([_, y, z]): Vec3) -> Vec3 {
        let outward = self.normal[1] / y.hypot(z).max(f64::MIN_POSITIVE);
        Vector([self.normal[0], outward * y, outward * z])
    }

    /// Solves n r(t) = gap − closing · t, with r² = a t² + 2 b t + c, for its outward crossing.
    fn time_to_cone(&self, x: Vec3, v: Vec3) -> f64 {
        let n = self.normal[1];
        if n.abs() < 1e-8 {
            return self.time_to_plane(x, v);
        }
        let (gap, closing) = (self.offset - self.normal[0] * x[0], self.normal[0] * v[0]);
        let (a, b, c) =
            (v[1] * v[1] + v[2] * v[2], x[1] * v[1] + x[2] * v[2], x[1] * x[1] + x[2] * x[2]);
        if n * c.sqrt() >= gap && n * b + closing * c.sqrt() > 0.0 {
            return 0.0;
        }
        let reduced =
            n * n * (b * b - a * c) + a * gap * gap + closing * (2.0 * b * gap + closing * c);
        let half = n * n * b + gap * closing;
        let q = -(half + (n.abs() * reduced.sqrt()).copysign(half));
        let roots = [q / (n * n * a - closing * closing), (n * n * c - gap * gap) / q];
        let leaves = |&t: &f64| {
            let radius = (gap - closing * t) / n;
            t >= 0.0 && radius >= 0.0 && n * (a * t + b) + closing * radius > 0.0
        };
        roots.into_iter().filter(leaves).fold(f64::INFINITY, f64::min)
    }
}
