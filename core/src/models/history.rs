//! What a CABARET step must know of those before it.

use crate::error::Result;
use crate::state::{StateReader, StateWriter};

/// Beyond this the blend θ would narrow the stability limit.
pub(super) const MOST_BLEND: f64 = 0.5;

#[derive(Clone, Copy, Default)]
pub(super) struct History {
    /// Zero before the first.
    pub last_step: f64,
    /// The share θ of a new invariant that is the face's old one, advanced at the cell's rate. It
    /// damps the shortest waves, which changes of step would otherwise pump, and fades after them.
    pub blend: f64,
}

impl History {
    /// Once a step of `dt` has begun.
    pub fn after(self, dt: f64) -> Self {
        /// Steps that divide a span evenly differ by round-off.
        const NEGLIGIBLE: f64 = 1e-7;
        const FADING: f64 = 0.9;
        let Self { last_step, blend } = self;
        let change = if last_step > 0.0 { (dt - last_step).abs() / dt.max(last_step) } else { 0.0 };
        let blend = change.max(FADING * blend).min(MOST_BLEND);
        Self { last_step: dt, blend: if blend > NEGLIGIBLE { blend } else { 0.0 } }
    }

    /// A face's value serves the last step's corrector and the next one's predictor. Where a
    /// boundary value jumps between the two, energy is kept only if the new invariants come from
    /// its mean over both. This is the earlier value's share in that mean.
    pub fn earlier_share(self, dt: f64) -> f64 {
        self.last_step / (self.last_step + dt)
    }

    pub fn save(self, state: &mut StateWriter) {
        state.put("last step", &[self.last_step]);
        state.put("blend", &[self.blend]);
    }

    pub fn restored(state: &StateReader) -> Result<Self> {
        Ok(Self { last_step: state.number("last step")?, blend: state.number("blend")? })
    }
}
