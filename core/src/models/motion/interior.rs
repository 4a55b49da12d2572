//! The displacement of the points that follow the walls: ∇·(k ∇u) = 0 on the mesh at rest.
//!
//! k is |∇φ|², where φ is harmonic, 1 on the moving walls and 0 where the boundary is held. So
//! cells are stiff where they would else be strained most, as at a flap's tip, and those before a
//! piston are all squeezed alike, however they are graded.

use super::freedom::Freedom;
use super::stiffness::{Matrix, assemble};
use crate::algebra::{Vec3, Vector};
use crate::linear::Cholesky;
use crate::mesh::Mesh;
use faer::sparse::Triplet;

/// Above this many unknowns, by the mesh's dimension, a factor costs more than iterating.
const MOST_FACTORED: [usize; 3] = [usize::MAX, 1_000_000, 60_000];
const MOST_FILL: usize = 400;
/// An iteration ends at this share of the load. What it leaves only shifts the points a little.
const TOLERANCE: f64 = 1e-7;

pub(super) struct Interior {
    system: System,
    /// Each periodic image with its leader.
    images: Vec<(usize, usize)>,
}

impl Interior {
    pub fn new(mesh: &Mesh, freedom: &Freedom) -> Self {
        let points = || 0..mesh.points.len();
        let directions: Vec<_> = points().map(|point| freedom.directions(mesh, point)).collect();

        // φ is carried as a displacement along x.
        let along = Vector([1.0, 0.0, 0.0]);
        let free: Vec<_> = directions.iter().map(|own| vec![along; own.len().min(1)]).collect();
        let mut potential: Vec<_> =
            freedom.driven.iter().map(|&is| along * f64::from(is)).collect();
        let uniform = assemble(mesh, &freedom.leader, |_| 1.0);
        System::new(mesh, uniform, &free, &freedom.driven).solve(&mut potential);

        let quality = mesh.quality();
        let least = (quality.max - quality.min).norm().powi(-2);
        let stiffened = assemble(mesh, &freedom.leader, |cell| {
            least + cell.squared_slope(|point| potential[point][0]).max(0.0)
        });
        let images = points().map(|point| (point, freedom.leader[point] as usize));
        Self {
            system: System::new(mesh, stiffened, &directions, &freedom.driven),
            images: images.filter(|(point, leader)| point != leader).collect(),
        }
    }

    /// Completes a displacement that is set at the driven points. The rest of it is a first guess.
    pub fn fill(&mut self, displacement: &mut [Vec3]) {
        self.system.solve(displacement);
        for &(image, leader) in &self.images {
            displacement[image] = displacement[leader];
        }
    }
}

struct System {
    /// A point and one of its directions.
    unknowns: Vec<(usize, Vec3)>,
    /// An unknown, a driven point, and the weight between them.
    pulls: Vec<(usize, usize, f64)>,
    load: Vec<f64>,
    solution: Vec<f64>,
    method: Method,
}

enum Method {
    Factor(Cholesky),
    Iteration(Iteration),
}

impl System {
    fn new(mesh: &Mesh, matrix: Matrix, directions: &[Vec<Vec3>], driven: &[bool]) -> Self {
        let (mut unknowns, mut starts) = (Vec::new(), vec![0]);
        for (point, own) in directions.iter().enumerate() {
            if !matrix[point].is_empty() {
                unknowns.extend(own.iter().map(|&direction| (point, direction)));
            }
            starts.push(unknowns.len());
        }
        let (mut lower, mut pulls) = (Vec::new(), Vec::new());
        for (row, &(point, direction)) in unknowns.iter().enumerate() {
            for (other, weight) in matrix[point].iter().map(|&(other, w)| (other as usize, w)) {
                if driven[other] {
                    pulls.push((row, other, weight));
                }
                for column in (starts[other]..starts[other + 1]).filter(|&column| column <= row) {
                    let alike = direction.dot(unknowns[column].1);
                    if alike.abs() > 1e-14 {
                        lower.push(Triplet::new(row as u32, column as u32, weight * alike));
                    }
                }
            }
        }
        drop(matrix);
        let len = unknowns.len();
        let factor = (1..=MOST_FACTORED[mesh.dim - 1])
            .contains(&len)
            .then(|| Cholesky::new(len, &lower, MOST_FILL * len));
        let method = match factor.flatten() {
            Some(factor) => Method::Factor(factor),
            None => Method::Iteration(Iteration::new(len, lower)),
        };
        Self { unknowns, pulls, load: vec![0.0; len], solution: vec![0.0; len], method }
    }

    fn solve(&mut self, displacement: &mut [Vec3]) {
        let Self { unknowns, load, solution, .. } = self;
        load.fill(0.0);
        for &(row, point, weight) in &self.pulls {
            load[row] -= weight * unknowns[row].1.dot(displacement[point]);
        }
        match &mut self.method {
            Method::Factor(factor) => _ = factor.solve(load, solution),
            Method::Iteration(iteration) => {
                for (guess, &(point, direction)) in solution.iter_mut().zip(&*unknowns) {
                    *guess = direction.dot(displacement[point]);
                }
                iteration.solve(load, solution);
            }
        }
        unknowns.iter().for_each(|&(point, _)| displacement[point] = Vec3::zero());
        for (&(point, direction), &length) in unknowns.iter().zip(&*solution) {
            displacement[point] += direction * length;
        }
    }
}

/// Conjugate gradients on the matrix scaled to a unit diagonal.
struct Iteration {
    /// Below the diagonal.
    entries: Vec<Triplet<u32, u32, f64>>,
    scales: Vec<f64>,
    direction: Vec<f64>,
    image: Vec<f64>,
}

impl Iteration {
    fn new(len: usize, mut entries: Vec<Triplet<u32, u32, f64>>) -> Self {
        let mut scales = vec![0.0; len];
        for entry in entries.iter().filter(|entry| entry.row == entry.col) {
            scales[entry.row as usize] = entry.val.sqrt().recip();
        }
        entries.retain(|entry| entry.row != entry.col);
        for entry in &mut entries {
            entry.val *= scales[entry.row as usize] * scales[entry.col as usize];
        }
        Self { entries, scales, direction: vec![0.0; len], image: vec![0.0; len] }
    }

    /// Uses up the load, and starts from the `solution` as it is.
    fn solve(&mut self, residual: &mut [f64], solution: &mut [f64]) {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        residual.iter_mut().zip(&self.scales).for_each(|(load, scale)| *load *= scale);
        let goal = TOLERANCE * TOLERANCE * dot(residual, residual);
        if goal == 0.0 {
            return solution.fill(0.0);
        }
        (0..solution.len()).for_each(|i| self.direction[i] = solution[i] / self.scales[i]);
        self.multiply();
        residual.iter_mut().zip(&self.image).for_each(|(left, image)| *left -= image);
        self.direction.copy_from_slice(residual);
        let mut left = dot(residual, residual);
        for _ in 0..solution.len() {
            if left <= goal {
                break;
            }
            self.multiply();
            let length = left / dot(&self.direction, &self.image);
            for i in 0..solution.len() {
                solution[i] += length * self.direction[i] * self.scales[i];
                residual[i] -= length * self.image[i];
            }
            let before = std::mem::replace(&mut left, dot(residual, residual));
            for (direction, residual) in self.direction.iter_mut().zip(&*residual) {
                *direction = residual + *direction * (left / before);
            }
        }
    }

    fn multiply(&mut self) {
        self.image.copy_from_slice(&self.direction);
        for &Triplet { row, col, val } in &self.entries {
            self.image[row as usize] += val * self.direction[col as usize];
            self.image[col as usize] += val * self.direction[row as usize];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_iteration_finds_the_straight_line_between_two_ends() {
        let chain = (0..50u32).flat_map(|i| {
            [Some(Triplet::new(i, i, 2.0)), i.checked_sub(1).map(|j| Triplet::new(i, j, -1.0))]
        });
        let (mut load, mut solution) = ([0.0; 50], [3.0; 50]);
        load[49] = 51.0;
        Iteration::new(50, chain.flatten().collect()).solve(&mut load, &mut solution);
        assert!(solution.iter().zip(1..).all(|(x, i)| (x - f64::from(i)).abs() < 1e-4));
    }
}
