//! The liquid's state, its law p = c² (ρ − ρ₀), and its acoustic invariants p ± ρ₀ c u·n.

use crate::algebra::{Real, Vector};
use crate::fv::{At, Columns, Lane, Places, Slot};
use crate::models::material::{Liquid, Thermal};

/// Where each part of a state lies among columns. Temperature follows, if the liquid has any.
const PRESSURE: usize = 0;
pub(super) const VELOCITY: usize = 1;

/// At a cell or a face.
#[derive(Clone, Copy)]
pub(super) struct State<R, const D: usize> {
    /// Without the weight of liquid at the reference density.
    pub pressure: R,
    pub velocity: Vector<R, D>,
    /// The temperature above the reference; zero in a liquid without any.
    pub excess: R,
}

impl<L: Lane, const D: usize> State<L, D> {
    pub const EXCESS: usize = VELOCITY + D;

    #[inline(always)]
    pub fn read(columns: &Columns, at: At<L>) -> Self {
        let heated = columns.width() > Self::EXCESS;
        Self {
            pressure: columns.get(at, PRESSURE),
            velocity: columns.vector(at, VELOCITY),
            excess: if heated { columns.get(at, Self::EXCESS) } else { L::zero() },
        }
    }

    #[inline(always)]
    pub fn gather(columns: &Columns, from: Places<L>) -> Self {
        let heated = columns.width() > Self::EXCESS;
        Self {
            pressure: columns.gather::<L, 1>(from, PRESSURE)[0],
            velocity: columns.gather(from, VELOCITY),
            excess: if heated { columns.gather::<L, 1>(from, Self::EXCESS)[0] } else { L::zero() },
        }
    }

    /// From columns that hold several states side by side.
    #[inline(always)]
    pub fn gather_addressed(medium: &Medium, columns: &Columns, from: Places<L>) -> Self {
        let mut excess = L::zero();
        if medium.thermal.is_some() {
            excess = columns.gather_addressed::<L, 1>(from, Self::EXCESS)[0];
        }
        Self {
            pressure: columns.gather_addressed::<L, 1>(from, PRESSURE)[0],
            velocity: columns.gather_addressed(from, VELOCITY),
            excess,
        }
    }

    /// Into the columns from `first` on.
    #[inline(always)]
    pub fn write(self, medium: &Medium, slot: &mut Slot<L>, first: usize) {
        slot.set(first + PRESSURE, self.pressure);
        slot.set_vector(first + VELOCITY, self.velocity);
        if medium.thermal.is_some() {
            slot.set(first + Self::EXCESS, self.excess);
        }
    }

    /// The state a `share` of the way to another.
    #[inline(always)]
    pub fn toward(self, other: Self, share: L) -> Self {
        Self {
            pressure: self.pressure + (other.pressure - self.pressure) * share,
            velocity: self.velocity + (other.velocity - self.velocity) * share,
            excess: self.excess + (other.excess - self.excess) * share,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Medium {
    /// ρ₀.
    pub density: f64,
    pub sound_speed: f64,
    /// ρ₀ c.
    pub impedance: f64,
    /// 1/c².
    compressibility: f64,
    pub viscosity: f64,
    pub conductivity: f64,
    pub thermal: Option<Thermal>,
}

impl Medium {
    pub fn new(liquid: &Liquid, sound_speed: f64) -> Self {
        Self {
            density: liquid.density,
            sound_speed,
            impedance: liquid.density * sound_speed,
            compressibility: sound_speed.powi(-2),
            viscosity: liquid.viscosity,
            conductivity: liquid.conductivity(),
            thermal: liquid.thermal,
        }
    }

    /// How many columns a state takes.
    #[inline(always)]
    pub fn width<const D: usize>(&self) -> usize {
        State::<f64, D>::EXCESS + usize::from(self.thermal.is_some())
    }

    pub fn reference_temperature(&self) -> f64 {
        self.thermal.map_or(0.0, |thermal| thermal.reference_temperature)
    }

    /// The larger of the diffusivities of momentum and heat (m²/s).
    pub fn diffusivity(&self) -> f64 {
        let prandtl = self.thermal.map_or(1.0, |thermal| thermal.prandtl.min(1.0));
        self.viscosity / (self.density * prandtl)
    }

    #[inline(always)]
    pub fn density_at<R: Real>(&self, pressure: R) -> R {
        pressure * self.compressibility + self.density
    }

    /// The invariant that travels along the normal.
    #[inline(always)]
    pub fn invariant<R: Real, const D: usize>(&self, at: State<R, D>, normal: Vector<R, D>) -> R {
        at.pressure + at.velocity.dot(normal) * self.impedance
    }

    /// Kinetic and acoustic energy per volume.
    pub fn energy<const D: usize>(&self, at: State<f64, D>) -> f64 {
        let kinetic = self.density_at(at.pressure) * at.velocity.dot(at.velocity);
        0.5 * (kinetic + at.pressure * at.pressure * self.compressibility / self.density)
    }
}
