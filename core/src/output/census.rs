//! Probes of particles.

use super::components::axes;
use super::point::Components;
use super::reduce::Sum;
use super::{Census, Reduction};
use crate::algebra::{Vec3, Vector};
use crate::zone::{Fate, Parcel, Swarm};

impl Census {
    /// The ends of its column names, and their unit.
    pub(super) fn heading(self, dim: usize) -> (&'static [&'static str], &'static str) {
        match self {
            Self::Position(_) => (axes(dim), "m"),
            Self::Velocity(_) => (axes(dim), "m/s"),
            Self::Momentum => (axes(dim), "N.s"),
            Self::Temperature(_) => (&[""], "K"),
            Self::Diameter(_) => (&[""], "m"),
            Self::Count => (&[""], "1"),
            Self::Mass | Self::Stuck | Self::Escaped | Self::Evaporated => (&[""], "kg"),
        }
    }

    /// Zero if there is no parcel to tell of.
    pub(super) fn take(self, swarm: &Swarm) -> Components {
        let one = |number: f64| Vector([number, 0.0, 0.0]);
        let mass = |parcel: &Parcel| parcel.mass(swarm.density);
        let found = match self {
            Self::Position(how) => reduce(swarm, how, |parcel| parcel.position),
            Self::Velocity(how) => reduce(swarm, how, |parcel| parcel.velocity),
            Self::Temperature(how) => reduce(swarm, how, |parcel| one(parcel.temperature)),
            Self::Diameter(how) => reduce(swarm, how, |parcel| one(parcel.diameter)),
            Self::Count => sum(swarm, Fate::Free, |_| one(1.0)),
            Self::Mass => sum(swarm, Fate::Free, |parcel| one(mass(parcel))),
            Self::Momentum => reduce(swarm, Reduction::Integral, |parcel| parcel.velocity),
            Self::Stuck => sum(swarm, Fate::Stuck, |parcel| one(mass(parcel))),
            Self::Escaped => one(swarm.escaped),
            Self::Evaporated => one(swarm.evaporated),
        };
        std::array::from_fn(|index| found.0.get(index).copied().unwrap_or(0.0))
    }
}

fn sum(swarm: &Swarm, fate: Fate, term: impl Fn(&Parcel) -> Vec3) -> Vec3 {
    let mut sums = [Sum::default(); 3];
    for parcel in swarm.parcels.iter().filter(|parcel| parcel.fate == fate) {
        sums.iter_mut().zip(term(parcel).0).for_each(|(sum, term)| sum.add(term));
    }
    Vector(sums.map(Sum::value))
}

fn reduce(swarm: &Swarm, how: Reduction, value: impl Fn(&Parcel) -> Vec3) -> Vec3 {
    let extreme = |choose: fn(f64, f64) -> f64| {
        let values = swarm.parcels.iter().filter(|parcel| parcel.fate == Fate::Free).map(&value);
        let found = values.reduce(|a, b| Vector([0, 1, 2].map(|axis| choose(a[axis], b[axis]))));
        found.unwrap_or(Vec3::zero())
    };
    let integral = || sum(swarm, Fate::Free, |parcel| value(parcel) * parcel.mass(swarm.density));
    match how {
        Reduction::Min => extreme(f64::min),
        Reduction::Max => extreme(f64::max),
        Reduction::Integral => integral(),
        Reduction::Mean => integral() / Census::Mass.take(swarm)[0].max(f64::MIN_POSITIVE),
    }
}
