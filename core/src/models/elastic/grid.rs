//! The mesh as finite elements: its nodes, and the geometry at each quadrature point.

use super::element::{Element, MOST_NODES, Point};
use super::law::{Matrix, cofactors, identity, product};
use crate::algebra::{Vec3, Vector};
use crate::error::{Origin, Result};
use crate::mesh::{Mesh, lowest_linked};
use std::collections::HashMap;

pub(super) struct Grid {
    pub dim: usize,
    depth: f64,
    /// Of the nodes. A node on a seam has that of one of its images.
    pub positions: Vec<Vec3>,
    pub cells: Vec<Cell>,
    /// The boundary faces, in the order of their sites.
    pub faces: Vec<Face>,
    /// The cells' quadrature points, then the faces' centres.
    pub stations: Vec<Station>,
}

pub(super) struct Cell {
    pub element: &'static Element,
    pub nodes: Vec<u32>,
    first_station: usize,
}

pub(super) struct Face {
    pub element: &'static Element,
    pub nodes: Vec<u32>,
    /// Of its nodes, on its own side of any seam.
    pub positions: Vec<Vec3>,
    /// The mean of each node's shape function.
    pub shares: Vec<f64>,
    pub normal: Vec3,
    pub area: f64,
    pub cell: usize,
    /// The cell's shape functions at the face's centre.
    pub centre: Point,
    pub station: usize,
}

pub(super) struct Station {
    pub position: Vec3,
    /// Takes a gradient from the element's coordinates to the mesh's.
    pub inverse: Matrix,
    /// Negative while the element's axes are left-handed.
    pub volume: f64,
}

/// Numbers each node by the mesh points that it lies between.
struct Numbering<'a> {
    mesh: &'a Mesh,
    known: HashMap<Vec<u32>, u32>,
    positions: Vec<Vec3>,
}

impl Numbering<'_> {
    fn nodes(&mut self, element: &Element, corners: &[u32]) -> Vec<u32> {
        let number = |between: &Vec<usize>| {
            let mut key: Vec<u32> = between.iter().map(|&corner| corners[corner]).collect();
            key.sort_unstable();
            *self.known.entry(key).or_insert_with_key(|key| {
                let sum: Vec3 = key.iter().map(|&point| self.mesh.points[point as usize]).sum();
                self.positions.push(sum / key.len() as f64);
                self.positions.len() as u32 - 1
            })
        };
        element.nodes.iter().map(number).collect()
    }
}

impl Grid {
    pub fn new(mesh: &Mesh, origin: &Origin) -> Result<Self> {
        let (dim, depth) = (mesh.dim, mesh.depth);
        let mut grid =
            Self { dim, depth, positions: vec![], cells: vec![], faces: vec![], stations: vec![] };
        let mut numbering = Numbering { mesh, known: HashMap::new(), positions: Vec::new() };
        for cell in 0..mesh.cells() {
            let place = || mesh.site_position(cell).describe(dim);
            let (shape, corners) = mesh.cell_shape(cell);
            let Some(element) = Element::of_cell(shape) else {
                let shape = format!("{shape:?}").to_lowercase();
                return Err(origin.error(
                    format!("the cell at {} is a {shape}, which `elastic` cannot use", place()),
                    "mesh it with triangles, quadrilaterals, tetrahedra, prisms or hexahedra",
                ));
            };
            let nodes = numbering.nodes(element, &corners);
            let (at, first_station) = (gather(&nodes, &numbering.positions), grid.stations.len());
            grid.stations.extend(element.points.iter().map(|point| Station::new(mesh, point, &at)));
            let stations = &mut grid.stations[first_station..];
            let handedness = stations[0].volume.signum();
            stations.iter_mut().for_each(|station| station.volume *= handedness);
            if !stations.iter().all(|station| station.volume > 0.0) {
                let problem = format!("the cell at {} is too far from convex", place());
                return Err(origin.error(problem, "improve the mesh there"));
            }
            grid.cells.push(Cell { element, nodes, first_station });
        }
        mesh.boundary_faces().for_each(|face| grid.add_face(&mut numbering, face));
        grid.join_seams(numbering);
        Ok(grid)
    }

    fn add_face(&mut self, numbering: &mut Numbering, face: usize) {
        let mesh = numbering.mesh;
        let (ring, cell) = (&mesh.face_points[face], mesh.owner[face] as usize);
        let element = Element::of_face(ring.len());
        let nodes = numbering.nodes(element, ring);
        let positions = gather(&nodes, &numbering.positions)[..nodes.len()].to_vec();
        let owner = &self.cells[cell];
        let corners = mesh.cell_shape(cell).1.into_iter().zip(&owner.element.corners);
        let sum: Vec3 = corners.filter(|(point, _)| ring.contains(point)).map(|(_, &at)| at).sum();
        let centre = owner.element.point(sum / ring.len() as f64, 0.0);
        let station = self.stations.len();
        self.stations.push(Station::new(
            mesh,
            &centre,
            &gather(&owner.nodes, &numbering.positions),
        ));
        let (normal, area) = (mesh.normal(face).snapped(), mesh.area(face));
        let mut shares = vec![0.0; nodes.len()];
        for point in &element.points {
            let part = self.area_at(point, &positions, normal).dot(normal) / area;
            shares.iter_mut().zip(&point.values).for_each(|(share, value)| *share += value * part);
        }
        let face = Face { element, nodes, positions, shares, normal, area, cell, centre, station };
        self.faces.push(face);
    }

    /// Makes one node of the images on either side of each seam.
    fn join_seams(&mut self, mut numbering: Numbering) {
        let (mesh, mut links) = (numbering.mesh, Vec::new());
        for seam in &mesh.seams {
            for (face, far) in seam.faces.clone().zip(seam.far_points.iter()) {
                let element = Element::of_face(far.len());
                let near = numbering.nodes(element, &mesh.face_points[face]);
                links.extend(near.into_iter().zip(numbering.nodes(element, far)));
            }
        }
        let mut numbers = lowest_linked(numbering.positions.len(), links.into_iter());
        for (node, &position) in numbering.positions.iter().enumerate() {
            numbers[node] = if numbers[node] as usize == node {
                self.positions.push(position);
                self.positions.len() as u32 - 1
            } else {
                numbers[numbers[node] as usize]
            };
        }
        let of_cells = self.cells.iter_mut().flat_map(|cell| &mut cell.nodes);
        let of_faces = self.faces.iter_mut().flat_map(|face| &mut face.nodes);
        of_cells.chain(of_faces).for_each(|node| *node = numbers[*node as usize]);
    }

    /// A cell's quadrature points, each with its station and that one's number.
    pub fn points(&self, cell: &Cell) -> impl Iterator<Item = (&Point, &Station, usize)> {
        let numbered = cell.element.points.iter().zip(cell.first_station..);
        numbered.map(|(point, number)| (point, &self.stations[number], number))
    }

    /// The outward area that a quadrature point stands for, on a face with nodes at `positions`.
    /// The end of a 1-D mesh keeps its `normal`.
    pub fn area_at(&self, point: &Point, positions: &[Vec3], normal: Vec3) -> Vec3 {
        let tangents = point.derivatives(positions);
        let area = match self.dim {
            1 => normal,
            2 => tangents[0].cross(Vector([0.0, 0.0, 1.0])),
            _ => tangents[0].cross(tangents[1]),
        };
        area * (point.weight * self.depth)
    }

    pub fn zeros(&self) -> Vec<Vec3> {
        vec![Vec3::zero(); self.positions.len()]
    }
}

impl Face {
    pub fn mean(&self, nodal: &[Vec3]) -> Vec3 {
        self.nodes
            .iter()
            .zip(&self.shares)
            .map(|(&node, &share)| nodal[node as usize] * share)
            .sum()
    }
}

impl Station {
    fn new(mesh: &Mesh, point: &Point, positions: &[Vec3]) -> Self {
        // From the first node, so that a mesh far from the origin loses no digits.
        let offsets: Vec<Vec3> = positions.iter().map(|&at| at - positions[0]).collect();
        let mut jacobian = point.derivatives(&offsets);
        (mesh.dim..3).for_each(|axis| jacobian[axis] = identity()[axis]);
        let (cofactors, determinant) = cofactors(jacobian);
        Self {
            position: point.value(positions),
            inverse: cofactors.transposed() * determinant.recip(),
            volume: determinant * point.weight * mesh.depth,
        }
    }

    /// ∇uᵢ in row i.
    pub fn gradient(&self, point: &Point, nodal: &[Vec3]) -> Matrix {
        product(self.inverse, point.derivatives(nodal)).transposed()
    }
}

/// The values at an element's nodes, and zeros after them.
pub(super) fn gather(nodes: &[u32], all: &[Vec3]) -> [Vec3; MOST_NODES] {
    let mut own = [Vec3::zero(); MOST_NODES];
    own.iter_mut().zip(nodes).for_each(|(own, &node)| *own = all[node as usize]);
    own
}
