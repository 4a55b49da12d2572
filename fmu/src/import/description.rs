//! The parts of someone else's modelDescription.xml that running it needs. All else is passed
//! over, since exporters add much of their own.

use crate::abi::Reference;
use couplet_core::Port;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Description {
    pub guid: String,
    pub identifier: String,
    pub can_roll_back: bool,
    pub can_serialise: bool,
    pub can_vary_step: bool,
    pub can_interpolate: bool,
    pub step: Option<f64>,
    pub variables: Vec<Variable>,
}

#[derive(Clone, Default)]
pub(super) struct Variable {
    pub port: Port,
    pub reference: Reference,
    pub kind: Kind,
    /// Whether it may be given a start value.
    pub is_settable: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Real,
    Integer,
    Boolean,
    String,
}

struct Attributes(HashMap<String, String>);

impl Description {
    /// The error is the problem, in words.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let is_utf8 = str::from_utf8(bytes).is_ok();
        let encoding = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
        let text = encoding.decode(bytes).0;
        let mut reader = Reader::from_str(&text);
        reader.config_mut().expand_empty_elements = true;
        let (mut parser, mut path) = (Parser::default(), Vec::new());
        loop {
            match reader.read_event().map_err(damaged)? {
                Event::Start(element) => {
                    path.push(String::from_utf8_lossy(element.local_name().as_ref()).into_owned());
                    let path: Vec<_> = path.iter().skip(1).take(4).map(String::as_str).collect();
                    parser.element(&path, Attributes::of(&element)?)?;
                }
                Event::End(_) => drop(path.pop()),
                Event::Eof => break,
                _ => {}
            }
        }
        match parser.description {
            _ if !path.is_empty() => Err(damaged("it is cut short")),
            description if description.identifier.is_empty() => {
                Err("it does not offer co-simulation".to_owned())
            }
            description => Ok(description),
        }
    }
}

#[derive(Default)]
struct Parser {
    description: Description,
    type_name: String,
    type_units: HashMap<String, String>,
    variable: Variable,
}

impl Parser {
    /// `path` leads from the root to the element.
    fn element(&mut self, path: &[&str], attributes: Attributes) -> Result<(), String> {
        let description = &mut self.description;
        match path {
            [] => {
                let version = attributes.text("fmiVersion");
                if !version.starts_with("2.") {
                    return Err(format!("its FMI version is `{version}`"));
                }
                description.guid = attributes.text("guid").to_owned();
            }
            ["CoSimulation"] => {
                description.identifier = attributes.text("modelIdentifier").to_owned();
                description.can_roll_back = attributes.flag("canGetAndSetFMUstate");
                description.can_serialise =
                    description.can_roll_back && attributes.flag("canSerializeFMUstate");
                description.can_vary_step =
                    attributes.flag("canHandleVariableCommunicationStepSize");
                description.can_interpolate = attributes.flag("canInterpolateInputs");
            }
            ["DefaultExperiment"] => {
                let step = attributes.text("stepSize").trim().parse().ok();
                description.step = step.filter(|step| *step > 0.0);
            }
            ["TypeDefinitions", "SimpleType"] => self.type_name = attributes.text("name").into(),
            ["TypeDefinitions", "SimpleType", "Real"] => {
                self.type_units
                    .extend(attributes.unit().map(|unit| (self.type_name.clone(), unit)));
            }
            ["ModelVariables", "ScalarVariable"] => self.variable = variable(&attributes)?,
            ["ModelVariables", "ScalarVariable", kind] => {
                let mut variable = self.variable.clone();
                variable.kind = match *kind {
                    "Real" => Kind::Real,
                    "Integer" | "Enumeration" => Kind::Integer,
                    "Boolean" => Kind::Boolean,
                    "String" => Kind::String,
                    _ => return Ok(()),
                };
                let declared = self.type_units.get(attributes.text("declaredType"));
                variable.port.unit = attributes.unit().or(declared.cloned());
                variable.port.is_continuous &= variable.kind == Kind::Real;
                variable.is_settable &= attributes.0.contains_key("start");
                description.variables.push(variable);
            }
            _ => {}
        }
        Ok(())
    }
}

fn variable(attributes: &Attributes) -> Result<Variable, String> {
    let (name, variability) = (attributes.text("name"), attributes.text("variability"));
    let mut port = Port::default();
    port.name = name.to_owned();
    port.is_input = attributes.text("causality") == "input";
    port.is_continuous = matches!(variability, "" | "continuous");
    let reference = attributes.text("valueReference").trim().parse();
    let reference = reference.map_err(|_| damaged(format!("`{name}` has no value reference")))?;
    Ok(Variable { port, reference, kind: Kind::Real, is_settable: variability != "constant" })
}

impl Attributes {
    fn of(element: &BytesStart) -> Result<Self, String> {
        let pairs = element.attributes().map(|attribute| {
            let attribute = attribute.map_err(damaged)?;
            let key = String::from_utf8_lossy(attribute.key.as_ref()).into_owned();
            Ok((key, attribute.unescape_value().map_err(damaged)?.into_owned()))
        });
        pairs.collect::<Result<_, _>>().map(Self)
    }

    fn text(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    fn flag(&self, key: &str) -> bool {
        matches!(self.text(key).trim(), "true" | "1")
    }

    fn unit(&self) -> Option<String> {
        self.0.get("unit").filter(|unit| !unit.is_empty()).cloned()
    }
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("its model description is damaged: {cause}")
}

#[cfg(test)]
mod tests {
    use super::*;

    const LATIN_1: &[u8] = b"<?xml version='1.0' encoding='ISO-8859-1'?>
        <fmiModelDescription fmiVersion='2.0' guid='g' xmlns:xsi='x'>
          <CoSimulation modelIdentifier='m' canInterpolateInputs='1'/>
          <TypeDefinitions><SimpleType name='T'><Real unit='\xb0C'/></SimpleType></TypeDefinitions>
          <ModelVariables>
            <ScalarVariable name='a&amp;b' valueReference='7' causality='input'>
              <Real declaredType='T' start='0'/>
              <Annotations><Tool name='t'><Real/></Tool></Annotations>
            </ScalarVariable>
            <ScalarVariable name='mode' valueReference='7'><Enumeration/></ScalarVariable>
          </ModelVariables>
        </fmiModelDescription>";

    #[test]
    fn what_exporters_write_is_read() {
        let description = Description::parse(LATIN_1).unwrap();
        let [first, second] = &description.variables[..] else { panic!("two variables") };
        assert_eq!((&first.port.name[..], first.port.unit.as_deref()), ("a&b", Some("°C")));
        assert!(first.port.is_input && first.port.is_continuous && first.is_settable);
        assert!(second.kind == Kind::Integer && !second.port.is_continuous && !second.is_settable);
        assert!(description.can_interpolate && !description.can_serialise);
    }

    #[test]
    fn every_cut_is_refused() {
        assert!((0..LATIN_1.len()).all(|end| Description::parse(&LATIN_1[..end]).is_err()));
    }
}
