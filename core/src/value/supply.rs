//! Numbers that a zone's part sets, and its model reads as an ordinary value.

use super::{Value, ValueSource};
use crate::error::Origin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// `width` numbers for each place, column after column. Clones share them.
#[derive(Clone, Debug)]
pub(crate) struct Supply {
    numbers: Arc<Mutex<Vec<f64>>>,
    width: usize,
}

impl Supply {
    pub fn new(places: usize, width: usize, first: f64) -> Self {
        Self { numbers: Arc::new(Mutex::new(vec![first; places * width])), width }
    }

    pub fn value(&self, origin: &Origin) -> Value {
        Value { source: ValueSource::Supplied(self.clone()), origin: origin.clone() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// A part and its model take turns, so this never waits.
    pub fn numbers(&self) -> MutexGuard<'_, Vec<f64>> {
        self.numbers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn evaluate(&self, out: &mut [f64]) {
        let numbers = self.numbers();
        let places = (numbers.len() / self.width).max(1);
        for (component, column) in numbers.chunks(places).enumerate() {
            let slots = out.chunks_exact_mut(self.width);
            slots.zip(column).for_each(|(slot, number)| slot[component] = *number);
        }
    }
}
