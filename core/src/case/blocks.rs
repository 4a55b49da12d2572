//! Zones with `model: fmu`, and the probes and signals that name them. They have no mesh, so
//! they are taken out of the case before the rest is read.

use super::couplings::Scheme;
use super::names;
use super::read::{Json, Key, Named, Read, Section, check_keys, choice_schema, section};
use super::scope::Scope;
use super::tree::{Content, Entries, Node};
use crate::block::{BlockCase, BlockParameter};
use crate::error::{Located, Result};
use serde_json::json;
use std::path::PathBuf;

const MODEL: &str = "fmu";

/// Variables are named `ZONE.variable`, and looked up once the blocks are open.
#[derive(Clone, Debug, Default)]
pub(crate) struct BlocksCase {
    pub zones: Vec<BlockCase>,
    /// Each probe's name and variable.
    pub probes: Vec<(String, Located<String>)>,
    /// Each signal's target and source.
    pub signals: Vec<(String, Located<String>)>,
}

section! {
    struct BlockKeys {
        /// An FMI 2.0 co-simulation FMU.
        file: Located<PathBuf>,
        /// Start values for the FMU's own parameters and inputs, by their names there.
        parameters: Named<StartValue>,
        /// Whether each window is repeated until the FMU's inputs agree with it; by default only if need be.
        scheme: Option<Located<Scheme>>,
    }
}

section! {
    struct BlockProbeKeys {
        /// A zone with `model: fmu`.
        zone: String,
        /// One of its variables.
        field: Located<String>,
    }
}

/// Only the FMU knows whether it takes a number or text.
struct StartValue(String, Option<f64>);

impl Read for StartValue {
    fn read(node: &Node, scope: &Scope) -> Result<Self> {
        Ok(Self(String::read(node, scope)?, f64::read(node, scope).ok()))
    }

    fn schema() -> Json {
        json!({"type": ["string", "number", "boolean"]})
    }
}

pub(super) fn take(root: &mut Node, scope: &Scope) -> Result<BlocksCase> {
    let zones = remove(root, "zones", |_, zone| word(zone.get("model")) == Some(MODEL));
    let zones = zones.iter().map(|(name, node)| {
        check_keys(node, &BlockKeys::keys(), Some("model"))?;
        let value = BlockKeys::read_keys(node, scope)?;
        Ok((name.clone(), Located { value, origin: node.origin.clone() }))
    });
    let zones = Named(zones.collect::<Result<_>>()?);
    names::check_zones(&zones)?;
    let zones: Vec<_> = zones.0.into_iter().map(|(name, keys)| zone(name, keys.value)).collect();
    let is_block = |name: &str| zones.iter().any(|zone| zone.name == name);

    let probes = remove(root, "probes", |_, probe| word(probe.get("zone")).is_some_and(is_block));
    let probes = probes.iter().map(|(name, node)| {
        let BlockProbeKeys { zone, field } = Read::read(node, scope)?;
        Ok((name.clone(), Located { value: format!("{zone}.{}", field.value), ..field }))
    });
    let probes = Named(probes.collect::<Result<_>>()?);
    names::check_probes(&probes)?;

    let concerns_a_block = |name: &str| {
        name.split_once('.').is_some_and(|(zone, _)| is_block(zone))
            || probes.0.iter().any(|(probe, _)| probe == name)
    };
    let signals = remove(root, "signals", |target, source| {
        concerns_a_block(target) || word(Some(source)).is_some_and(concerns_a_block)
    });
    let signals = signals.into_iter().map(|(target, node)| Ok((target, Read::read(&node, scope)?)));
    Ok(BlocksCase { signals: signals.collect::<Result<_>>()?, zones, probes: probes.0 })
}

pub(super) fn extend_schema(schema: &mut Json) {
    let mut allow = |section: &str, form: Json| {
        let entry = &mut schema["properties"][section]["additionalProperties"];
        match entry.get_mut("anyOf").and_then(Json::as_array_mut) {
            Some(forms) => forms.push(form),
            None => *entry = json!({"anyOf": [entry.take(), form]}),
        }
    };
    let description = "Someone else's FMU, wired by `signals`.";
    let keys: Vec<Key> = BlockKeys::keys();
    allow("zones", choice_schema("model", [(MODEL, description, keys)])["anyOf"][0].take());
    allow("probes", BlockProbeKeys::schema());
}

fn zone(name: String, BlockKeys { file, parameters, scheme }: BlockKeys) -> BlockCase {
    let parameter = |(name, Located { value: StartValue(text, number), origin })| BlockParameter {
        name,
        text,
        number,
        origin,
    };
    let parameters = parameters.0.into_iter().map(parameter).collect();
    let is_iterated = scheme
        .map(|Located { value, origin }| Located { value: value == Scheme::Implicit, origin });
    BlockCase { name, file: file.value, origin: file.origin, parameters, is_iterated }
}

fn word(node: Option<&Node>) -> Option<&str> {
    node?.text("").ok()
}

/// Takes the chosen entries out of one of the case's maps.
fn remove(root: &mut Node, section: &str, chosen: impl Fn(&str, &Node) -> bool) -> Entries {
    let Content::Map(sections) = &mut root.content else { return Entries::new() };
    match sections.get_mut(section).map(|node| &mut node.content) {
        Some(Content::Map(entries)) => {
            entries.extract_if(.., |name, node| chosen(name, node)).collect()
        }
        _ => Entries::new(),
    }
}
