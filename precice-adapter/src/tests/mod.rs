//! The adapter against a stand-in for preCICE, which needs no library.

mod checks;
mod coupling;
mod quantities;
mod stand_in;

use crate::{Participant, Plan};
use couplet_core::{Case, Result, Simulation};
use stand_in::{Log, Script, StandIn};
use std::cell::RefCell;
use std::fs;
use std::rc::Rc;
use tempfile::TempDir;

const CONDUCTION: &str = "model: conduction, initial: {temperature: 300}, \
    material: {density: 1, heat_capacity: 1, conductivity: 1}, boundaries: {default: wall}";
const SOLID: &str = "model: cabaret-solid, material: {density: 1, young: 100, poisson: 0}, \
    boundaries: {default: roller}";
const GAS: &str = "model: qgd, initial: {temperature: 300, pressure: 100}, boundaries: {default: slip}, \
    material: {gamma: 1.4, gas_constant: 1, viscosity: 0.002, prandtl: 0.7}";
const QHD: &str = "model: qhd, boundaries: {xmin: {type: outlet, pressure: 0}, default: slip}, \
    material: {density: 1, viscosity: 0.01, prandtl: 0.01, heat_capacity: 1, expansion: 0, \
    reference_temperature: 300}";
const LIQUID: &str = "model: cabaret-liquid, boundaries: {default: slip}, \
    material: {density: 1, sound_speed: 10, viscosity: 0.01, prandtl: 0.01, heat_capacity: 1, \
    expansion: 0, reference_temperature: 300}";

/// A unit square `own` whose side `xmax` is the mesh `Own-Mesh`, with a configuration to suit.
#[derive(Clone)]
struct Setup {
    case: String,
    config: String,
    json: Option<String>,
    settings: Vec<(String, String)>,
}

impl Setup {
    fn new(model: &str, reads: &[&str], writes: &[&str]) -> Self {
        let list = |key, names: &[&str]| match names {
            [] => String::new(),
            _ => format!(", {key}: [{}]", names.join(", ")),
        };
        let case = format!(
            "zones:\n  own: {{{model}, mesh: {{box: {{min: [0, 0], max: [1, 1], cells: [20, 4]}}}}}}\n\
             interfaces:\n  Own-Mesh: {{patches: [own.xmax]{}{}}}\n\
             precice: {{config: config.xml, participant: Own}}\n",
            list("read", reads),
            list("write", writes)
        );
        let [mut data, mut used, mut own, mut exchanges] = [const { String::new() }; 4];
        for (names, verb, from, to) in
            [(reads, "read", "Other", "Own"), (writes, "write", "Own", "Other")]
        {
            for name in names {
                let vectors = ["Force", "Stress", "Displacement", "Velocity"];
                let is_vector = vectors.iter().any(|vector| name.starts_with(vector));
                data += &format!(
                    "<data:{} name='{name}'/>\n",
                    if is_vector { "vector" } else { "scalar" }
                );
                used += &format!("<use-data name='{name}'/>");
                own += &format!("<{verb}-data name='{name}' mesh='Own-Mesh'/>");
                exchanges += &format!(
                    "<exchange data='{name}' mesh='Own-Mesh' from='{from}' to='{to}' initialize='1'/>"
                );
            }
        }
        let config = format!(
            "<precice-configuration>\n{data}<mesh name='Own-Mesh' dimensions='2'>{used}</mesh>\n\
             <participant name='Own'><provide-mesh name='Own-Mesh'/>{own}</participant>\n\
             <participant name='Other'/>\n\
             <coupling-scheme:serial-implicit><participants first='Other' second='Own'/>\
             {exchanges}</coupling-scheme:serial-implicit>\n</precice-configuration>\n"
        );
        Self { case, config, json: None, settings: Vec::new() }
    }

    fn set(mut self, key: &str, value: &str) -> Self {
        self.settings.push((key.to_owned(), value.to_owned()));
        self
    }

    #[track_caller]
    fn edit(self, old: &str, new: &str) -> Self {
        assert!(self.config.contains(old), "no `{old}` in {}", self.config);
        Self { config: self.config.replace(old, new), ..self }
    }

    fn plan(&self) -> Result<(Simulation, Plan)> {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("case.yaml"), &self.case).unwrap();
        fs::write(folder.path().join("config.xml"), &self.config).unwrap();
        if let Some(json) = &self.json {
            fs::write(folder.path().join("precice-adapter-config.json"), json).unwrap();
        }
        let simulation = Simulation::new(Case::load(folder.path(), &self.settings)?, 1)?;
        let plan = Plan::new(&simulation)?.expect("it is a participant");
        Ok((simulation, plan))
    }

    fn attempt(&self, script: Script) -> (Simulation, Result<Log>) {
        let (mut simulation, plan) = self.plan().unwrap();
        let log = Rc::new(RefCell::new(Log::default()));
        let mut participant = Participant::on(Box::new(StandIn::new(script, log.clone())), plan);
        let outcome = participant.connect(&mut simulation).and_then(|()| {
            while participant.is_ongoing()? {
                participant.advance_window(&mut simulation)?;
            }
            participant.finalize()
        });
        (simulation, outcome.map(|()| log.take()))
    }

    #[track_caller]
    fn run(&self, script: Script) -> (Simulation, Log) {
        let (simulation, log) = self.attempt(script);
        (simulation, log.unwrap())
    }
}
