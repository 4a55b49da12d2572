//! The flux through a face, from the gas on its two sides.
//!
//! The equations are (1) to (3) of Kraposhin, Smirnova, Elizarova and Istomina, "Development of
//! solver for modeling compressible flows using regularised gas dynamic equations". Their τ terms
//! are τ times the rate at which the Euler flux changes, and are written so here; that also
//! corrects the paper's misprint in q and shows where the sources belong.

use super::variables::{Conserved, Gradients, Primitive};
use crate::algebra::{Real, Tensor, Vector};
use crate::fv::Pair;
use crate::mesh::radial;
use crate::models::material::Gas;
use crate::models::settings::{GasSettings, Smoothing};

/// All that the flux needs to know at a face.
#[derive(Clone, Copy)]
pub(super) struct FaceState<R, const D: usize, const N: usize, Normal = Vector<R, D>> {
    pub sides: Pair<R, N>,
    /// The far side's share in the face's values.
    pub far_weight: R,
    /// From the point where the line between the sides crosses the face to its centre, if apart.
    pub offset: Option<Vector<R, D>>,
    /// Between irregular cells: the part of the jump that no smooth field explains, times the share
    /// of it to damp.
    pub noise: Option<Primitive<R, D>>,
    /// The face's own, on a moving mesh.
    pub velocity: Option<Vector<R, D>>,
    pub gradients: Gradients<R, D>,
    pub normal: Normal,
    /// 1/r, on an axisymmetric mesh.
    pub curvature: Option<R>,
    /// The cell size h.
    pub spacing: R,
    /// The larger of the two sides' sensors.
    pub sensor: R,
    /// The speed in τ's denominator, averaged over the two sides.
    pub speed: R,
    pub gravity: Vector<R, D>,
    /// The sources, per volume.
    pub force: Vector<R, D>,
    pub heat: R,
}

/// A face's unit normal.
pub(super) trait Direction<R, const D: usize>: Copy {
    fn part_of(self, vector: Vector<R, D>) -> R;
    /// To be added: subtracting it would hide from the compiler where it is zero.
    fn times(self, length: R) -> Vector<R, D>;
}

impl<R: Real, const D: usize> Direction<R, D> for Vector<R, D> {
    #[inline(always)]
    fn part_of(self, vector: Self) -> R {
        vector.dot(self)
    }

    #[inline(always)]
    fn times(self, length: R) -> Self {
        self * length
    }
}

/// The normal of a face whose vectors are turned so that it is the first axis.
#[derive(Clone, Copy)]
pub(super) struct FirstAxis;

impl<R: Real, const D: usize> Direction<R, D> for FirstAxis {
    #[inline(always)]
    fn part_of(self, vector: Vector<R, D>) -> R {
        vector[0]
    }

    #[inline(always)]
    fn times(self, length: R) -> Vector<R, D> {
        // Adding the negative zero changes no number, so the compiler leaves it out.
        let mut vector = -Vector::zero();
        vector[0] = length;
        vector
    }
}

#[derive(Clone, Copy)]
struct Trend<R, const D: usize> {
    gas: Primitive<R, D>,
    /// 1/ρ.
    volume: R,
    tau: R,
    viscosity: R,
    divergence: R,
    /// Its part v/r, around an axis.
    widening: R,
    /// ∂ρ/∂t, ρ ∂u/∂t and ∂p/∂t by the Euler equations.
    rho_t: R,
    push: Vector<R, D>,
    p_t: R,
}

/// The constants of one step.
#[derive(Clone, Copy)]
pub(super) struct Scheme<const D: usize> {
    pub gas: Gas,
    pub gravity: Vector<f64, D>,
    pub adaptive: bool,
    pub is_cabaret: bool,
    pub alpha: f64,
    pub schmidt: f64,
    /// The part of τ that is there without smoothing. Δt/2 makes a Lax–Wendroff step.
    pub lead: f64,
    /// Smoothing adds the viscosity that exceeds this.
    allowance: f64,
    /// 1/(γ − 1), and κ/(μ R): a kernel would otherwise divide for them at every face.
    energy_per_pressure: f64,
    conduction: f64,
}

/// Adaptive smoothing adds viscosity only beyond this many times the gas's own, which is then
/// enough. So boundary layers that the mesh resolves are left alone.
const VISCOUS_ALLOWANCE: f64 = 5.0;

/// The jump (see [`Scheme::guarded`]) where Rusanov's flux sets in, and how much more gives it alone.
pub(super) const STEEP: f64 = 0.5;
pub(super) const STEEP_RANGE: f64 = 0.3;

impl<const D: usize> Scheme<D> {
    pub fn new(settings: &GasSettings, gravity: Vector<f64, D>) -> Self {
        let &GasSettings { gas, alpha, schmidt, smoothing, is_cabaret, .. } = settings;
        let (adaptive, energy_per_pressure) =
            (smoothing == Smoothing::Adaptive, gas.energy_per_pressure());
        let conduction = gas.gamma * energy_per_pressure / gas.prandtl;
        let allowance = if adaptive { VISCOUS_ALLOWANCE * gas.viscosity } else { 0.0 };
        Self {
            gas,
            gravity,
            adaptive,
            is_cabaret,
            alpha,
            schmidt,
            lead: 0.0,
            allowance,
            energy_per_pressure,
            conduction,
        }
    }

    pub fn stepping(self, dt: f64) -> Self {
        Self { lead: if self.adaptive { dt / 2.0 } else { 0.0 }, ..self }
    }

    /// Mass, momentum and energy per area and time, along the normal.
    #[inline(always)]
    pub fn flux<R: Real, const N: usize>(&self, face: FaceState<R, D, N>) -> Vector<R, N> {
        self.flux_and_hoop(face).0
    }

    /// The gas at a face and its rates of change, as seen from the face.
    #[inline(always)]
    fn trend<R: Real, const N: usize>(
        &self,
        face: &mut FaceState<R, D, N, impl Direction<R, D>>,
        gamma: R,
    ) -> Trend<R, D> {
        // Seen from a moving face, the τ terms are rates of change that follow it.
        if let Some(velocity) = face.velocity {
            for i in 0..D {
                face.sides.owner[1 + i] -= velocity[i];
                face.sides.far[1 + i] -= velocity[i];
            }
        }
        let FaceState { sides, far_weight, gradients, .. } = *face;
        let jump = Primitive::<R, D>::from_columns(sides.jump());
        let mut mean = Primitive::from_columns(sides.owner + sides.jump() * far_weight);
        if let Some(offset) = face.offset {
            mean = shifted(mean, gradients, offset * (-face.sensor + 1.0));
        }
        let (rho, p, volume) = (mean.rho, mean.p, mean.rho.recip());
        // The velocity of the interpolated momentum, which keeps a strong expansion positive.
        let u = mean.u + jump.u * (far_weight * (-far_weight + 1.0) * jump.rho * volume);
        let smoothing = face.sensor * face.spacing * self.alpha / face.speed;

        let (mut divergence, mut widening) = (gradients.u.trace(), R::zero());
        if let Some(curvature) = face.curvature {
            widening = u[radial::<D>()] * curvature;
            if let Some(velocity) = face.velocity {
                widening += velocity[radial::<D>()] * curvature;
            }
            divergence += widening;
        }
        Trend {
            gas: Primitive { rho, u, p },
            volume,
            tau: smoothing + self.lead,
            viscosity: (p * smoothing * self.schmidt - self.allowance).larger(R::zero())
                + self.gas.viscosity,
            divergence,
            widening,
            rho_t: -(u.dot(gradients.rho) + rho * divergence),
            push: (face.gravity - gradients.u.dot(u)) * rho + face.force - gradients.p,
            p_t: -(u.dot(gradients.p) + p * divergence * gamma - face.heat * (gamma - 1.0)),
        }
    }

    /// For a mixture, which is carried upwind: the velocity and pressure that the τ terms lead to,
    /// and the viscosity.
    #[inline(always)]
    pub fn regularised<R: Real, const N: usize>(
        &self,
        mut face: FaceState<R, D, N>,
        gamma: R,
    ) -> (Primitive<R, D>, R) {
        let Trend { mut gas, volume, tau, viscosity, push, p_t, .. } = self.trend(&mut face, gamma);
        let least = gas.p * 0.1;
        (gas.u, gas.p) = (gas.u + push * (tau * volume), gas.p + p_t * tau);
        if let Some(noise) = face.noise {
            gas.u -= face.normal * (noise.p * volume / face.speed);
            gas.p -= noise.u.dot(face.normal) * face.speed * gas.rho;
        }
        if let Some(velocity) = face.velocity {
            gas.u += velocity;
        }
        (Primitive { p: gas.p.larger(least), ..gas }, viscosity)
    }

    /// The flux, and the stress Πθθ around the axis.
    #[inline(always)]
    pub fn flux_and_hoop<R: Real, const N: usize>(
        &self,
        mut face: FaceState<R, D, N, impl Direction<R, D>>,
    ) -> (Vector<R, N>, R) {
        let gas = &self.gas;
        let trend = self.trend(&mut face, R::splat(gas.gamma));
        let Trend { volume, tau, viscosity, divergence, widening, rho_t, push, p_t, .. } = trend;
        let (Primitive { rho, u, p }, FaceState { gradients, normal, .. }) = (trend.gas, face);
        let u_n = normal.part_of(u);

        let mut j = rho * u_n + tau * (rho_t * u_n + normal.part_of(push));
        // −Π·n.
        let mut drag = push * (tau * u_n)
            + normal.times(p_t * tau)
            + viscous_stress(-viscosity, gradients.u, divergence, normal);
        let enthalpy = p * volume * (gas.gamma * self.energy_per_pressure);
        // −R ∇T·n, from R T = p/ρ.
        let fall =
            (normal.part_of(gradients.rho) * (p * volume) - normal.part_of(gradients.p)) * volume;
        let mut q = viscosity * fall * self.conduction
            + tau * u_n * (p_t * self.energy_per_pressure - enthalpy * rho_t);
        if let Some(noise) = face.noise {
            // What an upwind flux does to a jump: sound is damped at its speed, the rest at the gas's.
            let drift = u_n.abs();
            j -= drift * noise.rho + noise.p / face.speed;
            drag -= (noise.u * drift + normal.times(normal.part_of(noise.u) * face.speed)) * rho;
            q -= drift * (noise.p * self.energy_per_pressure - enthalpy * noise.rho);
        }
        let flux = Conserved {
            mass: j,
            momentum: u * j + normal.times(p) + drag,
            energy: j * (enthalpy + u.dot(u) * 0.5) + q + drag.dot(u),
        };
        let mut flux = if self.adaptive {
            self.guarded(flux.columns(), face, p * volume)
        } else {
            flux.columns()
        };
        if let Some(velocity) = face.velocity {
            flux = Conserved::from_columns(flux).carried_at(velocity).columns();
        }
        (flux, (widening * 2.0 - divergence * (2.0 / 3.0)) * viscosity - p_t * tau)
    }

    /// Blends in Rusanov's flux where density or pressure more than triples within a cell's
    /// length, or velocity jumps by half the speed of sound. There a central flux takes more from
    /// the thin side than it holds. This is not in the paper.
    #[inline(always)]
    fn guarded<R: Real, const N: usize>(
        &self,
        flux: Vector<R, N>,
        face: FaceState<R, D, N, impl Direction<R, D>>,
        p_over_rho: R,
    ) -> Vector<R, N> {
        let (gas, sides, normal) = (&self.gas, face.sides, face.normal);
        let jump = Primitive::<R, D>::from_columns(sides.jump());
        let sum = Primitive::<R, D>::from_columns(sides.owner + sides.far);
        let Gradients { rho: grad_rho, p: grad_p, .. } = face.gradients;
        // Three ratios, squared. A jump beside the face reaches it through the gradients.
        let rho_change = jump.rho.abs().larger((normal.part_of(grad_rho) * face.spacing).abs());
        let p_change = (jump.p * jump.p).larger(grad_p.dot(grad_p) * (face.spacing * face.spacing));
        let changes = [rho_change * rho_change, p_change, jump.u.dot(jump.u) * face.sensor];
        let scales = [sum.rho * sum.rho, sum.p * sum.p, p_over_rho * gas.gamma];
        let mut excess = R::zero();
        for i in 0..3 {
            excess = excess.larger(changes[i] - scales[i] * (STEEP * STEEP));
        }
        if !excess.any_above(R::zero()) {
            return flux;
        }
        let mut steepness = R::zero();
        for i in 0..3 {
            steepness = steepness.larger(changes[i] / scales[i]);
        }
        let share = ((steepness.sqrt() - STEEP) * STEEP_RANGE.recip()).smaller(R::splat(1.0));

        let normal = normal.times(R::splat(1.0));
        let near = Primitive::from_columns(sides.owner);
        let far = Primitive::from_columns(sides.far);
        let (near_u, far_u) = (near.u.dot(normal), far.u.dot(normal));
        let fastest =
            (near_u.abs() + near.sound_speed(gas)).larger(far_u.abs() + far.sound_speed(gas));
        let both =
            near.flux(gas, normal, near_u).columns() + far.flux(gas, normal, far_u).columns();
        let step = far.conserved(gas).columns() - near.conserved(gas).columns();
        let rusanov = (both - step * fastest) * R::splat(0.5);
        flux + (rusanov - flux) * excess.if_above(R::zero(), share, R::zero())
    }
}

/// The gas a short way off, but never less than half as dense or as pressed.
#[inline(always)]
fn shifted<R: Real, const D: usize>(
    gas: Primitive<R, D>,
    gradients: Gradients<R, D>,
    by: Vector<R, D>,
) -> Primitive<R, D> {
    Primitive {
        rho: (gas.rho + gradients.rho.dot(by)).larger(gas.rho * 0.5),
        u: gas.u + gradients.u.dot(by),
        p: (gas.p + gradients.p.dot(by)).larger(gas.p * 0.5),
    }
}

/// Π·n, with Π = μ (∇u + ∇uᵀ − ⅔ I ∇·u).
#[inline(always)]
pub(super) fn viscous_stress<R: Real, const D: usize>(
    viscosity: R,
    gradient: Tensor<R, D>,
    divergence: R,
    normal: impl Direction<R, D>,
) -> Vector<R, D> {
    let (mut strain, transposed) = (normal.times(divergence * (-2.0 / 3.0)), gradient.transposed());
    for i in 0..D {
        strain[i] += normal.part_of(gradient[i]) + normal.part_of(transposed[i]);
    }
    strain * viscosity
}
