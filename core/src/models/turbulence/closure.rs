//! The two models at a point:
//!
//! ```text
//! ρ Dk/Dt = ∇·((μ + σ_k μₜ) ∇k) + P + B − ρ ε           P = μₜ S²,  B = −μₜ g·∇ρ / (ρ Prₜ)
//! ρ Dε/Dt = ∇·((μ + σ_ε μₜ) ∇ε) + (C₁ (P + B⁺) − C₂ ρ ε) ε/k         μₜ = C_μ ρ k²/ε
//! ρ Dω/Dt = ∇·((μ + σ_ω μₜ) ∇ω) + γ ρ (P + B⁺)/μₜ − β ρ ω² + 2 (1 − F₁) ρ σ_ω₂ ∇k·∇ω / ω
//! ```
//!
//! The first pair is Launder and Spalding's (1974). The second is the SST model of Menter, Kuntz
//! and Langtry (2003), where ε = C_μ k ω, μₜ = ρ a₁ k / max(a₁ ω, F₂ S) and P is at most 10 ρ ε.

pub(super) const C_MU: f64 = 0.09;
const C_1: f64 = 1.44;
const C_2: f64 = 1.92;
const SPREADING: [f64; 2] = [1.0, 1.0 / 1.3];

const A_1: f64 = 0.31;
const MOST_PRODUCTION: f64 = 10.0;
// Near walls and far from them.
const SIGMA_K: [f64; 2] = [0.85, 1.0];
const SIGMA_OMEGA: [f64; 2] = [0.5, 0.856];
const GAMMA: [f64; 2] = [5.0 / 9.0, 0.44];
pub(super) const BETA: [f64; 2] = [0.075, 0.0828];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Closure {
    KEpsilon,
    Sst,
}

pub(super) struct Local {
    pub energy: f64,
    pub decay: f64,
    pub density: f64,
    pub viscosity: f64,
    /// S² (1/s²).
    pub strain: f64,
    /// To the nearest wall.
    pub distance: f64,
}

/// For k and for the decay: the source is `gain` − `loss` · the value, but for k's own fading.
#[derive(Clone, Copy, Default)]
pub(super) struct Terms {
    pub gain: [f64; 2],
    pub loss: [f64; 2],
    /// σ.
    pub spreading: [f64; 2],
}

impl Local {
    /// The eddies' size and the viscous layer's thickness, over the distance to the wall.
    #[inline]
    fn reaches(&self) -> [f64; 2] {
        let inverse = (self.decay * self.distance).recip();
        let viscous = 500.0 * self.viscosity * inverse / (self.density * self.distance);
        [self.energy.sqrt() * inverse * (1.0 / C_MU), viscous]
    }
}

#[inline]
fn tanh(x: f64) -> f64 {
    if x > 18.0 { 1.0 } else { 1.0 - 2.0 / ((2.0 * x).exp() + 1.0) }
}

impl Closure {
    /// ε/k (1/s).
    #[inline]
    pub fn fading(self, energy: f64, decay: f64) -> f64 {
        match self {
            Self::KEpsilon => decay / energy,
            Self::Sst => C_MU * decay,
        }
    }

    /// The decay at which k fades at this rate.
    #[inline]
    pub fn decay(self, energy: f64, fading: f64) -> f64 {
        match self {
            Self::KEpsilon => fading * energy,
            Self::Sst => fading / C_MU,
        }
    }

    #[inline]
    pub fn viscosity(self, local: impl Fn() -> Local) -> f64 {
        let at = local();
        match self {
            Self::KEpsilon => C_MU * at.density * at.energy * at.energy / at.decay,
            Self::Sst => {
                let (rate, mut limit) = (at.strain.sqrt(), A_1 * at.decay);
                if rate > limit {
                    let [eddies, viscous] = at.reaches();
                    limit = limit.max(rate * tanh((2.0 * eddies).max(viscous).powi(2)));
                }
                at.density * A_1 * at.energy / limit
            }
        }
    }

    /// `shear` is P, `lift` is B/μₜ, and `crossed` is ∇k·∇ω.
    #[inline]
    pub fn terms(self, at: &Local, eddy: f64, shear: f64, lift: f64, crossed: f64) -> Terms {
        let (rising, sinking) = (eddy * lift.max(0.0), eddy * (-lift).max(0.0) / at.energy);
        let fading = at.density * self.fading(at.energy, at.decay);
        if self == Self::KEpsilon {
            return Terms {
                gain: [shear + rising, C_1 * (shear + rising) * at.decay / at.energy],
                loss: [sinking, C_2 * fading],
                spreading: SPREADING,
            };
        }
        let [eddies, viscous] = at.reaches();
        let cross = 2.0 * SIGMA_OMEGA[1] * crossed / at.decay;
        let free = 4.0 * SIGMA_OMEGA[1] * at.energy / (cross.max(1e-10) * at.distance.powi(2));
        let near = tanh(eddies.max(viscous).min(free).powi(4));
        let blend = |[inner, outer]: [f64; 2]| outer + near * (inner - outer);
        let (most, cross) = (MOST_PRODUCTION * fading * at.energy, (1.0 - near) * cross);
        let stirring = at.strain.min(most / eddy) + lift.max(0.0);
        // The tangent to β ω², since its secant would swing about.
        let squared = blend(BETA) * at.decay;
        let gain = blend(GAMMA) * stirring + cross.max(0.0) + squared * at.decay;
        let loss = 2.0 * squared + (-cross).max(0.0) / at.decay;
        Terms {
            gain: [shear.min(most) + rising, at.density * gain],
            loss: [sinking, at.density * loss],
            spreading: [blend(SIGMA_K), blend(SIGMA_OMEGA)],
        }
    }
}
