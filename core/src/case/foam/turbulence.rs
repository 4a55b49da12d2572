//! `turbulenceProperties`, and the fields of a Reynolds-averaged model.

use super::conditions::{fixed, kind, unsupported};
use super::fields::{Field, Side};
use super::folder::Folder;
use super::nodes::{Map, copied, number, text};
use crate::case::tree::Node;
use crate::error::{Origin, Result};
use crate::foam::{Dictionary, Entry};

const MODELS: [&str; 3] = ["kEpsilon", "buoyantKEpsilon", "kOmegaSST"];
const FRICTION_LAWS: [&str; 4] =
    ["nutkWallFunction", "nutUWallFunction", "nutUSpaldingWallFunction", "nutLowReWallFunction"];
/// OpenFOAM's turbulent Prandtl numbers for a gas: within it, and in its wall functions.
const PRANDTL: f64 = 1.0;
const WALL_PRANDTL: f64 = 0.85;
/// Its law of the wall is ln(E y⁺)/κ.
const E: f64 = 9.8;
const KAPPA: f64 = 0.41;

pub(super) struct Model {
    name: String,
    origin: Origin,
    prandtl: Option<Node>,
}

/// None for laminar flow.
pub(super) fn model(folder: &Folder) -> Result<Option<Model>> {
    let Some(file) = folder.optional("constant/turbulenceProperties")? else { return Ok(None) };
    if file.require("simulationType")?.choice(&["laminar", "RAS"])? == "laminar" {
        let laminar = file.get("laminar").and_then(Entry::inner);
        let model = laminar.and_then(|laminar| laminar.any(&["laminarModel", "model"]));
        return model.map(|model| model.choice(&["Stokes"])).transpose().map(|_| None);
    }
    let settings = file.section("RAS")?;
    let entry = settings.any(&["RASModel", "model"]).ok_or_else(|| settings.missing("RASModel"))?;
    let name = entry.choice(&MODELS)?;
    if let Some(switch) = settings.get("turbulence")
        && !switch.switch()?
    {
        let remedy = "turn it on, or give `simulationType laminar`";
        return Err(switch.origin.error("frozen turbulence is not supported", remedy));
    }
    let own = settings.optional(&format!("{name}Coeffs"), Entry::dictionary)?.unwrap_or(settings);
    let is_coefficient = |(key, entry): &(&str, &Entry)| *key != "Prt" && entry.number().is_ok();
    if let Some((_, entry)) = own.entries().find(is_coefficient) {
        return Err(entry.origin.error("the model's coefficients are fixed", "remove this entry"));
    }
    let prandtl = own.optional("Prt", copied)?;
    Ok(Some(Model { name: name.to_owned(), origin: entry.origin.clone(), prandtl }))
}

/// The zone's `turbulence`. A Boussinesq liquid brings its own turbulent Prandtl number.
pub(super) fn keys(
    folder: &Folder,
    boundaries: &Node,
    own_prandtl: Option<Node>,
) -> Result<Option<Node>> {
    let Some(Model { name, origin, prandtl }) = model(folder)? else { return Ok(None) };
    let (model, decay, units) = match name.as_str() {
        "kOmegaSST" => ("k-omega-sst", "omega", [0.0, 0.0, -1.0, 0.0]),
        _ => ("k-epsilon", "epsilon", [0.0, 2.0, -3.0, 0.0]),
    };
    let fields = [
        ("k", folder.field("k", 1, [0.0, 2.0, -2.0, 0.0])?),
        (decay, folder.field(decay, 1, units)?),
    ];
    let (friction, conduction) = (folder.field_file("nut")?, folder.field_file("alphat")?);
    let (mut initial, mut inflows, mut walls) = (Map::new(&origin), Map::new(&origin), None);
    for (key, field) in &fields {
        initial = initial.with(key, folder.initial(field)?);
    }
    for side in folder.sides() {
        let Some(boundary) = boundaries.get(&side.patch.name) else { continue };
        match boundary.get("type").map_or(Ok(""), |kind| kind.text(""))? {
            "wall" => {
                let condition = friction.condition(side.patch)?;
                for (key, usual) in [("kappa", KAPPA), ("E", E), ("Cmu", 0.09)] {
                    if let Some(entry) = condition.get(key)
                        && entry.number()? != usual
                    {
                        return Err(entry
                            .origin
                            .error("this coefficient is fixed", format!("make it {usual}")));
                    }
                }
                let law = condition.require("type")?;
                if law.choice(&FRICTION_LAWS)? != FRICTION_LAWS[0] && walls.is_none() {
                    folder.note(format!("{}the wall function by k stands in for it", law.origin));
                }
                let own = heat_law(conduction.condition(side.patch)?)?;
                if *walls.get_or_insert(own) != own {
                    let origin = &conduction.condition(side.patch)?.origin;
                    return Err(origin.error("the walls differ in this", "give all walls the same"));
                }
            }
            "slip" => {}
            _ => {
                let mut state = Map::new(&side.patch.origin);
                for (key, field) in &fields {
                    state = state.and(entering(&side, key, field)?);
                }
                inflows = inflows.with(&side.patch.name, state.filled());
            }
        }
    }
    let keys = Map::new(&origin)
        .with("model", text(model, &origin))
        .with("prandtl", own_prandtl.or(prandtl).unwrap_or(number(PRANDTL, &origin)))
        .with("buoyancy", text((name == MODELS[1]).to_string(), &origin))
        .with("wall_constant", number(E.ln() / KAPPA, &origin))
        .with("wall_heat", walls.map(|(law, _)| text(law, &origin)))
        .with("wall_prandtl", walls.map(|(_, prandtl)| number(prandtl, &origin)))
        .with("initial", initial.node())
        .with("inflow", inflows.filled());
    Ok(Some(keys.node()))
}

/// A wall's `wall_heat` and `wall_prandtl`.
fn heat_law(condition: &Dictionary) -> Result<(&'static str, f64)> {
    let laws = [
        "compressible::alphatWallFunction",
        "compressible::alphatJayatillekeWallFunction",
        "alphatJayatillekeWallFunction",
    ];
    let is_analogy = condition.require("type")?.choice(&laws)? == laws[0];
    let prandtl = condition.optional("Prt", Entry::positive)?.unwrap_or(WALL_PRANDTL);
    Ok((if is_analogy { "analogy" } else { "jayatilleke" }, prandtl))
}

/// What one field's condition says of the fluid that enters.
fn entering(side: &Side, key: &str, field: &Field) -> Result<Map> {
    let condition = field.file.condition(side.patch)?;
    let state = Map::new(&condition.origin);
    Ok(match kind(condition)? {
        "zeroGradient" => state,
        "inletOutlet" => state.with(key, side.value(condition, "inletValue", 1)?),
        "turbulentIntensityKineticEnergyInlet" => {
            state.with("intensity", copied(condition.require("intensity")?)?)
        }
        "turbulentMixingLengthDissipationRateInlet" | "turbulentMixingLengthFrequencyInlet" => {
            state.with("length", copied(condition.require("mixingLength")?)?)
        }
        _ => {
            let others = "zeroGradient, inletOutlet, turbulentIntensityKineticEnergyInlet, \
                          turbulentMixingLengthDissipationRateInlet, turbulentMixingLengthFrequencyInlet";
            let value = fixed(side, condition, 1)?.ok_or_else(|| unsupported(condition, others))?;
            state.with(key, side.in_time(value, 1, &condition.origin)?)
        }
    })
}
