//! solidDisplacementFoam, on the model `cabaret-solid`, or on `elastic` if it has no inertia.

use super::Physics;
use super::conditions::{fixed, is_zero, kind, unsupported};
use super::control::Stepping;
use super::fields::{Field, Side};
use super::folder::Folder;
use super::nodes::{Map, number, text};
use crate::error::{Origin, Result};
use crate::foam::{Dictionary, Entry};

pub(super) fn solid_displacement_foam(folder: &Folder) -> Result<Physics> {
    let properties = folder.settings(&[
        "constant/mechanicalProperties",
        "constant/thermophysicalProperties",
        "constant/physicalProperties",
    ])?;
    let thermal = folder.optional("constant/thermalProperties")?;
    if let Some(entry) = thermal.as_ref().unwrap_or(&properties).get("thermalStress")
        && entry.switch()?
    {
        return Err(entry.origin.error("thermal stress is not supported", "turn it off"));
    }
    let (density, mut young) = (uniform(&properties, "rho")?, uniform(&properties, "E")?);
    let mut poisson = uniform(&properties, "nu")?;
    if properties.optional("planeStress", Entry::switch)? == Some(true) {
        // The material whose plane strain is this one's plane stress.
        let nu = poisson.0;
        (young.0, poisson.0) = (young.0 * (1.0 + 2.0 * nu) / (1.0 + nu).powi(2), nu / (1.0 + nu));
        folder.note(
            "plane stress runs as the equal plane strain, so disregard the stress zz".to_owned(),
        );
    }
    let material = [("density", density), ("young", young), ("poisson", poisson)]
        .into_iter()
        .fold(Map::new(&properties.origin), |map, (key, (value, at))| {
            map.with(key, number(value, at))
        });

    let displacement = folder.field("D", 3, [0.0, 1.0, 0.0, 0.0])?;
    let [schemes, _] = folder.numerics()?;
    let inertia = schemes.optional("d2dt2Schemes", Entry::dictionary)?;
    let inertia = inertia.and_then(|all| all.any(&["d2dt2(D)", "default"]));
    let is_static = inertia.is_some_and(|scheme| scheme.items().eat("steadyState"));
    if displacement.cells.values.iter().any(|&x| x != 0.0) {
        let problem = "a solid that starts displaced is not supported";
        return Err(displacement.origin.error(problem, "start from `uniform (0 0 0)`"));
    }
    let zone = Map::new(&properties.origin)
        .with("material", material.node())
        .with("boundaries", folder.boundaries("roller", |side| boundary(side, &displacement))?);
    let (model, zone, stepping) = if is_static {
        let numerics =
            Map::new(&properties.origin).with("strain", text("small", &properties.origin));
        ("elastic", zone.with("numerics", numerics.node()), Stepping::Static)
    } else {
        ("cabaret-solid", zone, Stepping::Own)
    };
    Ok(Physics { name: "solid", model, zone, gravity: None, stepping })
}

/// A property as a number, or as `{ type uniform; value 7854; }`.
fn uniform<'a>(properties: &'a Dictionary, key: &str) -> Result<(f64, &'a Origin)> {
    let mut entry = properties.require(key)?;
    if let Some(inner) = entry.inner() {
        inner.require("type")?.choice(&["uniform"])?;
        entry = inner.require("value")?;
    }
    Ok((entry.number()?, &entry.origin))
}

fn boundary(side: &Side, displacement: &Field) -> Result<Map> {
    let condition = displacement.file.condition(side.patch)?;
    let (origin, others) = (&condition.origin, "tractionDisplacement, slip");
    let unless_zero = |key, width| {
        let load = side.function(condition, key, width)?;
        (!is_zero(&load)).then(|| side.in_time(load, width, origin)).transpose()
    };
    Ok(match kind(condition)? {
        "slip" | "symmetry" | "symmetryPlane" => Map::typed("roller", origin),
        "tractionDisplacement" => {
            match (unless_zero("traction", 3)?, unless_zero("pressure", 1)?) {
                (None, None) => Map::typed("free", origin),
                (traction, pressure) => {
                    Map::typed("load", origin).with("traction", traction).with("pressure", pressure)
                }
            }
        }
        _ => match fixed(side, condition, 3)?.ok_or_else(|| unsupported(condition, others))? {
            value if is_zero(&value) => Map::typed("clamped", origin),
            value => {
                Map::typed("moved", origin).with("displacement", side.in_time(value, 3, origin)?)
            }
        },
    })
}
