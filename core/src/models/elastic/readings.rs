//! What the solid shows: means over each cell and face, and the forces on its supports.

use super::balance::Balance;
use super::element::Point;
use super::grid::{Face, gather};
use super::law::{Matrix, Response};
use super::loads::swelling_at;
use super::motion::Motion;
use crate::algebra::Vec3;
use crate::zone::Field;

pub(super) fn sample(
    balance: &Balance,
    motion: &Motion,
    field: Field,
    site: usize,
    out: &mut [f64],
) {
    let grid = &balance.grid;
    let face = site.checked_sub(grid.cells.len()).map(|index| &grid.faces[index]);
    let nodal = if field == Field::Displacement { &motion.displacement } else { &motion.velocity };
    if let (Some(face), Field::Displacement | Field::Velocity) = (face, field) {
        return out.copy_from_slice(&face.mean(nodal).0);
    }
    let cell = &grid.cells[face.map_or(site, |face| face.cell)];
    let (own, displacement) =
        (gather(&cell.nodes, nodal), gather(&cell.nodes, &motion.displacement));
    let mut total = 0.0;
    out.fill(0.0);
    let mut add = |point: &Point, station: usize, weight: f64| {
        let response = || respond(balance, point, station, &displacement);
        let mut add =
            |values: &[f64]| out.iter_mut().zip(values).for_each(|(o, v)| *o += weight * v);
        let vector = point.value(&own);
        match field {
            Field::Displacement | Field::Velocity => add(&vector.0),
            Field::Energy => {
                add(&[response().energy + 0.5 * balance.law.density * vector.dot(vector)])
            }
            Field::Stress => {
                let s = response().cauchy();
                add(&[s[0][0], s[1][1], s[2][2], s[0][1], s[1][2], s[0][2]]);
            }
            _ => unreachable!("a solid has no {field:?}"),
        }
        total += weight;
    };
    match face {
        Some(face) => add(&face.centre, face.station, 1.0),
        None => grid.points(cell).for_each(|(point, at, number)| add(point, number, at.volume)),
    }
    out.iter_mut().for_each(|out| *out /= total);
}

fn respond(balance: &Balance, point: &Point, station: usize, displacement: &[Vec3]) -> Response {
    let gradient = balance.grid.stations[station].gradient(point, displacement);
    balance.law.respond(gradient, swelling_at(&balance.loads.swelling, station))
}

/// Turns the forces left over at held nodes into tractions on held faces.
pub(super) struct Reactions {
    /// At each node, the sum of the held faces' projections, weighted by their areas.
    holds: Vec<Matrix>,
}

impl Reactions {
    pub fn new(Balance { grid, supports, .. }: &Balance) -> Self {
        let mut holds = vec![Matrix::zero(); grid.positions.len()];
        for &(index, projection) in &supports.faces {
            let Face { nodes, area, .. } = &grid.faces[index];
            nodes.iter().for_each(|&node| holds[node as usize] += projection * *area);
        }
        Self { holds }
    }

    /// Each face takes the traction of its stress, and then a share of what that leaves at its
    /// nodes. So the supports together bear exactly the load, and a uniform stress is exact.
    pub fn share_out(&self, balance: &mut Balance, displacement: &[Vec3]) {
        for &(index, projection) in &balance.supports.faces {
            let face = &balance.grid.faces[index];
            let own = gather(&balance.grid.cells[face.cell].nodes, displacement);
            let stress = respond(balance, &face.centre, face.station, &own).nominal();
            let traction = -projection.dot(stress.dot(face.normal));
            for (&node, share) in face.nodes.iter().zip(&face.shares) {
                balance.force[node as usize] -= traction * (share * face.area);
            }
            balance.traction[index] = traction;
        }
        for &(index, projection) in &balance.supports.faces {
            let nodes = balance.grid.faces[index].nodes.iter().map(|&node| node as usize);
            let rest = nodes.map(|node| self.holds[node].solve_spanned(balance.force[node])).sum();
            balance.traction[index] += projection.dot(rest);
        }
    }
}
