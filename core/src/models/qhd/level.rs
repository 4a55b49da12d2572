//! Parts of a zone that no free face holds: their volume is fixed, and their pressure's level is not.

use super::Medium;
use super::boundary::Boundaries;
use super::fields::Fields;
use super::geometry::span;
use crate::algebra::{Tensor, Vec3};
use crate::error::Result;
use crate::linear::Laplacian;
use crate::mesh::Mesh;
use crate::models::enclosure::{TOLERATED_IMBALANCE, imbalance, reference_cell};
use crate::models::settings::{PressureReference, QhdSettings};
use crate::zone::{Fault, FluidBoundary, Sampled, Setup};
use std::ops::Range;

/// A speed that no flow of interest is as slow as (m/s).
const STILL: f64 = 1e-12;

pub(super) struct Levels(Vec<Enclosure>);

#[derive(Default)]
struct Enclosure {
    cells: Vec<Range<usize>>,
    /// Counted among the boundary faces.
    sides: Vec<usize>,
    volume: f64,
    /// The weights of the sites whose sum is held, unless the mean is.
    gauge: Option<Vec<(usize, f64)>>,
    value: f64,
}

impl Levels {
    pub fn new<const D: usize>(
        settings: &QhdSettings,
        setup: &Setup<FluidBoundary>,
        medium: &Medium,
        laplacian: &Laplacian,
        boundaries: &Boundaries<D>,
    ) -> Result<Self> {
        let mesh = &setup.mesh;
        let sample = |value| Sampled::new(value, mesh, 0..mesh.cells(), setup.surroundings);
        let initial = setup.initial.pressure.as_ref().map(sample).transpose()?;
        let mut parts: Vec<_> =
            (0..laplacian.parts()).map(|_| Some(Enclosure::default())).collect();
        for (index, face) in mesh.boundary_faces().enumerate() {
            let part = &mut parts[laplacian.part(mesh.owner[face] as usize)];
            match part {
                Some(part) if boundaries.is_closed(face) => part.sides.push(index),
                _ => *part = None,
            }
        }
        for (cell, &volume) in mesh.geometry.cell_volume.iter().enumerate() {
            let Some(part) = &mut parts[laplacian.part(cell)] else { continue };
            match part.cells.last_mut() {
                Some(run) if run.end == cell => run.end += 1,
                _ => part.cells.push(cell..cell + 1),
            }
            part.volume += volume;
            if let Some(initial) = &initial {
                let pressure = medium.reduced(initial.scalar(cell), mesh.site_position(cell));
                part.value += (pressure - part.value) * volume / part.volume;
            }
        }
        if let Some(reference) = &settings.pressure_reference {
            let PressureReference { at, value } = &reference.value;
            let cell =
                reference_cell(reference, mesh, |cell| parts[laplacian.part(cell)].is_none())?;
            let part = parts[laplacian.part(cell)].as_mut().expect("an open part was refused");
            part.gauge = Some(gauge(mesh, cell, *at));
            part.value = medium.reduced(*value, *at);
        }
        Ok(Self(parts.into_iter().flatten().collect()))
    }

    /// Makes each enclosure's given flows cancel exactly.
    pub fn balance<const D: usize>(
        &self,
        mesh: &Mesh,
        boundaries: &mut Boundaries<D>,
    ) -> Result<(), Fault> {
        for Enclosure { sides, .. } in &self.0 {
            let flows = || sides.iter().map(|&side| boundaries.given_flow[side]);
            let (net, total): (f64, f64) = (flows().sum(), flows().map(f64::abs).sum());
            if net == 0.0 {
                continue;
            }
            // A wall that slides along itself leaks only round-off, as does a partner at rest.
            let sweep =
                |side| boundaries.sweep(side) + STILL * mesh.area(mesh.inner_faces() + side);
            let sliding = || sides.iter().copied().map(sweep).sum::<f64>();
            if !net.is_finite()
                || net.abs() > TOLERATED_IMBALANCE * total / 2.0 && net.abs() > 1e-6 * sliding()
            {
                let size = |side: &usize| boundaries.given_flow[*side].abs();
                let largest = sides.iter().copied().max_by(|a, b| size(a).total_cmp(&size(b)));
                let place = mesh.site_position(mesh.cells() + largest.unwrap_or(0));
                return Err(imbalance(place, net, total, "incompressible"));
            }
            for &side in sides {
                boundaries.given_flow[side] -= net * boundaries.given_flow[side].abs() / total;
            }
        }
        Ok(())
    }

    /// Shifts each enclosure's pressure to its level.
    pub fn settle<const D: usize>(&self, mesh: &Mesh, fields: &mut Fields<D>) {
        let (pressure, increment) = (fields.pressure.column_mut(0), fields.increment.column_mut(0));
        for Enclosure { cells, sides, volume, gauge, value } in &self.0 {
            let integral = |run: &Range<usize>| {
                dot(&pressure[run.clone()], &mesh.geometry.cell_volume[run.clone()])
            };
            let level: f64 = match gauge {
                Some(weights) => {
                    weights.iter().map(|&(site, weight)| pressure[site] * weight).sum()
                }
                None => cells.iter().map(integral).sum::<f64>() / volume,
            };
            let shift = value - level;
            for run in cells {
                pressure[run.clone()].iter_mut().for_each(|p| *p += shift);
                increment[run.clone()].iter_mut().for_each(|p| *p += shift);
            }
            sides.iter().for_each(|side| pressure[mesh.cells() + side] += shift);
        }
    }
}

/// With several sums side by side, which do not wait for each other.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 8];
    let ((a, rest_of_a), (b, rest_of_b)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    a.iter().zip(b).for_each(|(a, b)| (0..8).for_each(|i| sums[i] += a[i] * b[i]));
    sums.into_iter().chain(rest_of_a.iter().zip(rest_of_b).map(|(a, b)| a * b)).sum()
}

/// The weights that carry the pressure from a cell to a point in it, along a fitted gradient.
fn gauge(mesh: &Mesh, cell: usize, at: Vec3) -> Vec<(usize, f64)> {
    let faces = || mesh.cell_faces[cell].iter().map(|&face| face as usize);
    let spread = faces().map(|face| span(mesh, face).unit());
    let spread = spread.fold(Tensor::zero(), |sum, line| sum + line.outer(line));
    let reach = spread.solve_spanned(at - mesh.site_position(cell));
    let mut weights = vec![(cell, 1.0)];
    for face in faces() {
        let line = span(mesh, face);
        let weight = reach.dot(line) / line.dot(line);
        weights.extend([(mesh.far_site(face), weight), (mesh.owner[face] as usize, -weight)]);
    }
    weights
}
