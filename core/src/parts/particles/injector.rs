//! Makes an injection's parcels. Each follows from its number alone, so a run repeats exactly.

use super::flight::Flight;
use crate::algebra::{Vec3, Vector};
use crate::error::Result;
use crate::mesh::{Locator, Mesh};
use crate::parts::spread::{evenly, perpendiculars, point_in_cell, point_on_face};
use crate::parts::tracker::Place;
use crate::value::Value;
use crate::zone::{Context, Fate, Fault, Injection, Parcel, Spout};
use std::f64::consts::TAU;

pub(super) struct Injector {
    pub given: Injection,
    /// The running sum of the volumes of its cells, or of the areas of its faces.
    extents: Vec<f64>,
    /// That of a point.
    cell: usize,
    pub born: f64,
}

impl Injector {
    pub fn new(given: &Injection, mesh: &Mesh) -> Result<Self> {
        let (mut extents, mut cell) = (Vec::new(), 0);
        match &given.spout {
            Spout::Point(point) => {
                cell = Locator::new(mesh).find(point.value).ok_or_else(|| {
                    let problem =
                        format!("the point {} is outside the zone", point.value.describe(mesh.dim));
                    point.origin.error(problem, "choose a point within the mesh")
                })?;
            }
            Spout::Patch(patch) => {
                extents.extend(mesh.patches[*patch].faces.clone().map(|f| mesh.area(f)))
            }
            Spout::Cells(cells) => {
                extents.extend(cells.iter().map(|&c| mesh.geometry.cell_volume[c as usize]))
            }
        }
        (1..extents.len()).for_each(|index| extents[index] += extents[index - 1]);
        Ok(Self { given: given.clone(), extents, cell, born: 0.0 })
    }

    /// When the next parcel enters; infinite if none does.
    pub fn next_birth(&self) -> f64 {
        let Injection { start, rate, count, .. } = self.given;
        if self.born < count { start + (self.born + 0.5) / rate } else { f64::INFINITY }
    }

    /// How many parcels enter until `time`, give or take one.
    pub fn due(&self, time: f64) -> f64 {
        let Injection { start, rate, count, .. } = self.given;
        if time < start { 0.0 } else { count.min((time - start) * rate + 1.0) - self.born }
    }

    fn place(&self, mesh: &Mesh, [which, rest @ ..]: [f64; 6]) -> Place {
        let Injection { spout, rate, count, .. } = &self.given;
        // Those that come at once are dealt out in order, which loads the cells evenly.
        let which = if rate.is_finite() { which } else { (self.born + 0.5) / count };
        let reach = which * self.extents.last().unwrap_or(&0.0);
        let index = self.extents.partition_point(|&sum| sum < reach);
        let [first, second, third, ..] = rest;
        match spout {
            Spout::Point(point) => Place { position: point.value, cell: self.cell },
            Spout::Patch(patch) => {
                let face = mesh.patches[*patch].faces.start + index;
                let position = point_on_face(mesh, face, [first, second, third]);
                Place { position, cell: mesh.owner[face] as usize }
            }
            Spout::Cells(cells) => {
                let ([which, rest @ ..], cell) = (rest, cells[index] as usize);
                Place { position: point_in_cell(mesh, cell, which, rest), cell }
            }
        }
    }

    /// Turns a velocity within the cone: a fan in a plane mesh.
    fn spray(&self, mesh: &Mesh, velocity: Vec3, tilt: f64, turn: f64) -> Vec3 {
        let (cone, speed) = (self.given.cone, velocity.norm());
        if cone == 0.0 || speed == 0.0 {
            return velocity;
        }
        if mesh.dim == 2 && !mesh.axisymmetric {
            let (sin, cos) = (cone * (2.0 * tilt - 1.0)).sin_cos();
            return velocity * cos + Vector([-velocity[1], velocity[0], 0.0]) * sin;
        }
        let (cos, [first, second]) =
            (1.0 - tilt * (1.0 - cone.cos()), perpendiculars(velocity / speed));
        let aside = first * (TAU * turn).cos() + second * (TAU * turn).sin();
        velocity * cos + aside * (speed * (1.0 - cos * cos).sqrt())
    }

    pub fn bear(&mut self, flight: Flight, context: Context) -> Result<Parcel, Fault> {
        let (given, mesh, time) = (&self.given, flight.mesh, self.next_birth());
        let [which, size, tilt, turn, a, b, c, d, e] = evenly(self.born);
        let Place { position, cell } = self.place(mesh, [which, a, b, c, d, e]);
        let (fluid, _) = flight.ambient(position, cell);
        let evaluate = |value: &Value| {
            let mut out = Vec3::zero();
            value.evaluate(&[position], time, context.surroundings, &mut out.0[..value.width()]);
            out
        };
        let velocity = given.velocity.as_ref().map_or(fluid.velocity, evaluate);
        let mut parcel = Parcel {
            position,
            velocity: self.spray(mesh, velocity, tilt, turn),
            diameter: given.diameters[0] + size * (given.diameters[1] - given.diameters[0]),
            temperature: given
                .temperature
                .as_ref()
                .map_or(fluid.temperature, |value| evaluate(value)[0]),
            particles: 1.0,
            cell: cell as u32,
            fate: Fate::Free,
        };
        let is_too_cold = flight.laws.medium.is_gas && parcel.temperature <= 0.0;
        if is_too_cold || !(velocity.norm() + parcel.temperature).is_finite() {
            return Err(Fault {
                place: position,
                problem: format!(
                    "`{}` gives a parcel {} m/s and {} K",
                    given.origin.key,
                    velocity.norm(),
                    parcel.temperature
                ),
                remedy: "keep its velocity finite, and its temperature finite and above zero"
                    .into(),
            });
        }
        if let Some(mass) = given.parcel_mass {
            parcel.particles = mass / parcel.mass(flight.laws.kind.density);
        }
        self.born += 1.0;
        Ok(parcel)
    }
}
