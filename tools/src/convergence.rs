//! What three meshes, each twice as fine as the last, say about the error on the finest.
//!
//! This is Richardson's extrapolation with Roache's grid convergence index. With d₁ the change from
//! the coarse mesh to the middle one, and d₂ that from there to the value f on the fine one:
//! order p = log₂(d₁/d₂), extrapolated value f + d₂/(2ᵖ − 1), error bar 1.25 |d₂|/(2ᵖ − 1).

const SAFETY: f64 = 1.25;
/// Changes below this part of a value's scale are round-off.
const ROUND_OFF: f64 = 1e-10;

#[derive(Debug, PartialEq)]
pub(crate) enum Convergence {
    Converges {
        order: f64,
        extrapolated: f64,
        error: f64,
    },
    Unchanged,
    /// The changes differ in sign.
    Oscillates,
    /// The second change is no smaller than the first.
    Diverges,
}

impl Convergence {
    /// `scale` is the size of values of this kind, which tells a zero with noise on it.
    pub fn of([coarse, middle, fine]: [f64; 3], scale: f64) -> Self {
        let (first, second) = (middle - coarse, fine - middle);
        let ratio = first / second;
        if second.abs() <= ROUND_OFF * scale {
            Self::Unchanged
        } else if ratio < 0.0 {
            Self::Oscillates
        } else if ratio > 1.0 {
            let rest = second / (ratio - 1.0);
            Self::Converges {
                order: ratio.log2(),
                extrapolated: fine + rest,
                error: SAFETY * rest.abs(),
            }
        } else {
            Self::Diverges
        }
    }

    pub fn word(&self) -> &'static str {
        match self {
            Self::Converges { .. } => "converges",
            Self::Unchanged => "unchanged",
            Self::Oscillates => "oscillates",
            Self::Diverges => "diverges",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_gives_back_its_order_and_its_limit() {
        let found = Convergence::of([1.0, 0.5, 0.25].map(|h: f64| 7.0 - 4.0 * h.powi(3)), 7.0);
        assert_eq!(
            found,
            Convergence::Converges { order: 3.0, extrapolated: 7.0, error: 1.25 / 16.0 }
        );
    }

    #[test]
    fn other_sequences_get_no_error_bar() {
        let words =
            [[1.0, 2.0, 1.9], [1.0, 2.0, 3.0], [1e-17, -2e-17, 5e-17], [1.0, 2.0, f64::NAN]]
                .map(|values| Convergence::of(values, 1.0).word());
        assert_eq!(words, ["oscillates", "diverges", "unchanged", "diverges"]);
    }
}
