//! Data from an outside code, turned into a boundary value.

use super::vertices::Vertices;
use super::{Data, Datum};
use crate::algebra::Vec3;
use crate::coupling::intake::{Intake, Wiring};
use crate::coupling::surface::Surface;
use crate::error::{Error, Located, Result};
use crate::state::{StateReader, StateWriter};
use crate::value::Surroundings;
use crate::zone::{Boundaries, Field, Quantity, Role, Zone};
use ndarray::Array2;
use std::ops::Range;

pub(super) struct Incoming {
    data: Located<Data>,
    role: Role,
    intake: Intake,
    /// At the vertices, at the start and the end of an exchange.
    pub values: [Array2<f64>; 2],
    /// The same at the faces.
    ends: [Vec<f64>; 2],
    padded: Vec<f64>,
    /// For motion: the faces' displacement at the end of the last exchange.
    reached: Vec<f64>,
    /// Their mean velocity over that exchange, and its length.
    earlier: Vec<f64>,
    earlier_span: f64,
    /// Whether a velocity made from displacements follows their trend. An incompressible fluid
    /// would else miss the wall's acceleration; in one that carries sound it feeds the ringing.
    ramps: bool,
}

impl Incoming {
    pub fn new(
        data: &Located<Data>,
        surface: &Surface,
        vertices: &Vertices,
        wiring: &mut Wiring,
    ) -> Result<Self> {
        let datum = data.value.quantity;
        let solid = wiring.boundaries[surface.side.zone].is_solid();
        let role = match datum {
            Datum::Force | Datum::Stress => Role::Traction,
            Datum::Pressure => Role::Pressure,
            Datum::Displacement | Datum::DisplacementDelta | Datum::Velocity => {
                if solid {
                    Role::Displacement
                } else {
                    Role::Velocity
                }
            }
            Datum::Temperature => Role::Temperature,
            Datum::HeatFlux => Role::HeatFlux,
            Datum::SinkTemperature => Role::SinkTemperature,
            Datum::HeatTransferCoefficient => Role::TransferCoefficient,
        };
        let is_meant = match wiring.boundaries[surface.side.zone] {
            Boundaries::Fluid(_) => role != Role::Traction,
            Boundaries::Solid(_) => !datum.is_thermal(),
            Boundaries::Conduction(_) => datum.is_thermal(),
        };
        if !is_meant {
            return Err(super::outgoing::meaningless(data, "read"));
        }
        let moves = matches!(role, Role::Displacement | Role::Velocity);
        let intake = wiring.intake(&surface.side, role, &data.origin)?;
        if role == Role::Velocity {
            wiring.carry_mesh(&surface.side, &intake, datum != Datum::Velocity);
        }
        Ok(Self {
            data: data.clone(),
            role,
            intake,
            values: [vertices.array(datum), vertices.array(datum)],
            ends: [surface.buffer(datum.width()), surface.buffer(datum.width())],
            padded: vec![0.0; vertices.len() * datum.width()],
            reached: surface.buffer(if moves { 3 } else { 0 }),
            earlier: surface.buffer(if moves { 3 } else { 0 }),
            earlier_span: 0.0,
            ramps: false,
        })
    }

    /// Starts from the zone's own value where zero would be a shock to it.
    pub fn attach(
        &mut self,
        zone: &dyn Zone,
        surface: &Surface,
        vertices: &Vertices,
    ) -> Result<()> {
        let (datum, own) = (self.data.value.quantity, &mut self.ends[0]);
        let has = |field| zone.fields().contains(&field);
        let needed = match self.role {
            Role::Displacement => Field::Displacement,
            Role::Velocity => Field::Velocity,
            Role::Traction => Field::Stress,
            Role::Pressure if has(Field::Stress) => return Ok(()),
            Role::Pressure => Field::Pressure,
            _ => Field::Temperature,
        };
        if !has(needed) {
            return Err(super::outgoing::meaningless(&self.data, "read"));
        }
        self.ramps = !zone.quantities().contains(&Quantity::Impedance);
        if self.role == Role::Displacement {
            surface.sample(zone, needed, &mut self.reached);
        }
        match datum {
            Datum::Temperature | Datum::SinkTemperature | Datum::Pressure => {
                surface.sample(zone, needed, own);
            }
            Datum::Displacement => own.copy_from_slice(&self.reached),
            Datum::HeatFlux if zone.quantities().contains(&Quantity::HeatFlux) => {
                surface.read(zone, Quantity::HeatFlux, own);
                own.iter_mut().for_each(|outward| *outward = -*outward);
            }
            _ => return Ok(()),
        }
        own.iter_mut().for_each(|value| *value *= self.data.value.sign());
        for values in &mut self.values {
            vertices.gather(datum, own, &mut self.padded, values);
        }
        Ok(())
    }

    pub fn check(&self, interface: &str, vertices: &Vertices, time: f64) -> Result<()> {
        let mut numbers = self.values.iter().flat_map(|values| values.indexed_iter());
        let Some(((vertex, _), value)) = numbers.find(|(_, value)| !value.is_finite()) else {
            return Ok(());
        };
        let position = vertices.positions.row(vertex).to_vec();
        let (name, place) =
            (&self.data.value.name, Vec3::from_slice(&position).describe(position.len()));
        Err(Error::failed(
            format!("`{name}` on `{interface}` arrived as {value} at {place}, t = {time:.6e} s"),
            "look for the cause in the code that wrote it, or in the mapping",
        ))
    }

    pub fn begin(
        &mut self,
        vertices: &Vertices,
        span: Range<f64>,
        surroundings: &mut Surroundings,
    ) {
        let datum = self.data.value.quantity;
        for (values, faces) in self.values.iter().zip(&mut self.ends) {
            vertices.scatter(datum, values, &mut self.padded, faces);
            faces.iter_mut().for_each(|value| *value *= self.data.value.sign());
        }
        let [start, end] = &mut self.ends;
        let length = span.end - span.start;
        // Motion in any form becomes a path from where the faces are, so that it never drifts.
        let reach = if self.ramps && self.earlier_span > 0.0 {
            length / (length + self.earlier_span)
        } else {
            0.0
        };
        self.intake.set_travelled(surroundings, &self.reached);
        let paths = self.reached.iter_mut().zip(&mut self.earlier);
        for (((reached, earlier), start), end) in paths.zip(&mut *start).zip(&mut *end) {
            let travel = match datum {
                Datum::Displacement => *end - *reached,
                Datum::DisplacementDelta if length > 0.0 => *end,
                _ => 0.5 * (*start + *end) * length,
            };
            if self.role == Role::Displacement {
                (*start, *end) = (*reached, *reached + travel);
            } else if datum != Datum::Velocity {
                let mean = if length > 0.0 { travel / length } else { *earlier };
                let half_rise = reach * (mean - *earlier);
                (*start, *end, *earlier) = (mean - half_rise, mean + half_rise, mean);
            }
            *reached += travel;
        }
        if length == 0.0 {
            self.intake.set_travelled(surroundings, &self.reached);
        }
        self.earlier_span = length;
        self.intake.ramp(surroundings, span, start, end);
    }

    pub fn save(&self, surroundings: &Surroundings, state: &mut StateWriter) {
        state.put_each("start", self.values[0].iter().copied());
        state.put_each("end", self.values[1].iter().copied());
        state.put("reached", &self.reached);
        state.put("earlier", &self.earlier);
        state.put("span", &[self.earlier_span]);
        self.intake.save("applied", surroundings, state);
    }

    pub fn restore(&mut self, surroundings: &mut Surroundings, state: &StateReader) -> Result<()> {
        for (name, values) in ["start", "end"].into_iter().zip(&mut self.values) {
            let saved = state.get(name, values.len())?;
            values.iter_mut().zip(saved).for_each(|(value, saved)| *value = *saved);
        }
        state.fill("reached", &mut self.reached)?;
        state.fill("earlier", &mut self.earlier)?;
        self.earlier_span = state.number("span")?;
        self.intake.restore("applied", surroundings, state)
    }
}
