//! modelDescription.xml, and the page of documentation.

use super::units::{BASES, Unit};
use crate::export::{CATEGORIES, MOST_THREADS};
use crate::manifest::{Role, Variable};
use std::collections::BTreeSet;

const TOOL: &str = concat!("couplet ", env!("CARGO_PKG_VERSION"));

pub(super) struct Description<'a> {
    pub identifier: &'a str,
    pub title: &'a str,
    pub stop: Option<f64>,
    pub step: Option<f64>,
    pub can_save: bool,
    pub variables: &'a [Variable],
}

struct Attributes {
    causality: &'static str,
    variability: &'static str,
    /// Whether the FMU works out its first value, rather than giving it as `start`.
    is_calculated: bool,
    description: &'static str,
}

fn attributes(role: &Role) -> Attributes {
    let (causality, variability, is_calculated, description) = match role {
        Role::Parameter(_) => ("parameter", "fixed", false, "A parameter of the case"),
        Role::Derived(_) => {
            ("calculatedParameter", "fixed", true, "Shapes a mesh or follows from other parameters")
        }
        Role::Input(_) => ("input", "continuous", false, "An input of the case"),
        Role::Driven(_) => ("local", "continuous", true, "An input that one of the signals sets"),
        Role::Probe(_) => ("output", "continuous", true, "A probe"),
        Role::Position => ("output", "constant", false, "Where an interface's vertex lies"),
        Role::Read(_) => ("input", "continuous", false, "Read at an interface's vertex"),
        Role::Write(_) => ("output", "continuous", true, "Written at an interface's vertex"),
        Role::Threads => {
            ("parameter", "fixed", false, "How many threads to use; results do not depend on it")
        }
        Role::OutputFolder => {
            ("parameter", "fixed", false, "Where to write fields for ParaView; none if empty")
        }
    };
    Attributes { causality, variability, is_calculated, description }
}

impl Description<'_> {
    pub fn xml(&self, guid: &str) -> String {
        let (identifier, title) = (self.identifier, escape(self.title));
        let variables: String = self.variables.iter().enumerate().map(scalar_variable).collect();
        let units: BTreeSet<_> = self.variables.iter().filter_map(|v| v.unit.as_deref()).collect();
        let units = group("UnitDefinitions", units.into_iter().map(unit).collect());
        let categories = CATEGORIES.map(|(name, description)| {
            let name = name.to_string_lossy();
            format!("    <Category name=\"{name}\" description=\"{description}\"/>\n")
        });
        let categories = group("LogCategories", categories.concat());
        let (stop, step) = (optional("stopTime", self.stop), optional("stepSize", self.step));
        // An input takes effect in the next step, so no output depends on one directly.
        let outputs = self.unknowns("Outputs", " dependencies=\"\"", |it| it.causality == "output");
        let initial =
            self.unknowns("InitialUnknowns", "", |it| it.is_calculated && it.causality != "local");
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="{identifier}" guid="{guid}"
  description="{title}" generationTool="{TOOL}"
  variableNamingConvention="structured" numberOfEventIndicators="0">
  <CoSimulation modelIdentifier="{identifier}" canHandleVariableCommunicationStepSize="true"
    canInterpolateInputs="true" canNotUseMemoryManagementFunctions="true"
    canGetAndSetFMUstate="{can_save}" canSerializeFMUstate="{can_save}"/>
{units}{categories}  <DefaultExperiment startTime="0"{stop}{step}/>
  <ModelVariables>
{variables}  </ModelVariables>
  <ModelStructure>
{outputs}{initial}  </ModelStructure>
</fmiModelDescription>
"#,
            can_save = self.can_save
        )
    }

    pub fn page(&self) -> String {
        let stem = |variable: &Variable| variable.name.split('[').next().map(str::to_owned);
        let rows = self.variables.chunk_by(|a, b| stem(a) == stem(b)).map(|array| {
            let Variable { name, role, start, unit } = &array[0];
            let Attributes { causality, is_calculated, description, .. } = attributes(role);
            let (name, start) = match array {
                [_, .., last] => (format!("{name} to {}", last.name), String::new()),
                _ if is_calculated || role.kind() == "String" => (name.clone(), String::new()),
                _ => (name.clone(), start.to_string()),
            };
            let unit = escape(unit.as_deref().unwrap_or_default());
            format!("<tr><td>{name}<td>{causality}<td>{start}<td>{unit}<td>{description}\n")
        });
        format!(
            include_str!("page.html"),
            title = escape(self.title),
            tool = TOOL,
            rows = rows.collect::<String>()
        )
    }

    fn unknowns(&self, list: &str, extra: &str, belongs: fn(Attributes) -> bool) -> String {
        let members = self.variables.iter().zip(1..).filter(|(v, _)| belongs(attributes(&v.role)));
        let unknown = |(_, index): (_, usize)| format!("    <Unknown index=\"{index}\"{extra}/>\n");
        group(list, members.map(unknown).collect())
    }
}

fn scalar_variable((reference, variable): (usize, &Variable)) -> String {
    let Variable { name, role, start, unit } = variable;
    let Attributes { causality, variability, is_calculated, description } = attributes(role);
    let initial = match role {
        _ if is_calculated => " initial=\"calculated\"",
        _ if role.is_input() => "",
        _ => " initial=\"exact\"",
    };
    let start = match role {
        Role::Threads => format!(" start=\"{start}\" min=\"1\" max=\"{MOST_THREADS}\""),
        Role::OutputFolder => " start=\"\"".to_owned(),
        _ => optional("start", (!is_calculated).then_some(*start)),
    };
    let unit = unit.as_ref().map_or(String::new(), |unit| format!(" unit=\"{}\"", escape(unit)));
    format!(
        "    <ScalarVariable name=\"{name}\" valueReference=\"{reference}\" \
         description=\"{description}\" causality=\"{causality}\" \
         variability=\"{variability}\"{initial}><{}{start}{unit}/></ScalarVariable>\n",
        role.kind()
    )
}

/// One that is not understood is declared by name alone.
fn unit(name: &str) -> String {
    let base = Unit::parse(name).map(|Unit { exponents, factor, offset }| {
        let used = BASES.iter().zip(exponents).filter(|(_, exponent)| *exponent != 0);
        let exponents: String = used.map(|(base, power)| format!(" {base}=\"{power}\"")).collect();
        let factor = optional("factor", (factor != 1.0).then_some(factor));
        let offset = optional("offset", (offset != 0.0).then_some(offset));
        format!("<BaseUnit{exponents}{factor}{offset}/>")
    });
    format!("    <Unit name=\"{}\">{}</Unit>\n", escape(name), base.unwrap_or_default())
}

/// The schema forbids empty lists.
fn group(tag: &str, lines: String) -> String {
    if lines.is_empty() { lines } else { format!("  <{tag}>\n{lines}  </{tag}>\n") }
}

fn optional(attribute: &str, number: Option<f64>) -> String {
    number.map_or(String::new(), |number| format!(" {attribute}=\"{number:?}\""))
}

fn escape(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.replace(is_forbidden, " ")).into_owned()
}
