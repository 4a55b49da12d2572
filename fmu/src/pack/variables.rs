//! A case's parameters, inputs, probes and interfaces as FMI variables.

use crate::manifest::{Entry, Role, Variable};
use couplet_core::{Case, Data, Origin, Result, Simulation};
use ndarray::ArrayView2;
use std::collections::HashMap;

#[derive(Default)]
struct List {
    variables: Vec<Variable>,
    /// What the case calls each name.
    owners: HashMap<String, String>,
    origin: Origin,
}

pub(super) fn variables(case: &Case, simulation: &mut Simulation) -> Result<Vec<Variable>> {
    let mut list = List { origin: Origin::file(case.path()), ..List::default() };
    for (index, parameter) in case.parameters().iter().enumerate() {
        let is_fixed = case.fixed_parameters().contains(&parameter.name);
        let name = parameter.name.clone();
        let role = if is_fixed { Role::Derived(index) } else { Role::Parameter(name) };
        list.scalar("parameter", parameter, role)?;
    }
    for input in case.inputs() {
        let role = if case.is_driven(&input.name) { Role::Driven } else { Role::Input };
        list.scalar("input", input, role(input.name.clone()))?;
    }
    for (column, probe) in simulation.probes().iter().enumerate() {
        list.scalar("probe", probe, Role::Probe(column))?;
    }
    for interface in 0..simulation.interfaces().len() {
        list.interface(simulation, interface)?;
    }
    for (name, role, start) in
        [("threads", Role::Threads, 1.0), ("output_folder", Role::OutputFolder, 0.0)]
    {
        list.claim(name, "the FMU's own parameter".to_owned())?;
        list.variables.push(Variable { name: name.to_owned(), role, start, unit: None });
    }
    Ok(list.variables)
}

/// An ASCII identifier, as FMI's structured names and C need.
pub(super) fn identifier(text: &str) -> String {
    let name = text.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let starts_well = name.starts_with(|c: char| !c.is_ascii_digit());
    if starts_well { name } else { format!("_{name}") }
}

impl List {
    fn scalar(&mut self, what: &str, own: &couplet_core::Variable, role: Role) -> Result<()> {
        let name = self.claim(&own.name, format!("the {what} `{}`", own.name))?;
        let unit = own.unit.clone().filter(|unit| !unit.trim().is_empty());
        self.variables.push(Variable { name, role, start: own.value, unit });
        Ok(())
    }

    fn interface(&mut self, simulation: &mut Simulation, interface: usize) -> Result<()> {
        let own = &simulation.interfaces()[interface];
        let (name, writes) = (own.name().to_owned(), own.writes().to_vec());
        self.origin = own.origin().clone();
        let stem = self.claim(&format!("{name}.position"), format!("the vertices of `{name}`"))?;
        self.array(&stem, "m", true, own.positions(), |_| Role::Position);
        for (data, read) in own.reads().iter().enumerate() {
            let role = |at| Role::Read(Entry { interface, data, at });
            self.data(&name, "read", read, own.incoming(data)[1], role)?;
        }
        for (data, write) in writes.iter().enumerate() {
            let role = |at| Role::Write(Entry { interface, data, at });
            self.data(&name, "write", write, simulation.outgoing(interface, data), role)?;
        }
        Ok(())
    }

    fn data(
        &mut self,
        interface: &str,
        list: &str,
        data: &Data,
        values: ArrayView2<f64>,
        role: impl Fn([usize; 2]) -> Role,
    ) -> Result<()> {
        let owner = format!("`{}` in the `{list}` of `{interface}`", data.name);
        let stem = self.claim(&format!("{interface}.{}", data.name), owner)?;
        self.array(&stem, data.quantity.unit(), data.quantity.is_vector(), values, role);
        Ok(())
    }

    fn array(
        &mut self,
        stem: &str,
        unit: &str,
        is_vector: bool,
        values: ArrayView2<f64>,
        role: impl Fn([usize; 2]) -> Role,
    ) {
        self.variables.extend(values.indexed_iter().map(|((i, j), &start)| {
            let component = if is_vector { format!(",{}", j + 1) } else { String::new() };
            let name = format!("{stem}[{}{component}]", i + 1);
            Variable { name, role: role([i, j]), start, unit: Some(unit.to_owned()) }
        }));
    }

    /// The name as FMI allows it, unless something else has that.
    fn claim(&mut self, name: &str, owner: String) -> Result<String> {
        let name = name.split('.').map(identifier).collect::<Vec<_>>().join(".");
        match self.owners.insert(name.clone(), owner.clone()) {
            None => Ok(name),
            Some(other) => Err(self.origin.error(
                format!("{other} and {owner} would both be `{name}` in the FMU"),
                "rename one of them",
            )),
        }
    }
}
