//! The gas that a case starts from.

use super::variables::Primitive;
use crate::algebra::Vector;
use crate::error::Result;
use crate::models::material::Gas;
use crate::value::Value;
use crate::zone::{FluidBoundary, Sampled, Setup};
use std::ops::Range;

/// The gas that each site starts with.
pub(super) type GasAt<'a> = &'a dyn Fn(usize) -> Gas;

/// The initial state at a range of sites, counted from its start.
pub(super) fn initial_state<'a, const D: usize>(
    gas_at: GasAt<'a>,
    setup: &Setup<FluidBoundary>,
    sites: Range<usize>,
) -> Result<impl Fn(usize) -> Primitive<f64, D> + use<'a, D>> {
    let sample =
        |value: &Value| Sampled::new(value, &setup.mesh, sites.clone(), setup.surroundings);
    let positive = |value: &Value| sample(value)?.positive();
    let initial = setup.initial;
    let given = match (&initial.density, &initial.pressure, &initial.temperature) {
        (Some(rho), Some(p), None) => Given::DensityPressure(positive(rho)?, positive(p)?),
        (Some(rho), None, Some(t)) => Given::DensityTemperature(positive(rho)?, positive(t)?),
        (None, Some(p), Some(t)) => Given::PressureTemperature(positive(p)?, positive(t)?),
        _ => {
            return Err(setup.origin.error(
                "a gas starts from two of density, pressure and temperature",
                "give two of them, as in `initial: {pressure: 1.0e5, temperature: 300}`",
            ));
        }
    };
    let velocity = initial.velocity.as_ref().map(sample).transpose()?;
    Ok(move |place| {
        let gas = gas_at(sites.start + place);
        let (rho, p) = match &given {
            Given::DensityPressure(rho, p) => (rho.scalar(place), p.scalar(place)),
            Given::DensityTemperature(rho, t) => {
                (rho.scalar(place), rho.scalar(place) * gas.gas_constant * t.scalar(place))
            }
            Given::PressureTemperature(p, t) => {
                (gas.density(p.scalar(place), t.scalar(place)), p.scalar(place))
            }
        };
        Primitive { rho, u: velocity.as_ref().map_or(Vector::zero(), |u| u.vector(place)), p }
    })
}

enum Given {
    DensityPressure(Sampled, Sampled),
    DensityTemperature(Sampled, Sampled),
    PressureTemperature(Sampled, Sampled),
}
