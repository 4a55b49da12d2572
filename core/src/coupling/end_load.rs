//! An incompressible liquid's load on a moving wall at the end of a span.
//!
//! The wall's velocity is linear over a span, so the liquid's last load holds the acceleration of
//! half a span before. That lag would damp a light solid as backward Euler does. The mean load
//! over a span is true to its middle, and the last two means are carried on to its end instead.

use super::surface::Surface;
use crate::state::{StateReader, StateWriter};
use crate::zone::{Quantity, Zone};

/// Three components, and a time.
type Timed = [f64; 4];

pub(super) struct EndLoad {
    /// Each face's [`Quantity::Impulse`] at the start of the span, and as last read.
    start: Vec<Timed>,
    now: Vec<Timed>,
    /// Its mean load over the span before, and that span's length.
    earlier: Vec<Timed>,
}

impl EndLoad {
    pub fn new(surface: &Surface) -> Self {
        let zeros = vec![[0.0; 4]; surface.len()];
        Self { start: zeros.clone(), now: zeros.clone(), earlier: zeros }
    }

    /// Writes the traction, which is the zone's own where it keeps no impulse.
    pub fn read(&mut self, surface: &Surface, zone: &dyn Zone, out: &mut [f64]) {
        surface.read(zone, Quantity::Traction, out);
        self.read_impulse(surface, zone);
        for (face, out) in out.chunks_exact_mut(3).enumerate() {
            let Some(mean) = self.mean(face) else { continue };
            let earlier = self.earlier[face];
            let reach = if earlier[3] > 0.0 { mean[3] / (mean[3] + earlier[3]) } else { 0.0 };
            (0..3).for_each(|i| out[i] = mean[i] + reach * (mean[i] - earlier[i]));
        }
    }

    /// Begins a span.
    pub fn begin(&mut self, surface: &Surface, zone: &dyn Zone) {
        self.read_impulse(surface, zone);
        for face in 0..self.now.len() {
            self.earlier[face] = self.mean(face).unwrap_or(self.earlier[face]);
        }
        self.start.copy_from_slice(&self.now);
    }

    fn read_impulse(&mut self, surface: &Surface, zone: &dyn Zone) {
        if zone.quantities().contains(&Quantity::Impulse) {
            surface.read(zone, Quantity::Impulse, self.now.as_flattened_mut());
        }
    }

    fn mean(&self, face: usize) -> Option<Timed> {
        let [x, y, z, time] = std::array::from_fn(|i| self.now[face][i] - self.start[face][i]);
        (time > 0.0).then(|| [x / time, y / time, z / time, time])
    }

    pub fn save(&self, state: &mut StateWriter) {
        state.put("impulse", self.start.as_flattened());
        state.put("mean_load", self.earlier.as_flattened());
    }

    /// An older release's state has neither, and its liquid no impulse either.
    pub fn restore(&mut self, state: &StateReader) {
        for (name, faces) in [("impulse", &mut self.start), ("mean_load", &mut self.earlier)] {
            if state.fill(name, faces.as_flattened_mut()).is_err() {
                faces.fill([0.0; 4]);
            }
        }
    }
}
