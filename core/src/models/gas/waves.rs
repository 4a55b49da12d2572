//! The gas at a face, from the waves between its two sides.
//!
//! Normals leave their side. A wave of either sign follows the shock relations, which match
//! a rarefaction's to third order, need no powers and let a shock leave without an echo.

use crate::algebra::{Real, Vector};
use crate::models::gas::variables::Primitive;
use crate::models::material::Gas;

/// A wave lowers the pressure to no less than this part.
const NEAR_VACUUM: f64 = 1e-6;

/// Newton's iterations end at this relative change; the error left is about its square.
const SETTLED: f64 = 1e-7;
const MOST_ITERATIONS: usize = 30;

/// The mass that a wave sweeps up per area and time, if it slows the gas by `closing`.
#[inline(always)]
pub(super) fn impedance<R: Real>(gamma: R, rho: R, p: R, closing: R) -> R {
    let ram = rho * closing * ((gamma + 1.0) * 0.25);
    ram + (ram * ram + rho * p * gamma).sqrt()
}

/// The pressure behind that wave.
#[inline(always)]
pub(super) fn pressure_behind<R: Real>(p: R, impedance: R, closing: R) -> R {
    (p + impedance * closing).larger(p * NEAR_VACUUM)
}

/// The density behind a wave that takes the pressure from `p` to `behind`.
#[inline(always)]
pub(super) fn density_behind<R: Real>(gamma: R, rho: R, p: R, behind: R) -> R {
    let (above, below) = (gamma + 1.0, gamma - 1.0);
    rho * ((behind * above + p * below) / (p * above + behind * below))
}

/// The gas between two that meet at a face, as far as one step of the shock relations finds it.
/// `cells` are the gases whose impedances count, with their γ. It is seen from the face.
#[inline(always)]
pub(super) fn between<R: Real, const D: usize>(
    [near, far]: [Primitive<R, D>; 2],
    cells: [(Primitive<R, D>, R); 2],
    normal: Vector<R, D>,
) -> Primitive<R, D> {
    let (zero, one) = (R::zero(), R::splat(1.0));
    let (near_u, far_u) = (near.u.dot(normal), far.u.dot(normal));
    let closing = ((near_u - far_u) * 0.5).larger(zero);
    let near_z = impedance(cells[0].1, cells[0].0.rho, cells[0].0.p, closing);
    let far_z = impedance(cells[1].1, cells[1].0.rho, cells[1].0.p, closing);
    let speed = near_u + (near.p - far.p + far_z * (far_u - near_u)) / (near_z + far_z);
    let p = (near.p + near_z * (near_u - speed)).larger(near.p.smaller(far.p) * 0.1);

    let (mut upwind, gamma) = (near, speed.if_above(zero, cells[0].1, cells[1].1));
    upwind.rho = speed.if_above(zero, near.rho, far.rho);
    upwind.p = speed.if_above(zero, near.p, far.p);
    for i in 0..D {
        upwind.u[i] = speed.if_above(zero, near.u[i], far.u[i]);
    }
    let (rho, upwind_u) = (density_behind(gamma, upwind.rho, upwind.p, p), upwind.u.dot(normal));
    // The upwind wave's two edges. Where the flow sweeps it past the face, the gas is untouched.
    let sound = (gamma * upwind.p / upwind.rho).sqrt();
    let head = speed.if_above(zero, upwind_u, -upwind_u) - sound;
    let tail = speed.abs() - (gamma * p / rho).sqrt();
    let untouched = ((head + tail) / (tail - head).larger(sound * 1e-6) + 1.0) * 0.5;
    let untouched = untouched.larger(zero).smaller(one);
    Primitive {
        rho: rho + (upwind.rho - rho) * untouched,
        u: upwind.u + normal * ((speed - upwind_u) * (one - untouched)),
        p: p + (upwind.p - p) * untouched,
    }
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
        pressure_behind(p, impedance(self.gas.gamma, rho, p, closing), closing)
    }

    /// The gas at the face if pressure `p` stands beyond it. A supersonic stream sweeps the wave
    /// out, and a subsonic one chokes at the speed of sound.
    pub fn facing(self, p: f64) -> Primitive<f64, D> {
        let Self { gas, state, normal } = self;
        let (speed, (after, _)) = (self.speed(), self.speed_at(p));
        let rho = density_behind(gas.gamma, state.rho, state.p, p);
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
