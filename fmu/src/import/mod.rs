//! Someone else's co-simulation FMU as a zone.

mod component;
mod description;

use crate::abi::{DESCRIPTION, RESOURCES, library_path};
use crate::scratch::Scratch;
use crate::uri;
use component::{Component, Outcome};
use couplet_core::{Block, BlockCase, BlockParameter, Error, Origin, Port, Result};
use description::{Description, Kind, Variable};
use std::fs::{self, File};
use std::path::Path;
use zip::ZipArchive;

const MOST_UNPACKED_BYTES: u128 = 8 << 30;

struct Imported {
    component: Component,
    /// After the component, whose library lies in it.
    _folder: Scratch,
    name: String,
    description: Description,
    ports: Vec<Port>,
    /// The variable behind each port.
    numbers: Vec<Variable>,
    first_step: Option<f64>,
}

/// Unpacks, loads and sets up the FMU of a zone. Give it to
/// [`couplet_core::Simulation::with_blocks`].
pub fn open(zone: &BlockCase) -> Result<Box<dyn Block>> {
    let refuse = |problem: String| {
        let problem = format!("cannot run `{}`: {problem}", zone.file.display());
        zone.origin.error(problem, "name an FMI 2.0 co-simulation FMU built for this platform")
    };
    let folder = Scratch::new()?;
    let (description, component) = load(zone, folder.path()).map_err(refuse)?;
    for parameter in &zone.parameters {
        set_start(&component, &description.variables, parameter)?;
    }
    component.enter_initialisation().map_err(refuse)?;
    let numbers = description.variables.iter().filter(|variable| variable.kind != Kind::String);
    let numbers: Vec<_> = numbers.cloned().collect();
    Ok(Box::new(Imported {
        component,
        _folder: folder,
        name: zone.name.clone(),
        description,
        ports: numbers.iter().map(|variable| variable.port.clone()).collect(),
        numbers,
        first_step: None,
    }))
}

fn load(zone: &BlockCase, folder: &Path) -> Outcome<(Description, Component)> {
    let file = File::open(&zone.file).map_err(|cause| cause.to_string())?;
    let unreadable = |cause| format!("it is no sound zip archive: {cause}");
    let mut archive = ZipArchive::new(file).map_err(unreadable)?;
    if archive.decompressed_size().is_some_and(|size| size > MOST_UNPACKED_BYTES) {
        return Err(format!("it unpacks to more than {} GB", MOST_UNPACKED_BYTES >> 30));
    }
    archive.extract(folder).map_err(unreadable)?;
    let missing = |name: &str| format!("it holds no {name}");
    let xml = fs::read(folder.join(DESCRIPTION)).map_err(|_| missing(DESCRIPTION))?;
    let description = Description::parse(&xml)?;
    let name = library_path(&description.identifier);
    if description.identifier.contains(['/', '\\']) || !folder.join(&name).is_file() {
        return Err(missing(&name));
    }
    let resources = uri::from_path(&folder.join(RESOURCES));
    let component = Component::new(&folder.join(name), &zone.name, &description.guid, &resources)?;
    Ok((description, component))
}

fn set_start(component: &Component, variables: &[Variable], given: &BlockParameter) -> Result<()> {
    let BlockParameter { name, text, number, origin, .. } = given;
    let settable = || variables.iter().filter(|variable| variable.is_settable);
    let Some(variable) = settable().find(|variable| variable.port.name == *name) else {
        return Err(origin.unknown(
            "FMU parameter",
            name,
            settable().map(|known| &known.port.name),
        ));
    };
    let unfit = |wanted| origin.error(format!("`{text}` does not fit `{name}`"), wanted);
    let outcome = match (variable.kind, *number) {
        (Kind::String, _) => component.set_string(variable.reference, text),
        (Kind::Boolean, None) => {
            let value = text.to_lowercase().parse().map_err(|_| unfit("write true or false"))?;
            component.set_boolean(variable.reference, value)
        }
        (Kind::Integer, Some(number)) if f64::from(number as i32) != number => {
            return Err(unfit("write a whole number"));
        }
        (_, Some(number)) => set_number(component, variable, number),
        (_, None) => {
            return Err(unfit("write a number, or an expression in the case's parameters"));
        }
    };
    outcome.map_err(|problem| origin.error(problem, "give a value that the FMU accepts"))
}

fn set_number(component: &Component, variable: &Variable, number: f64) -> Outcome {
    match variable.kind {
        Kind::Real => component.set_real(variable.reference, number),
        Kind::Integer => component.set_integer(variable.reference, number.round() as i32),
        _ => component.set_boolean(variable.reference, number != 0.0),
    }
}

impl Imported {
    fn blame<T>(&self, outcome: Outcome<T>) -> Result<T> {
        outcome.map_err(|problem| {
            let remedy = "check the FMU's parameters and inputs, or lower `time.window`";
            Error::failed(format!("zone `{}`: {problem}", self.name), remedy)
        })
    }
}

impl Block for Imported {
    fn ports(&self) -> &[Port] {
        &self.ports
    }

    fn preferred_step(&self) -> Option<f64> {
        self.description.step
    }

    fn start(&mut self) -> Result<()> {
        let outcome = self.component.exit_initialisation();
        self.blame(outcome)
    }

    fn set(&mut self, port: usize, value: f64, rate: f64, span: f64) -> Result<()> {
        let (component, variable) = (&self.component, &self.numbers[port]);
        self.blame(if !variable.port.is_continuous {
            set_number(component, variable, value)
        } else if self.description.can_interpolate {
            let reference = variable.reference;
            component.set_real(reference, value).and_then(|()| component.set_rate(reference, rate))
        } else {
            // An input that is held does best at its mean over the step.
            component.set_real(variable.reference, value + 0.5 * rate * span)
        })
    }

    fn get(&mut self, port: usize) -> Result<f64> {
        let Variable { reference, kind, .. } = self.numbers[port];
        self.blame(match kind {
            Kind::Real => self.component.real(reference),
            Kind::Integer => self.component.integer(reference).map(f64::from),
            _ => self.component.boolean(reference).map(f64::from),
        })
    }

    fn step(&mut self, time: f64, until: f64) -> Result<()> {
        let length = until - time;
        let first = *self.first_step.get_or_insert(length);
        if !self.description.can_vary_step && (length - first).abs() > 1e-6 * first {
            return Err(Error::failed(
                format!(
                    "zone `{}` needs equal steps, but one of {length:e} s follows {first:e} s",
                    self.name
                ),
                "give a `time.window` that divides the end time and each output interval",
            ));
        }
        let outcome = self.component.step(time, length);
        self.blame(outcome.map_err(|problem| format!("at t = {time:.6e} s, {problem}")))
    }

    fn can_vary_step(&self) -> bool {
        self.description.can_vary_step
    }

    fn can_roll_back(&self) -> bool {
        self.description.can_roll_back
    }

    fn mark(&mut self) -> Result<()> {
        let outcome = self.component.mark();
        self.blame(outcome)
    }

    fn roll_back(&mut self) -> Result<()> {
        self.blame(self.component.roll_back())
    }

    fn can_save(&self) -> bool {
        self.description.can_serialise
    }

    /// The GUID comes first, since few FMUs check whose bytes they are given.
    fn save(&self) -> Result<Vec<u8>> {
        let bytes = self.blame(self.component.serialise())?;
        Ok([self.description.guid.as_bytes(), b"\0", &bytes].concat())
    }

    fn restore(&mut self, bytes: &[u8]) -> Result<()> {
        let own = bytes.strip_prefix(self.description.guid.as_bytes());
        let own = own.and_then(|rest| rest.strip_prefix(b"\0")).ok_or_else(|| {
            let problem = format!("the saved state of zone `{}` is another FMU's", self.name);
            Origin::default().error(problem, "use the FMU that saved it, or start afresh")
        })?;
        self.blame(self.component.deserialise(own))
    }
}
