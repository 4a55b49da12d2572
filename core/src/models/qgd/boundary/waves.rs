//! The gas at a boundary face, from the waves between the gas inside and what lies beyond.
//!
//! Normals point out of the zone. A wave of either sign follows the shock relations, which match
//! a rarefaction's to third order, need no powers and let a shock leave without an echo.

use crate::algebra::{Real, Vector};
use crate::models::material::Gas;
use crate::models::qgd::variables::Primitive;

/// A wave lowers the pressure to no less than this part.
const NEAR_VACUUM: f64 = 1e-6;

/// Newton's iterations end at this relative change; the error left is about its square.
const SETTLED: f64 = 1e-7;
const MOST_ITERATIONS: usize = 30;

/// The mass that a wave sweeps up per area and time, if it slows the gas by `closing`.
#[inline(always)]
pub(super) fn impedance<R: Real>(gas: &Gas, rho: R, p: R, closing: R) -> R {
    let ram = rho * closing * ((gas.gamma + 1.0) / 4.0);
    ram + (ram * ram + rho * p * gas.gamma).sqrt()
}

/// The pressure behind that wave.
#[inline(always)]
pub(super) fn pressure_behind<R: Real>(p: R, impedance: R, closing: R) -> R {
    (p + impedance * closing).larger(p * NEAR_VACUUM)
}

/// The density behind a wave that takes the pressure from `p` to `behind`.
#[inline(always)]
pub(super) fn density_behind<R: Real>(gas: &Gas, rho: R, p: R, behind: R) -> R {
    let (above, below) = (gas.gamma + 1.0, gas.gamma - 1.0);
    rho * ((behind * above + p * below) / (p * above + behind * below))
}

/// The gas on one side of a face, with the normal that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Side<'a, const D: usize> {
    pub gas: &'a Gas,
    pub state: Primitive<f64, D>,
    pub normal: Vector<f64, D>,
}

impl<const D: usize> Side<'_, D> {
    fn speed(self) -> f64 {
        self.state.u.dot(self.normal)
    }

    /// The impedance of the wave that brings the gas to pressure `p`.
    fn impedance_to(self, p: f64) -> f64 {
        let gamma = self.gas.gamma;
        (0.5 * self.state.rho * ((gamma + 1.0) * p + (gamma - 1.0) * self.state.p)).sqrt()
    }

    /// The outward speed behind that wave, and how fast it falls as `p` rises.
    fn speed_at(self, p: f64) -> (f64, f64) {
        let admittance = self.impedance_to(p).recip();
        let slowing = (p - self.state.p) * admittance;
        let bend = 0.25 * (self.gas.gamma + 1.0) * self.state.rho * slowing * admittance;
        (self.speed() - slowing, admittance * (1.0 - bend))
    }

    /// The pressure at a face where the gas must leave at `speed`.
    pub fn pressure_at(self, speed: f64) -> f64 {
        let (Primitive { rho, p, .. }, closing) = (self.state, self.speed() - speed);
        pressure_behind(p, impedance(self.gas, rho, p, closing), closing)
    }

    /// The gas at the face if pressure `p` stands beyond it. A supersonic stream sweeps the wave
    /// out, and a subsonic one chokes at the speed of sound.
    pub fn facing(self, p: f64) -> Primitive<f64, D> {
        let Self { gas, state, normal } = self;
        let (speed, (after, _)) = (self.speed(), self.speed_at(p));
        let rho = density_behind(gas, state.rho, state.p, p);
        let behind = Primitive { rho, u: state.u + normal * (after - speed), p };
        if p >= state.p {
            return if speed * state.rho >= self.impedance_to(p) { state } else { behind };
        }
        let sound = state.sound_speed(gas);
        if speed >= sound {
            return state;
        }
        let sonic = (2.0 * sound + (gas.gamma - 1.0) * speed) / (gas.gamma + 1.0);
        if after < sonic || sonic <= 0.0 {
            return behind;
        }
        let rho = state.rho * (sonic / sound).powf(2.0 / (gas.gamma - 1.0));
        Primitive { rho, u: state.u + normal * (sonic - speed), p: rho * sonic * sonic / gas.gamma }
    }

    /// The solution at the face of the Riemann problem with the gas `beyond`.
    pub fn meeting(self, beyond: Primitive<f64, D>) -> Primitive<f64, D> {
        let other = Self { state: beyond, normal: -self.normal, ..self };
        let (mut p, mut speed) = (self.state.p, 0.0);
        for _ in 0..MOST_ITERATIONS {
            let ((own, own_slope), (far, far_slope)) = (self.speed_at(p), other.speed_at(p));
            let change = (own + far) / (own_slope + far_slope);
            speed = own - own_slope * change;
            p = (p + change).max(0.1 * p);
            if change.abs() < SETTLED * p {
                break;
            }
        }
        if speed >= 0.0 { self.facing(p) } else { other.facing(p) }
    }

    /// The gas at the face if a reservoir at rest lies beyond it. Gas enters along the normal,
    /// without loss and no faster than sound.
    pub fn fed_from(self, pressure: f64, temperature: f64) -> Primitive<f64, D> {
        if self.speed_at(pressure).0 >= 0.0 {
            return self.facing(pressure);
        }
        let gas = self.gas;
        let sonic = (2.0 * gas.gamma / (gas.gamma + 1.0) * gas.gas_constant * temperature).sqrt();
        let mut inflow = (-self.speed()).max(0.0).min(sonic);
        for _ in 0..MOST_ITERATIONS {
            let entering = self.expanded(pressure, temperature, inflow);
            let (speed, slope) = self.speed_at(entering.p);
            let change = -(speed + inflow) / (1.0 + slope * entering.rho * inflow);
            let before = inflow;
            inflow = (before + change).max(0.0).min(sonic);
            if (inflow - before).abs() < SETTLED * sonic {
                break;
            }
        }
        self.expanded(pressure, temperature, inflow)
    }

    /// A reservoir's gas, once it has gained the inward speed `inflow`.
    pub fn expanded(self, pressure: f64, temperature: f64, inflow: f64) -> Primitive<f64, D> {
        let gas = self.gas;
        let cooling = 1.0 - 0.5 * inflow * inflow / (gas.gamma * gas.heat_capacity() * temperature);
        let p = pressure * cooling.powf(gas.gamma * gas.energy_per_pressure());
        Primitive { rho: gas.density(p, temperature * cooling), u: self.normal * -inflow, p }
    }
}
