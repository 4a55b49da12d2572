//! QHDFoam and icoFoam, on the model `qhd`.

use super::Physics;
use super::conditions::{Fluid, sets_pressure};
use super::control::{Stepping, adjusts, courant};
use super::fields::{PRESSURE, TEMPERATURE, VELOCITY};
use super::folder::Folder;
use super::nodes::{Map, copied, number, text, vector};
use super::thermo::{Thermo, alpha};
use crate::case::tree::Node;
use crate::error::Result;
use crate::foam::{Dictionary, Entry, Numbers};

const MOST_COURANT: f64 = 0.5;
/// The `alphaQGD` that the model's rules for τ have built in.
const ALPHA: f64 = 0.5;

/// The pressure is over the density, so the density is 1.
pub(super) fn ico_foam(folder: &Folder) -> Result<Physics> {
    let properties =
        folder.settings(&["constant/transportProperties", "constant/physicalProperties"])?;
    let (origin, [_, solution]) = (&properties.origin, folder.numerics()?);
    let material = Map::new(origin)
        .with("density", number(1.0, origin))
        .with("viscosity", copied(properties.require("nu")?)?);
    let (velocity, pressure) =
        (folder.field("U", 3, VELOCITY)?, folder.field("p", 1, [0.0, 2.0, -2.0, 0.0])?);
    let fluid = Fluid {
        velocity: &velocity,
        pressure: &pressure,
        temperature: None,
        is_gas: false,
        weight: None,
    };
    let boundaries = folder.boundaries("slip", |side| fluid.boundary(side))?;
    let piso = solution.optional("PISO", Entry::dictionary)?;
    let reference = piso.map(|piso| reference(folder, piso, &boundaries)).transpose()?;
    let initial = Map::new(&velocity.origin)
        .with("velocity", folder.initial(&velocity)?)
        .with("pressure", folder.initial(&pressure)?);
    let zone = Map::new(origin)
        .with("material", material.node())
        .with("initial", initial.node())
        .with("boundaries", boundaries)
        .with("pressure_reference", reference.flatten());
    Ok(Physics { name: "fluid", model: "qhd", zone, gravity: None, stepping: Stepping::Own })
}

pub(super) fn qhd_foam(folder: &Folder) -> Result<Physics> {
    let (thermo, _) = (Thermo::read(folder, "rhoConst")?, folder.numerics()?);
    let (origin, qgd) = (&thermo.file.origin, thermo.file.section("QGD")?);
    let (velocity, pressure) = (folder.field("U", 3, VELOCITY)?, folder.field("p", 1, PRESSURE)?);
    let temperature = folder.field("T", 1, TEMPERATURE)?;
    let heat = Some((&temperature, thermo.conductivity(thermo.heat_capacity()?.positive()?)?));
    let fluid = Fluid {
        velocity: &velocity,
        pressure: &pressure,
        temperature: heat,
        is_gas: false,
        weight: None,
    };
    let boundaries = folder.boundaries("slip", |side| fluid.boundary(side))?;

    let gravity = folder.settings(&["constant/gravitationalProperties", "constant/g"])?;
    let gravity = gravity.any(&["g", "value"]).ok_or_else(|| gravity.missing("g"))?;
    let pull = folder
        .in_mesh(Numbers { width: 3, values: gravity.vector()?.0.to_vec() }, &gravity.origin)?;
    // QHDFoam's body force is beta T g. In a closed vessel a uniform part of it only adds to the
    // pressure, so it is left out there, and the rest keeps its digits.
    let (beta, cells) = (thermo.property("transport", "beta")?, &temperature.cells.values);
    let is_buoyant = beta.number()? != 0.0 && pull.values.iter().any(|&g| g != 0.0);
    let mut neutral = cells.iter().sum::<f64>() / cells.len() as f64;
    if is_buoyant && sets_pressure(&boundaries)? {
        neutral = 0.0;
    } else if is_buoyant {
        folder.note(format!("the pressure leaves out the weight of liquid at {neutral} K"));
    }
    let material = Map::new(origin)
        .with("density", copied(thermo.property("equationOfState", "rho")?)?)
        .with("viscosity", copied(thermo.property("transport", "mu")?)?)
        .with("prandtl", copied(thermo.property("transport", "Pr")?)?)
        .with("heat_capacity", copied(thermo.heat_capacity()?)?)
        .with("expansion", number(-beta.number()?, &beta.origin))
        .with("reference_temperature", number(neutral, &temperature.origin));
    let initial = Map::new(&velocity.origin)
        .with("velocity", folder.initial(&velocity)?)
        .with("pressure", folder.initial(&pressure)?)
        .with("temperature", folder.initial(&temperature)?);

    let (tau, seconds) = tau(folder, &thermo)?;
    let share = match seconds {
        Some(_) if adjusts(&folder.control)? => folder.control.optional("cTau", Entry::positive)?,
        _ => None,
    };
    let implicit = qgd.get("implicitDiffusion").map(|entry| Ok((entry.switch()?, &entry.origin)));
    let diffusion =
        implicit.transpose()?.filter(|(is_on, _)| *is_on).map(|(_, at)| text("implicit", at));
    let numerics = Map::new(origin)
        .with("tau", tau)
        .with("diffusion", diffusion)
        .with("courant", courant(&folder.control, MOST_COURANT)?);
    let reference = reference(folder, qgd, &boundaries)?;
    let zone = Map::new(origin)
        .with("material", material.node())
        .with("initial", initial.node())
        .with("boundaries", boundaries)
        .with("pressure_reference", reference)
        .with("numerics", numerics.node());
    let gravity = is_buoyant.then(|| vector(&pull.values, &gravity.origin));
    let stepping = Stepping::Alike(share.zip(seconds).map(|(share, seconds)| share * seconds));
    Ok(Physics { name: "fluid", model: "qhd", zone, gravity, stepping })
}

/// The key `tau`, and its seconds if it is constant.
fn tau(folder: &Folder, thermo: &Thermo) -> Result<(Node, Option<f64>)> {
    let (model, settings) =
        thermo.regularisation(&["constTau", "H2bynuQHD", "HbyUQHD", "T0byGr"])?;
    let (origin, given) = (&settings.origin, |key| settings.require(key)?.positive());
    let rule = |name| Map::new(origin).with("model", text(name, origin));
    let constant = |seconds| (number(seconds, origin), Some(seconds));
    Ok(match (model, alpha(folder)?) {
        ("constTau", _) => constant(given("Tau")?),
        ("T0byGr", _) => constant(given("T0")? / given("Gr")?),
        ("HbyUQHD", alpha) => {
            let speed = given("UQHD")? * ALPHA / alpha.map_or(ALPHA, |(alpha, _)| alpha);
            (rule("convective").with("speed", number(speed, origin)).node(), None)
        }
        (_, alpha) => {
            if let Some((_, origin)) = alpha.filter(|(alpha, _)| *alpha != ALPHA) {
                folder.note(format!("{origin}unused, since the viscous τ takes {ALPHA}"));
            }
            (rule("viscous").node(), None)
        }
    })
}

/// The key `pressure_reference`, unless a boundary sets the level.
pub(super) fn reference(
    folder: &Folder,
    settings: &Dictionary,
    boundaries: &Node,
) -> Result<Option<Node>> {
    if sets_pressure(boundaries)? {
        return Ok(None);
    }
    let (at, origin) = if let Some(cell) = settings.get("pRefCell") {
        let centre = folder.mesh.geometry.cell_centre.get(cell.index()?);
        let remedy = format!("give a number below {}", folder.poly.cells);
        (*centre.ok_or_else(|| cell.origin.error("there is no such cell", remedy))?, &cell.origin)
    } else if let Some(point) = settings.get("pRefPoint") {
        (folder.frame.position(point.vector()?), &point.origin)
    } else {
        return Ok(None);
    };
    let at = vector(&at.0[..folder.mesh.dim], origin);
    Ok(Map::new(origin)
        .with("at", at)
        .with("value", settings.optional("pRefValue", copied)?)
        .filled())
}
