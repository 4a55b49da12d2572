//! Gmsh files of a box whose inner points are moved at random and whose cells may be split.

use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shapes {
    /// Quadrilaterals or hexahedra.
    Whole,
    /// Triangles or tetrahedra.
    Split,
    /// Whole in the lower half of x and split in the upper, with pyramids between them in 3-D.
    Mixed,
}

/// A box from the origin to `size`, with the patches of a `box` mesh. Each inner point moves along
/// each axis by up to `distortion` of a cell.
pub fn gmsh(size: &[f64], cells: &[usize], distortion: f64, shapes: Shapes) -> String {
    let mut lattice = Lattice::new(size, cells, distortion);
    let counts = lattice.counts;
    let is_split =
        |i: usize| shapes == Shapes::Split || shapes == Shapes::Mixed && 2 * i >= counts[0];
    for index in indices(counts.map(|count| count.max(1))) {
        lattice.add_cell(index, is_split(index[0]), index[0] == 0 || is_split(index[0] - 1));
    }
    lattice.text()
}

fn indices([x, y, z]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..x * y * z).map(move |n| [n % x, n / x % y, n / (x * y)])
}

struct Lattice {
    dim: usize,
    counts: [usize; 3],
    points: Vec<[f64; 3]>,
    /// Gmsh's type, the physical group and the corners.
    elements: Vec<(usize, usize, Vec<usize>)>,
}

/// The physical group of the cells; those of the patches are 1 to 6.
const INSIDE: usize = 7;

impl Lattice {
    fn new(size: &[f64], cells: &[usize], distortion: f64) -> Self {
        let counts = [0, 1, 2].map(|axis| cells.get(axis).copied().unwrap_or(0));
        let mut seed = 1u64;
        let point = |index: [usize; 3]| {
            let inner = (0..size.len()).all(|axis| !index[axis].is_multiple_of(counts[axis]));
            let mut point = [0.0; 3];
            for axis in 0..size.len() {
                seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
                let random = (seed >> 11) as f64 / (1u64 << 52) as f64 - 1.0;
                let shift = if inner { distortion * random } else { 0.0 };
                point[axis] = (index[axis] as f64 + shift) * size[axis] / counts[axis] as f64;
            }
            point
        };
        let points = indices(counts.map(|count| count + 1)).map(point).collect();
        Self { dim: size.len(), counts, points, elements: Vec::new() }
    }

    /// `split_below` tells whether the face at the cell's lower x is split too.
    fn add_cell(&mut self, index: [usize; 3], split: bool, split_below: bool) {
        const CORNERS: [[usize; 3]; 8] = [
            [0, 0, 0],
            [1, 0, 0],
            [1, 1, 0],
            [0, 1, 0],
            [0, 0, 1],
            [1, 0, 1],
            [1, 1, 1],
            [0, 1, 1],
        ];
        const SIDES: [[usize; 4]; 6] =
            [[0, 3, 7, 4], [1, 2, 6, 5], [0, 1, 5, 4], [3, 2, 6, 7], [0, 1, 2, 3], [4, 5, 6, 7]];
        let (dim, [x, y, _]) = (self.dim, self.counts.map(|count| count + 1));
        let number = |[i, j, k]: [usize; 3]| index[0] + i + x * (index[1] + j + y * (index[2] + k));
        let corners: Vec<usize> = CORNERS[..1 << dim].iter().copied().map(number).collect();
        let hub = self.points.len();
        match (dim, split) {
            (2, false) => self.elements.push((3, INSIDE, corners.clone())),
            (2, true) => self.elements.extend(halves(&corners).map(|half| (2, INSIDE, half))),
            (_, false) => self.elements.push((5, INSIDE, corners.clone())),
            (_, true) => self.points.push([0, 1, 2].map(|axis| {
                corners.iter().map(|&corner| self.points[corner][axis]).sum::<f64>() / 8.0
            })),
        }
        for (side, ring) in SIDES.iter().enumerate().take(2 * dim) {
            let ring: Vec<usize> = ring[..2 * dim - 2].iter().map(|&k| corners[k]).collect();
            let halved = dim == 3 && split && (side > 0 || split_below);
            for face in if halved { halves(&ring).to_vec() } else { vec![ring] } {
                if dim == 3 && split {
                    let cone = face.iter().copied().chain([hub]).collect();
                    self.elements.push((if halved { 4 } else { 7 }, INSIDE, cone));
                }
                if index[side / 2] + side % 2 == self.counts[side / 2] * (side % 2) {
                    self.elements.push((face.len() - 1, side + 1, face));
                }
            }
        }
    }

    fn text(&self) -> String {
        let mut text =
            format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n", 2 * self.dim);
        let names = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];
        for (side, name) in names.iter().enumerate().take(2 * self.dim) {
            writeln!(text, "{} {} \"{name}\"", self.dim - 1, side + 1).unwrap();
        }
        writeln!(text, "$EndPhysicalNames\n$Nodes\n{}", self.points.len()).unwrap();
        for (number, [x, y, z]) in self.points.iter().enumerate() {
            writeln!(text, "{} {x} {y} {z}", number + 1).unwrap();
        }
        writeln!(text, "$EndNodes\n$Elements\n{}", self.elements.len()).unwrap();
        for (number, (kind, group, corners)) in self.elements.iter().enumerate() {
            let corners: Vec<_> = corners.iter().map(|corner| (corner + 1).to_string()).collect();
            writeln!(text, "{} {kind} 2 {group} {group} {}", number + 1, corners.join(" "))
                .unwrap();
        }
        text + "$EndElements\n"
    }
}

fn halves(ring: &[usize]) -> [Vec<usize>; 2] {
    [vec![ring[0], ring[1], ring[2]], vec![ring[0], ring[2], ring[3]]]
}
