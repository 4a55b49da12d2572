//! Values on a patch: lists for its faces, and OpenFOAM's functions of one variable.

use super::fields::{Side, loaded};
use super::nodes::{components, digits};
use crate::algebra::Vec3;
use crate::case::tree::Node;
use crate::error::{Origin, Result};
use crate::foam::{Dictionary, Entry, Items, Kind, Numbers, included_path, read_list};
use crate::value::{Table, ValueSource};
use std::sync::Arc;

const FUNCTIONS: [&str; 6] = ["constant", "uniform", "table", "tableFile", "polynomial", "sine"];

/// A function of time, or of the distance along a profile.
pub(super) enum Function {
    /// One value, or one for each face.
    Constant(Numbers),
    Table(Table),
    /// Each term's factors and powers, one for each component.
    Polynomial(Vec<[Vec<f64>; 2]>),
    /// level + swing · sin(2π frequency (t − start)).
    Sine {
        level: Vec<f64>,
        swing: Vec<f64>,
        frequency: f64,
        start: f64,
    },
}

impl Side<'_> {
    pub fn centres(&self) -> &[Vec3] {
        &self.folder.mesh.geometry.face_centre[self.faces.clone()]
    }

    pub fn spread(&self, numbers: Numbers, origin: &Origin) -> Result<Node> {
        self.folder.spread(numbers, self.centres(), origin)
    }

    /// The entry `key` as a value of the case.
    pub fn value(&self, condition: &Dictionary, key: &str, width: usize) -> Result<Node> {
        self.in_time(self.function(condition, key, width)?, width, &condition.require(key)?.origin)
    }

    pub fn function(&self, owner: &Dictionary, key: &str, width: usize) -> Result<Function> {
        let entry = owner.require(key)?;
        let mut items = entry.items();
        let (kind, details) = match (entry.inner(), items.optional_word()) {
            (Some(inner), _) => (inner.require("type")?.word()?, inner),
            (None, None | Some("uniform" | "nonuniform")) => {
                return Numbers::read(entry, width, self.faces.len()).map(Function::Constant);
            }
            (None, Some(kind)) => {
                (kind, owner.optional(&format!("{key}Coeffs"), Entry::dictionary)?.unwrap_or(owner))
            }
        };
        let is_inline = entry.inner().is_none() && items.len() > 0;
        let data = |key| {
            if is_inline { Ok(items.clone()) } else { details.require(key).map(Entry::items) }
        };
        let constant = |key, width| {
            let mut items = details.require(key)?.items();
            items.eat("constant");
            items.dimensioned(width)
        };
        Ok(match kind {
            "constant" | "uniform" => {
                Function::Constant(Numbers { width, values: data("value")?.dimensioned(width)? })
            }
            "table" | "tableFile" => {
                details
                    .optional("outOfBounds", |entry| entry.choice(&["clamp", "warn", "error"]))?;
                details.optional("interpolationScheme", |entry| entry.choice(&["linear"]))?;
                Function::Table(match details.any(&["file", "fileName"]).filter(|_| !is_inline) {
                    Some(name) => {
                        let case = self.folder.path;
                        let path = included_path(name.word()?, &case.join("file"), case);
                        table(read_list(&path, &name.origin)?.items(), width)?
                    }
                    None => table(data("values")?, width)?,
                })
            }
            "polynomial" => Function::Polynomial(data("coeffs")?.list()?.all(|terms| {
                let mut term = terms.list()?;
                Ok([term.components(width)?, term.components(width)?])
            })?),
            "sine" => {
                let swing = match details.get("scale") {
                    Some(_) => {
                        let amplitude =
                            details.optional("amplitude", |_| constant("amplitude", 1))?;
                        let amplitude = amplitude.map_or(1.0, |amplitude| amplitude[0]);
                        constant("scale", width)?.iter().map(|scale| scale * amplitude).collect()
                    }
                    None => constant("amplitude", width)?,
                };
                let start = details.any(&["t0", "start"]).map_or(Ok(0.0), Entry::number)?;
                let frequency = match details.get("period") {
                    Some(period) => period.positive()?.recip(),
                    None => constant("frequency", 1)?[0],
                };
                Function::Sine { level: constant("level", width)?, swing, frequency, start }
            }
            _ => return Err(entry.unsupported(kind, &FUNCTIONS)),
        })
    }

    pub fn in_time(&self, function: Function, width: usize, origin: &Origin) -> Result<Node> {
        let (folder, start) = (self.folder, self.folder.start.time);
        let time = |zero: f64| {
            if zero == start { "t".to_owned() } else { format!("(t - {})", digits(zero - start)) }
        };
        // A sum of constant values, each times an expression.
        let terms: Vec<(Vec<f64>, String)> = match function {
            Function::Constant(numbers) => return self.spread(numbers, origin),
            Function::Table(table) => {
                let times = table.rows().map(|row| row[0] - start).collect();
                let values = table.rows().flat_map(|row| row.into_iter().skip(1)).collect();
                let values = folder.in_mesh(Numbers { width, values }, origin)?.values;
                return Ok(loaded(ValueSource::Table(Arc::new(Table::new(times, values))), origin));
            }
            Function::Polynomial(terms) => {
                let each = terms.iter().flat_map(|term| (0..width).map(move |i| (term, i)));
                each.map(|([factors, powers], i)| {
                    let alone = (0..width).map(|k| if k == i { factors[i] } else { 0.0 });
                    (alone.collect(), format!(" * {}^{}", time(0.0), digits(powers[i])))
                })
                .collect()
            }
            Function::Sine { level, swing, frequency, start } => {
                let wave = format!(" * sin(2 * pi * {} * {})", digits(frequency), time(start));
                vec![(level, String::new()), (swing, wave)]
            }
        };
        let mut sums = vec![Vec::new(); if width == 1 { 1 } else { folder.mesh.dim }];
        for (values, factor) in terms {
            let values = folder.in_mesh(Numbers { width, values }, origin)?.values;
            for (sum, value) in sums.iter_mut().zip(values).filter(|(_, value)| *value != 0.0) {
                sum.push(digits(value) + &factor);
            }
        }
        let joined =
            |sum: &Vec<String>| if sum.is_empty() { "0".to_owned() } else { sum.join(" + ") };
        Ok(components(sums.iter().map(joined).collect(), width > 1, origin))
    }

    /// A `fixedProfile`, worked out at the face centres.
    pub fn profile(&self, condition: &Dictionary, width: usize) -> Result<Function> {
        let function = self.function(condition, "profile", width)?;
        let direction = condition.require("direction")?.vector()?.unit();
        let origin = condition.require("origin")?.number()?;
        let mut values = vec![0.0; self.faces.len() * width];
        for (&centre, out) in self.centres().iter().zip(values.chunks_mut(width)) {
            function.evaluate(self.folder.frame.original(centre).dot(direction) - origin, out);
        }
        Ok(Function::Constant(Numbers { width, values }))
    }

    /// A velocity along the outward normals, of `factor` times a scalar function.
    pub fn along_normals(&self, speed: Function, factor: f64, origin: &Origin) -> Result<Function> {
        let normals: Vec<Vec3> =
            self.patch.faces.clone().map(|face| self.folder.poly.face(face).1.unit()).collect();
        let is_flat = normals.iter().all(|&normal| (normal - normals[0]).norm() < 1e-6);
        Ok(match speed {
            Function::Constant(speed) => {
                let normal = |face: usize| normals[if is_flat { 0 } else { face }];
                let each = (0..normals.len())
                    .flat_map(|face| (normal(face) * (factor * speed.at(face)[0])).0);
                Function::Constant(Numbers { width: 3, values: each.collect() })
            }
            Function::Table(table) if is_flat => {
                let values =
                    table.rows().flat_map(|row| (normals[0] * (factor * row[1])).0).collect();
                Function::Table(Table::new(table.rows().map(|row| row[0]).collect(), values))
            }
            _ => {
                let problem = "this may vary in time only by a table, and on a flat patch";
                return Err(origin.error(problem, "use `uniformFixedValue`"));
            }
        })
    }
}

impl Function {
    /// A scalar function with `rise` added: at each face if it has a value for each, and otherwise
    /// at the patch's centroid.
    pub fn raised(mut self, side: &Side, rise: impl Fn(Vec3) -> f64) -> Self {
        let areas = || side.faces.clone().map(|face| side.folder.mesh.area(face));
        let weighed = areas().zip(side.centres()).map(|(area, &centre)| area * rise(centre));
        let mean = weighed.sum::<f64>() / areas().sum::<f64>();
        match &mut self {
            Self::Constant(Numbers { values, .. }) if values.iter().any(|&x| x != values[0]) => {
                values.iter_mut().zip(side.centres()).for_each(|(value, &at)| *value += rise(at));
            }
            Self::Constant(Numbers { values, .. }) | Self::Sine { level: values, .. } => {
                values.iter_mut().for_each(|value| *value += mean);
            }
            Self::Table(table) => {
                let (times, values) = table.rows().map(|row| (row[0], row[1] + mean)).unzip();
                *table = Table::new(times, values);
            }
            Self::Polynomial(terms) => terms.push([vec![mean], vec![0.0]]),
        }
        self
    }

    fn evaluate(&self, x: f64, out: &mut [f64]) {
        let each = |out: &mut [f64], value: &dyn Fn(usize) -> f64| {
            (0..out.len()).for_each(|i| out[i] = value(i))
        };
        match self {
            Self::Constant(numbers) => out.copy_from_slice(numbers.at(0)),
            Self::Table(table) => table.evaluate(x, out),
            Self::Polynomial(terms) => {
                each(out, &|i| terms.iter().map(|[a, n]| a[i] * x.powf(n[i])).sum())
            }
            Self::Sine { level, swing, frequency, start } => {
                let wave = (std::f64::consts::TAU * frequency * (x - start)).sin();
                each(out, &|i| level[i] + swing[i] * wave);
            }
        }
    }

    /// Whether a velocity ever has a part along the normal of a face, beyond rounding.
    pub fn crosses(&self, side: &Side) -> bool {
        let crosses = |value: &[f64], face: usize| {
            let velocity = side.folder.frame.vector(Vec3::from_slice(value));
            velocity.dot(side.folder.mesh.normal(face)).abs() > 1e-4 * velocity.norm()
        };
        side.faces.clone().enumerate().any(|(place, face)| match self {
            Self::Constant(numbers) => crosses(numbers.at(place), face),
            Self::Table(table) => table.rows().any(|row| crosses(&row[1..], face)),
            Self::Polynomial(terms) => terms.iter().any(|[factors, _]| crosses(factors, face)),
            Self::Sine { level, swing, .. } => crosses(level, face) || crosses(swing, face),
        })
    }
}

fn table(mut items: Items, width: usize) -> Result<Table> {
    if matches!(items.peek(), Some(Kind::Units(_))) {
        items.units()?;
    }
    let (mut times, mut values) = (Vec::new(), Vec::new());
    items.list()?.all(|rows| {
        let mut row = rows.list()?;
        let time = row.number()?;
        if times.last().is_some_and(|&before| time <= before) {
            return Err(row.origin().error("the rows of the table are out of order", "sort them"));
        }
        times.push(time);
        values.extend(row.components(width)?);
        row.end()
    })?;
    if times.is_empty() {
        return Err(items.origin().error("the table is empty", "add rows such as `(0 1.5)`"));
    }
    items.end().map(|()| Table::new(times, values))
}
