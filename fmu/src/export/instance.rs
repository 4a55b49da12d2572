//! One instance of the FMU: what the standard allows when, and the host's saved states.
//!
//! A call that is refused changes nothing. After a step that failed, the instance answers as at
//! the start of that step, and steps again once a state is set.

use super::log::{Category, Log};
use super::model::{MOST_THREADS, Model};
use super::record::{Given, Phase, Snapshot};
use super::trail::{Call, Trail};
use crate::abi::Reference;
use crate::manifest::Role;
use couplet_core::{Error, Result, Results, Status};
use std::collections::BTreeMap;
use std::ffi::{CStr, CString};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(super) struct Instance {
    pub log: Log,
    model: Model,
    health: Health,
    /// None before the first step, or if the case cannot be saved.
    trail: Option<Trail>,
    output_folder: CString,
    results: Option<Results>,
    states: BTreeMap<usize, Box<Saved>>,
}

/// A state that the host holds. Its address is its handle, which no other instance can have.
struct Saved(Arc<Snapshot>);

#[derive(Clone, Copy, PartialEq)]
enum Health {
    Sound,
    /// The simulation stands somewhere in a call that failed.
    Lost,
    /// It is back at the start of that call.
    Recovered,
}

impl Instance {
    pub fn new(model: Model, log: Log) -> Self {
        let (output_folder, states) = Default::default();
        Self {
            log,
            model,
            health: Health::Sound,
            trail: None,
            output_folder,
            results: None,
            states,
        }
    }

    pub fn set_up(&mut self, start: f64, stop: Option<f64>) -> Result<()> {
        self.expect(&[Phase::Instantiated])?;
        if !start.is_finite() || stop.is_some_and(|stop| stop.is_nan() || stop < start) {
            let problem = format!("the start time is {start} and the stop time {stop:?}");
            return Err(Error::failed(problem, "give a finite start, and no stop before it"));
        }
        let record = &mut self.model.record;
        (record.start, record.stop) = (start, stop.filter(|stop| stop.is_finite()));
        Ok(())
    }

    pub fn enter_initialisation(&mut self) -> Result<()> {
        self.expect(&[Phase::Instantiated])?;
        self.model.record.phase = Phase::Initialising;
        Ok(())
    }

    pub fn exit_initialisation(&mut self) -> Result<()> {
        self.expect(&[Phase::Initialising])?;
        let can_save = self.model.simulation()?.check_saving().is_ok();
        self.open_results()?;
        self.model.record.phase = Phase::Stepping;
        let clock = Instant::now();
        self.trail = can_save.then(|| Trail::new(self.snapshot(), clock.elapsed()));
        self.tell_event("initialised");
        Ok(())
    }

    pub fn terminate(&mut self) -> Result<()> {
        self.expect(&[Phase::Stepping])?;
        let closed = self.close_results();
        self.model.record.phase = Phase::Terminated;
        self.tell_event("terminated");
        closed
    }

    pub fn reset(&mut self) -> Result<()> {
        let closed = self.close_results();
        self.model.reset();
        (self.health, self.trail, self.output_folder) = (Health::Sound, None, CString::default());
        self.log.tell(Category::Events, "reset");
        closed
    }

    pub fn step(&mut self, from: f64, length: f64) -> Result<()> {
        self.expect(&[Phase::Stepping])?;
        if self.health != Health::Sound {
            let remedy =
                "call fmi2SetFMUstate or fmi2Reset; fmi2GetFMUstate gives the last good state";
            return Err(Error::failed("an earlier call failed part-way", remedy));
        }
        let until = self.end_of_step(from, length)?;
        // Stays so if the step fails or panics.
        self.health = Health::Lost;
        self.model.advance(until, self.results.as_mut())?;
        self.health = Health::Sound;
        if let Some(trail) = &mut self.trail {
            trail.advance(until, |snapshot| self.model.save(snapshot));
        }
        self.log.tell(Category::Steps, format_args!("stepped to t = {} s", from + length));
        Ok(())
    }

    /// The host's time at the end of the last step that stood.
    pub fn time(&self) -> f64 {
        self.model.record.start + self.model.time()
    }

    pub fn last_good_time(&mut self) -> Result<f64> {
        self.recover().map(|()| self.time())
    }

    pub fn real(&mut self, reference: Reference) -> Result<f64> {
        let index = self.find(reference, "Real")?;
        self.recover()?;
        self.model.value(index)
    }

    pub fn set_reals(&mut self, references: &[Reference], values: &[f64]) -> Result<()> {
        self.recover()?;
        for (&reference, &value) in references.iter().zip(values) {
            let index = self.check_finite(reference, value)?;
            match self.model.manifest.variables[index].role {
                Role::Input(_) | Role::Read(_) => self.expect_running()?,
                Role::Parameter(_) => {
                    if self.model.value(index)? != value {
                        self.expect_unfixed(index)?;
                    }
                }
                _ => return Err(self.refuse(index, "is no input or parameter", "only read it")),
            }
        }
        let since = self.model.time();
        for (&reference, &value) in references.iter().zip(values) {
            // A rate belongs to the value that came with it, in either order.
            let fresh =
                self.model.record.given[reference as usize].filter(|old| old.since == since);
            let rate = fresh.map_or(0.0, |given| given.rate);
            self.give(reference as usize, Given { value, rate, since });
        }
        Ok(())
    }

    pub fn set_rates(
        &mut self,
        references: &[Reference],
        orders: &[i32],
        rates: &[f64],
    ) -> Result<()> {
        self.expect_running()?;
        self.recover()?;
        let entries = || references.iter().zip(orders).zip(rates);
        for ((&reference, &order), &rate) in entries() {
            let index = self.check_finite(reference, rate)?;
            if !self.model.manifest.variables[index].role.is_input() {
                return Err(self.refuse(index, "is no input", "give derivatives only to inputs"));
            }
            if order < 1 {
                let problem = format!("was given a derivative of order {order}");
                return Err(self.refuse(index, &problem, "give order 1"));
            }
        }
        // Inputs are straight lines within a step, so higher derivatives go unused.
        for ((&reference, _), &rate) in entries().filter(|((_, order), _)| **order == 1) {
            let (value, since) = (self.model.value(reference as usize)?, self.model.time());
            self.give(reference as usize, Given { value, rate, since });
        }
        Ok(())
    }

    pub fn integer(&self, reference: Reference) -> Result<i32> {
        self.find(reference, "Integer").map(|_| self.model.threads)
    }

    pub fn set_integer(&mut self, reference: Reference, threads: i32) -> Result<()> {
        let index = self.find(reference, "Integer")?;
        if !(1..=MOST_THREADS).contains(&threads) {
            let remedy = format!("give 1 to {MOST_THREADS}");
            return Err(self.refuse(index, &format!("was given {threads}"), &remedy));
        }
        if threads != self.model.threads {
            self.expect_unfixed(index)?;
            self.model.threads = threads;
        }
        Ok(())
    }

    pub fn string(&self, reference: Reference) -> Result<&CStr> {
        self.find(reference, "String").map(|_| &*self.output_folder)
    }

    pub fn set_string(&mut self, reference: Reference, folder: &CStr) -> Result<()> {
        let index = self.find(reference, "String")?;
        if folder.to_str().is_err() {
            return Err(self.refuse(index, "was given text that is not UTF-8", "give UTF-8"));
        }
        if folder != &*self.output_folder {
            self.expect_unfixed(index)?;
            self.output_folder = folder.to_owned();
        }
        Ok(())
    }

    /// The place of the variable of this kind that has this value reference.
    pub fn find(&self, reference: Reference, kind: &str) -> Result<usize> {
        let variable = self.model.manifest.variables.get(reference as usize);
        if variable.is_some_and(|variable| variable.role.kind() == kind) {
            return Ok(reference as usize);
        }
        let problem = format!("no {kind} variable has the value reference {reference}");
        Err(Error::failed(problem, "take the references from this FMU's modelDescription.xml"))
    }

    /// Saves under a handle of the host's, or under a new one if that is zero.
    pub fn get_state(&mut self, handle: usize) -> Result<usize> {
        if handle != 0 {
            self.state(handle)?;
        }
        self.recover()?;
        if self.model.record.phase >= Phase::Stepping {
            self.model.simulation()?.check_saving()?;
        }
        let snapshot = self.snapshot();
        if let Some(trail) = &mut self.trail {
            trail.restart(snapshot.clone());
        }
        Ok(self.keep(handle, snapshot))
    }

    pub fn set_state(&mut self, handle: usize) -> Result<()> {
        let snapshot = self.state(handle)?.clone();
        self.health = Health::Lost;
        self.model.restore(&snapshot)?;
        self.health = Health::Sound;
        let phase = snapshot.record.phase;
        match &mut self.trail {
            _ if phase < Phase::Stepping => (self.trail, self.results) = (None, None),
            Some(trail) => trail.restart(snapshot),
            None => self.trail = Some(Trail::new(snapshot, Duration::ZERO)),
        }
        match &mut self.results {
            Some(results) => results.record(self.model.simulation()?)?,
            None if phase == Phase::Stepping => self.open_results()?,
            None => {}
        }
        self.tell_event("restored a state");
        Ok(())
    }

    pub fn free_state(&mut self, handle: usize) -> Result<()> {
        self.state(handle)?;
        self.states.remove(&handle);
        Ok(())
    }

    pub fn serialise(&self, handle: usize) -> Result<Vec<u8>> {
        Ok(self.state(handle)?.to_bytes(&self.model.manifest.guid))
    }

    pub fn deserialise(&mut self, bytes: &[u8]) -> Result<usize> {
        let snapshot = Snapshot::from_bytes(bytes, &self.model.manifest)?;
        Ok(self.keep(0, Arc::new(snapshot)))
    }

    /// Writes the last fields, if they are sound, and lets go of the folder.
    pub fn close_results(&mut self) -> Result<()> {
        let Some(results) = self.results.take() else { return Ok(()) };
        self.recover()?;
        results.finish(self.model.simulation()?, Status::Done)
    }

    fn open_results(&mut self) -> Result<()> {
        let folder = self.output_folder.to_string_lossy();
        if !folder.is_empty() {
            let folder =
                std::path::absolute(&*folder).unwrap_or_else(|_| Path::new(&*folder).into());
            self.results = Some(Results::fields_only(&folder, self.model.simulation()?)?);
        }
        Ok(())
    }

    /// In the case's time. The host's own sum is adopted, so that rounding cannot build up.
    fn end_of_step(&self, from: f64, length: f64) -> Result<f64> {
        let (record, now, to) = (&self.model.record, self.time(), from + length);
        let rounding = 1e-6 * length + 1e-11 * now.abs().max(record.start.abs());
        let (problem, remedy) = if !(length > 0.0 && to.is_finite()) {
            (format!("the step from t = {from} s is {length} s"), "give a finite, positive step")
        } else if (from - now).abs() > rounding {
            let problem = format!("the step starts at t = {from} s, but the FMU is at {now} s");
            (problem, "start where the last step ended, or go back with fmi2SetFMUstate")
        } else if let Some(stop) = record.stop.filter(|stop| to > stop + rounding) {
            let problem = format!("the step ends at t = {to} s, past the stop time of {stop} s");
            (problem, "give a later stop time, or none")
        } else if to - record.start <= self.model.time() {
            (format!("a step of {length} s is lost in the rounding of t = {now} s"), "lengthen it")
        } else {
            return Ok(to - record.start);
        };
        Err(Error::failed(problem, remedy))
    }

    /// Goes back to the start of a call that failed. A host that sets a state never pays for this.
    fn recover(&mut self) -> Result<()> {
        if self.health != Health::Lost {
            return Ok(());
        }
        let Some(trail) = &self.trail else {
            let problem = "a call failed part-way, and there is no saved state to go back to";
            return Err(Error::failed(problem, "call fmi2Reset"));
        };
        self.model.restore(&trail.anchor)?;
        for &call in &trail.calls {
            match call {
                Call::Set(index, given) => self.model.give(index, given),
                Call::Advance(until) => self.model.advance(until, None)?,
            }
        }
        self.health = Health::Recovered;
        match &mut self.results {
            Some(results) => results.record(self.model.simulation()?),
            None => Ok(()),
        }
    }

    fn give(&mut self, index: usize, given: Given) {
        self.model.give(index, given);
        if let Some(trail) = &mut self.trail {
            trail.calls.push(Call::Set(index, given));
        }
    }

    fn snapshot(&self) -> Arc<Snapshot> {
        let mut snapshot = Snapshot::default();
        self.model.save(&mut snapshot);
        Arc::new(snapshot)
    }

    fn state(&self, handle: usize) -> Result<&Arc<Snapshot>> {
        self.states.get(&handle).map(|state| &state.0).ok_or_else(|| {
            let remedy = "take one from fmi2GetFMUstate or fmi2DeSerializeFMUstate";
            Error::failed("the state is null, freed, or another instance's", remedy)
        })
    }

    fn keep(&mut self, handle: usize, snapshot: Arc<Snapshot>) -> usize {
        if let Some(state) = self.states.get_mut(&handle) {
            state.0 = snapshot;
            return handle;
        }
        let state = Box::new(Saved(snapshot));
        let handle = (&raw const *state).addr();
        self.states.insert(handle, state);
        handle
    }

    fn expect(&self, phases: &[Phase]) -> Result<()> {
        let (when, remedy) = match self.model.record.phase {
            phase if phases.contains(&phase) => return Ok(()),
            Phase::Instantiated => ("before initialisation", "call fmi2EnterInitializationMode"),
            Phase::Initialising => ("during initialisation", "call fmi2ExitInitializationMode"),
            Phase::Stepping => ("after initialisation", "call fmi2Reset"),
            Phase::Terminated => ("after fmi2Terminate", "call fmi2Reset"),
        };
        Err(Error::failed(format!("this call is not allowed {when}"), format!("{remedy} first")))
    }

    fn expect_running(&self) -> Result<()> {
        self.expect(&[Phase::Instantiated, Phase::Initialising, Phase::Stepping])
    }

    fn expect_unfixed(&self, index: usize) -> Result<()> {
        if self.model.record.phase < Phase::Stepping {
            return Ok(());
        }
        Err(self.refuse(index, "is fixed after initialisation", "set it before, or call fmi2Reset"))
    }

    fn check_finite(&self, reference: Reference, number: f64) -> Result<usize> {
        let index = self.find(reference, "Real")?;
        if number.is_finite() {
            return Ok(index);
        }
        Err(self.refuse(index, &format!("was given {number}"), "give a finite number"))
    }

    fn refuse(&self, index: usize, problem: &str, remedy: &str) -> Error {
        Error::failed(format!("`{}` {problem}", self.model.manifest.variables[index].name), remedy)
    }

    fn tell_event(&self, event: &str) {
        self.log.tell(Category::Events, format_args!("{event} at t = {} s", self.time()));
    }
}
