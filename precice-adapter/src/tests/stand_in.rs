//! Plays preCICE and a partner whose data are known functions of time. Like preCICE, it stops at
//! any call that is out of turn.

use crate::backend::{Backend, Mesh};
use couplet_core::Result;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Script {
    pub window: f64,
    pub windows: usize,
    /// How often each window is rejected, with other data than stand in the end. None if explicit.
    pub repeats: Option<usize>,
    /// The data of this name at a time: a scalar, or the x component of a vector.
    pub partner: fn(&str, f64) -> f64,
}

impl Script {
    pub fn new(window: f64, windows: usize, partner: fn(&str, f64) -> f64) -> Self {
        Self { window, windows, repeats: None, partner }
    }
}

#[derive(Default)]
pub struct Log {
    pub coordinates: Vec<f64>,
    pub corners: Vec<i32>,
    pub steps: Vec<f64>,
    /// The name, time and values of all that was written.
    pub written: Vec<(String, f64, Vec<f64>)>,
}

impl Log {
    /// Of the first number of each write after the start. A sudden start leaves ripples in them.
    pub fn mean(&self, name: &str) -> f64 {
        let all = || self.written.iter().filter(|(known, ..)| known == name).skip(1);
        all().map(|(.., values)| values[0]).sum::<f64>() / all().count() as f64
    }

    pub fn last(&self, name: &str) -> &[f64] {
        &self.written.iter().rfind(|(known, ..)| known == name).unwrap().2
    }
}

/// Vertices are numbered from here, so that an index is not taken for one.
pub const FIRST_ID: i32 = 100;

pub struct StandIn {
    script: Script,
    log: Rc<RefCell<Log>>,
    is_initialized: bool,
    completed: usize,
    rejected: usize,
    progress: f64,
    must_save: bool,
    must_restore: bool,
    /// How many of the log's entries have their time.
    stamped: usize,
}

impl StandIn {
    pub fn new(script: Script, log: Rc<RefCell<Log>>) -> Self {
        Self {
            script,
            log,
            is_initialized: false,
            completed: 0,
            rejected: 0,
            progress: 0.0,
            must_save: script.repeats.is_some(),
            must_restore: false,
            stamped: 0,
        }
    }

    fn time(&self) -> f64 {
        self.completed as f64 * self.script.window + self.progress
    }

    fn is_repeated(&self) -> bool {
        self.rejected < self.script.repeats.unwrap_or(0)
    }

    fn stamp(&mut self) {
        let written = &mut self.log.borrow_mut().written;
        written[self.stamped..].iter_mut().for_each(|entry| entry.1 = self.time());
        self.stamped = written.len();
    }
}

impl Backend for StandIn {
    fn set_vertices(&mut self, mesh: &mut Mesh, coordinates: &[f64]) -> Result<()> {
        assert!(!self.is_initialized);
        mesh.ids.iter_mut().zip(FIRST_ID..).for_each(|(id, number)| *id = number);
        self.log.borrow_mut().coordinates = coordinates.to_vec();
        Ok(())
    }

    fn requires_connectivity(&mut self, _: &Mesh) -> Result<bool> {
        Ok(true)
    }

    fn set_edges(&mut self, mesh: &Mesh, corners: &[i32]) -> Result<()> {
        assert_eq!(self.log.borrow().coordinates.len(), 2 * mesh.ids.len());
        self.log.borrow_mut().corners = corners.to_vec();
        Ok(())
    }

    fn set_triangles(&mut self, mesh: &Mesh, corners: &[i32]) -> Result<()> {
        assert_eq!(self.log.borrow().coordinates.len(), 3 * mesh.ids.len());
        self.log.borrow_mut().corners = corners.to_vec();
        Ok(())
    }

    fn requires_initial_data(&mut self) -> Result<bool> {
        assert!(!self.is_initialized);
        Ok(true)
    }

    fn initialize(&mut self) -> Result<()> {
        self.is_initialized = true;
        self.stamp();
        Ok(())
    }

    fn is_ongoing(&mut self) -> Result<bool> {
        Ok(self.completed < self.script.windows)
    }

    fn requires_writing_checkpoint(&mut self) -> Result<bool> {
        Ok(std::mem::take(&mut self.must_save))
    }

    fn max_step(&mut self) -> Result<f64> {
        Ok(self.script.window - self.progress)
    }

    fn read(&mut self, mesh: &Mesh, data: &str, time: f64, values: &mut [f64]) -> Result<()> {
        assert!(self.is_initialized && (0.0..=self.max_step()?).contains(&time));
        let is_off = self.is_repeated() && self.progress + time > 0.0;
        let value =
            (self.script.partner)(data, self.time() + time) * if is_off { 1.1 } else { 1.0 };
        let width = values.len() / mesh.ids.len();
        values.fill(0.0);
        values.iter_mut().step_by(width).for_each(|first| *first = value);
        Ok(())
    }

    fn write(&mut self, _: &Mesh, data: &str, values: &[f64]) -> Result<()> {
        self.log.borrow_mut().written.push((data.to_owned(), f64::NAN, values.to_vec()));
        Ok(())
    }

    fn advance(&mut self, step: f64) -> Result<()> {
        assert!(self.is_ongoing()? && !self.must_save && !self.must_restore);
        let left = self.max_step()?;
        assert!(step > 1e-14 && step <= left);
        self.log.borrow_mut().steps.push(step);
        self.progress += step;
        self.stamp();
        if step == left {
            (self.progress, self.must_restore) = (0.0, self.is_repeated());
            if self.must_restore {
                self.rejected += 1;
            } else {
                (self.completed, self.rejected) = (self.completed + 1, 0);
                self.must_save = self.script.repeats.is_some();
            }
        }
        Ok(())
    }

    fn requires_reading_checkpoint(&mut self) -> Result<bool> {
        Ok(std::mem::take(&mut self.must_restore))
    }

    fn is_window_complete(&mut self) -> Result<bool> {
        Ok(self.progress == 0.0 && self.rejected == 0)
    }

    fn finalize(&mut self) -> Result<()> {
        assert!(!self.is_ongoing()?);
        Ok(())
    }
}
