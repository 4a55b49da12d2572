//! The balance of forces at the nodes, in the undeformed body's coordinates, and its derivative.

use super::element::MOST_NODES;
use super::grid::{Grid, gather};
use super::law::{Law, Matrix, identity, product};
use super::loads::{Loads, swelling_at};
use super::supports::Supports;
use crate::algebra::Vec3;
use crate::linear::Cholesky;
use faer::sparse::Triplet;

pub(super) struct Balance {
    pub grid: Grid,
    pub law: Law,
    pub loads: Loads,
    pub supports: Supports,
    pub rates: Rates,
    /// The drag on each unit of momentum (1/s).
    pub damping: f64,
    /// What is left over at each node. At a support it is the force on that support.
    pub force: Vec<Vec3>,
    /// The force per undeformed area that each boundary face exerts on the far side.
    pub traction: Vec<Vec3>,
}

/// How a step's velocity and acceleration follow from its displacement u: each is its value here
/// plus its slope times u − `displacement`.
pub(super) struct Rates {
    pub displacement: Vec<Vec3>,
    pub velocity: Vec<Vec3>,
    pub acceleration: Vec<Vec3>,
    pub slopes: Slopes,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Slopes {
    pub velocity: f64,
    pub acceleration: f64,
}

/// All that the tangent matrix depends on.
#[derive(Clone, PartialEq)]
pub(super) struct Linearisation {
    pub slopes: Slopes,
    pub displacement: Vec<Vec3>,
    pub swelling: Vec<f64>,
    pub impedance: Vec<f64>,
}

pub(super) struct Tally {
    pub strain_energy: f64,
    /// A cell that is turned inside out.
    pub inverted: Option<usize>,
}

impl Rates {
    /// The velocity and acceleration of a node.
    pub fn at(&self, node: usize, displacement: &[Vec3]) -> (Vec3, Vec3) {
        let change = displacement[node] - self.displacement[node];
        (
            self.velocity[node] + change * self.slopes.velocity,
            self.acceleration[node] + change * self.slopes.acceleration,
        )
    }
}

impl Balance {
    /// Sets `force` to ∫ N (f − ρ a) − F S ∇N dV + ∮ N t dA, and `traction` on loaded faces.
    pub fn weigh(&mut self, displacement: &[Vec3]) -> Tally {
        let Self { grid, law, loads, rates, force, .. } = self;
        let mut tally = Tally { strain_energy: 0.0, inverted: None };
        force.fill(Vec3::zero());
        for (index, cell) in grid.cells.iter().enumerate() {
            let (own, body_force) = (gather(&cell.nodes, displacement), loads.body_force(index));
            let [mut pull, mut sums] = [[Vec3::zero(); MOST_NODES]; 2];
            for (pull, &node) in pull.iter_mut().zip(&cell.nodes) {
                let (velocity, acceleration) = rates.at(node as usize, displacement);
                *pull = body_force - (acceleration + velocity * self.damping) * law.density;
            }
            for (point, station, number) in grid.points(cell) {
                let swelling = swelling_at(&loads.swelling, number);
                let response = law.respond(station.gradient(point, &own), swelling);
                tally.strain_energy += response.energy * station.volume;
                if response.volume_ratio() <= 0.0 {
                    tally.inverted = Some(index);
                }
                let flux =
                    (product(response.nominal(), station.inverse) * station.volume).transposed();
                let pull = point.value(&pull) * station.volume;
                for ((sum, &value), slope) in sums.iter_mut().zip(&point.values).zip(&point.slopes)
                {
                    *sum +=
                        pull * value - flux[0] * slope[0] - flux[1] * slope[1] - flux[2] * slope[2];
                }
            }
            cell.nodes.iter().zip(sums).for_each(|(&node, sum)| force[node as usize] += sum);
        }
        self.load_faces(displacement);
        tally
    }

    fn load_faces(&mut self, displacement: &[Vec3]) {
        let Self { grid, law, loads, rates, force, .. } = self;
        for (index, face) in grid.faces.iter().enumerate() {
            let shares = || face.nodes.iter().map(|&node| node as usize).zip(&face.shares);
            let mut traction = loads.traction[index];
            if loads.impedance[index] != 0.0 {
                let velocity: Vec3 =
                    shares().map(|(node, &s)| rates.at(node, displacement).0 * s).sum();
                traction -= face.normal * (loads.impedance[index] * velocity.dot(face.normal));
            }
            shares().for_each(|(node, share)| force[node] += traction * (share * face.area));
            if loads.pressure[index] != 0.0 {
                let mut at = gather(&face.nodes, displacement);
                for (at, &position) in at.iter_mut().zip(&face.positions) {
                    *at = *at * f64::from(law.is_finite) + (position - face.positions[0]);
                }
                for point in &face.element.points {
                    let push = grid.area_at(point, &at, face.normal) * -loads.pressure[index];
                    let nodes = face.nodes.iter().zip(&point.values);
                    nodes.for_each(|(&node, &value)| force[node as usize] += push * value);
                    traction += push / face.area;
                }
            }
            self.traction[index] = -traction;
        }
    }

    /// Sets `force` to the mass matrix times a nodal vector.
    pub fn apply_mass(&mut self, nodal: &[Vec3]) {
        self.force.fill(Vec3::zero());
        for cell in &self.grid.cells {
            let own = gather(&cell.nodes, nodal);
            for (point, station, _) in self.grid.points(cell) {
                let part = point.value(&own) * (self.law.density * station.volume);
                let nodes = cell.nodes.iter().zip(&point.values);
                nodes.for_each(|(&node, &value)| self.force[node as usize] += part * value);
            }
        }
    }

    /// The factor of −∂`force`/∂u, if that is positive definite. It leaves out the turning of
    /// pressures, which is not symmetric, and unless `is_stressed` the stiffness that stress brings.
    pub fn factor(&self, at: &Linearisation, is_stressed: bool) -> Option<Cholesky> {
        let Self { grid, law, .. } = self;
        let inertia = law.density * (at.slopes.acceleration + self.damping * at.slopes.velocity);
        let (mut entries, mut blocks) = (Vec::new(), Vec::new());
        for cell in &grid.cells {
            let (own, count) = (gather(&cell.nodes, &at.displacement), cell.nodes.len());
            blocks.clear();
            blocks.resize(count * (count + 1) / 2, Matrix::zero());
            for (point, station, number) in grid.points(cell) {
                let swelling = swelling_at(&at.swelling, number);
                let response = law.respond(station.gradient(point, &own), swelling);
                let (deformation, volume) = (response.deformation, station.volume);
                let stretch = product(deformation, deformation.transposed()) * (law.shear * volume);
                let stress = response.stress * (volume * f64::from(is_stressed && law.is_finite));
                let [mut slopes, mut turned] = [[Vec3::zero(); MOST_NODES]; 2];
                let mut blocks = blocks.iter_mut();
                for a in 0..count {
                    slopes[a] = station.inverse.dot(point.slopes[a]);
                    turned[a] = deformation.dot(slopes[a]);
                    let (pulled, mass) =
                        (stress.dot(slopes[a]), inertia * volume * point.values[a]);
                    let [swelled, sheared] =
                        [law.lame, law.shear].map(|m| turned[a] * (m * volume));
                    for (b, block) in (0..=a).zip(&mut blocks) {
                        *block += swelled.outer(turned[b])
                            + turned[b].outer(sheared)
                            + stretch * slopes[a].dot(slopes[b])
                            + identity() * (pulled.dot(slopes[b]) + mass * point.values[b]);
                    }
                }
            }
            self.scatter(&cell.nodes, &blocks, &mut entries);
        }
        for (face, &impedance) in grid.faces.iter().zip(&at.impedance).filter(|(_, z)| **z != 0.0) {
            let drag =
                face.normal.outer(face.normal) * (impedance * at.slopes.velocity * face.area);
            blocks.clear();
            for (a, share) in face.shares.iter().enumerate() {
                blocks.extend(face.shares[..=a].iter().map(|other| drag * (share * other)));
            }
            self.scatter(&face.nodes, &blocks, &mut entries);
        }
        Cholesky::new(self.supports.directions.len(), &entries, u32::MAX as usize)
    }

    /// Adds the lower triangle of an element's symmetric matrix, given as rows of blocks.
    fn scatter(&self, nodes: &[u32], blocks: &[Matrix], entries: &mut Vec<Triplet<u32, u32, f64>>) {
        let (supports, mut blocks) = (&self.supports, blocks.iter());
        for (a, &row_node) in nodes.iter().enumerate() {
            for (&node, block) in nodes[..=a].iter().zip(&mut blocks) {
                for j in supports.unknowns(node as usize) {
                    let column = block.dot(supports.directions[j]);
                    for i in
                        supports.unknowns(row_node as usize).filter(|&i| node != row_node || i >= j)
                    {
                        let value = supports.directions[i].dot(column);
                        entries.push(Triplet::new(i.max(j) as u32, i.min(j) as u32, value));
                    }
                }
            }
        }
    }
}
