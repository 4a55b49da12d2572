//! QGDFoam and rhoCentralFoam, on the model `qgd`.

use super::Physics;
use super::conditions::Fluid;
use super::control::{Stepping, courant};
use super::fields::{PRESSURE, TEMPERATURE, VELOCITY};
use super::folder::Folder;
use super::nodes::{Map, copied, number, text};
use super::thermo::{Thermo, alpha};
use crate::error::Result;
use crate::foam::{Dictionary, Entry};

/// The molar gas constant, in J/(kmol K).
pub(super) const MOLAR: f64 = 8_314.462_618;
const MOST_COURANT: f64 = 0.9;

pub(super) fn gas(folder: &Folder, is_qgd_foam: bool) -> Result<Physics> {
    let (thermo, [schemes, _]) = (Thermo::read(folder, "perfectGas")?, folder.numerics()?);
    let (weight, capacity) = (thermo.property("specie", "molWeight")?, thermo.heat_capacity()?);
    let gas_constant = MOLAR / weight.positive()?;
    let cp = capacity.positive()? + if thermo.gives_cv { gas_constant } else { 0.0 };
    let material = Map::new(&thermo.file.origin)
        .with("gamma", number(cp / (cp - gas_constant), &capacity.origin))
        .with("gas_constant", number(gas_constant, &weight.origin))
        .with("viscosity", copied(thermo.property("transport", "mu")?)?)
        .with("prandtl", copied(thermo.property("transport", "Pr")?)?);

    let (velocity, pressure) = (folder.field("U", 3, VELOCITY)?, folder.field("p", 1, PRESSURE)?);
    let temperature = folder.field("T", 1, TEMPERATURE)?;
    let initial = Map::new(&pressure.origin)
        .with("velocity", folder.initial(&velocity)?)
        .with("pressure", folder.initial(&pressure)?)
        .with("temperature", folder.initial(&temperature)?);
    let temperature = Some((&temperature, thermo.conductivity(cp)?));
    let fluid =
        Fluid { velocity: &velocity, pressure: &pressure, temperature, is_gas: true, weight: None };
    let zone = Map::new(&thermo.file.origin)
        .with("material", material.node())
        .with("initial", initial.node())
        .with("boundaries", folder.boundaries("slip", |side| fluid.boundary(side))?)
        .with(
            "numerics",
            is_qgd_foam.then(|| numerics(folder, &thermo, &schemes)).transpose()?.map(Map::node),
        );
    Ok(Physics {
        name: "fluid",
        model: "qgd",
        zone,
        gravity: None,
        stepping: Stepping::Alike(None),
    })
}

/// QGDFoam's own scheme, which smooths everywhere.
fn numerics(folder: &Folder, thermo: &Thermo, schemes: &Dictionary) -> Result<Map> {
    let (_, settings) = thermo.regularisation(&["constScPrModel1", "constScPrModel1n"])?;
    let origin = &settings.origin;
    let stencil = schemes.optional("fvsc", Entry::dictionary)?.and_then(|all| all.get("default"));
    let stencil =
        stencil.filter(|entry| entry.word().is_ok_and(|name| name.starts_with("leastSquares")));
    Ok(Map::new(origin)
        .with("smoothing", text("uniform", origin))
        .with("gradient", stencil.map(|entry| text("least-squares", &entry.origin)))
        .with("alpha", alpha(folder)?.map(|(alpha, origin)| number(alpha, &origin)))
        .with("schmidt", settings.get("ScQGD").map_or(Ok(number(1.0, origin)), copied)?)
        .with("courant", courant(&folder.control, MOST_COURANT)?))
}
