//! Changes a case before it is read, as `--set NAME=VALUE` asks.

use super::tree::{Content, Entries, Node, subkey};
use super::yaml;
use super::yaml_faults::{MOST_DEPTH, too_deep};
use crate::error::{Origin, Result};

const VARIABLES: [&str; 2] = ["parameters", "inputs"];

/// `name` is a parameter, an input or a dotted key. The value `null` removes a key.
pub(super) fn apply(root: &mut Node, name: &str, value: &str, sections: &[&str]) -> Result<()> {
    let blame = Origin::file(format!("--set {name}"));
    let names_in = |section| {
        let entries = root.get(section).and_then(|node| node.entries("").ok());
        entries.into_iter().flatten().map(|(name, _)| name.as_str())
    };
    let mut key = name.replace('[', ".").replace(']', "");
    if let Some(section) = VARIABLES.iter().find(|s| names_in(s).any(|known| known == name)) {
        key = format!("{section}.{name}");
    } else if !key.contains('.') && !sections.contains(&name) {
        let known = VARIABLES.iter().flat_map(|s| names_in(s)).chain(sections.iter().copied());
        return Err(blame.unknown("parameter", name, known));
    }
    if key.split('.').count() > MOST_DEPTH {
        return Err(too_deep(&blame));
    }
    if let Some((zone, _)) = key.strip_prefix("zones.").and_then(|rest| rest.split_once('.'))
        && !names_in("zones").any(|known| known == zone)
    {
        return Err(blame.unknown("zone", zone, names_in("zones")));
    }
    let origin = Origin { key: key.clone(), ..blame.clone() };
    if value.trim().is_empty() {
        return Err(origin.error("the value is missing", "give one, or `null` to remove the key"));
    }
    let value = yaml::parse(value, &origin)?;
    if let Some((section, rest)) = key.split_once('.').filter(|(s, _)| VARIABLES.contains(s)) {
        let variable = rest.split('.').next().unwrap_or(rest);
        let Some(old) = root.get(section).and_then(|all| all.get(variable)) else {
            return Err(blame.unknown(section.trim_end_matches('s'), variable, names_in(section)));
        };
        if variable == rest && old.is_map() && matches!(value.content, Content::Text(_)) {
            key.push_str(".value");
        }
    }
    set(root, &key, value, &blame)
}

fn set(node: &mut Node, key: &str, value: Node, blame: &Origin) -> Result<()> {
    let here = Origin { key: node.origin.key.clone(), ..blame.clone() };
    let removes = matches!(value.content, Content::Empty);
    let (first, rest) =
        key.split_once('.').map_or((key, None), |(first, rest)| (first, Some(rest)));
    match &mut node.content {
        Content::Empty => {
            node.content = Content::Map(Entries::new());
            set(node, key, value, blame)
        }
        Content::Text(_) | Content::Loaded(_) => {
            Err(here.error(format!("this is one value, with no `{first}` in it"), "set it whole"))
        }
        Content::List(items) => {
            let Some(index) = first.parse().ok().filter(|&index: &usize| index < items.len())
            else {
                let problem = format!("this list of {} has no entry `{first}`", items.len());
                return Err(here.error(problem, "count its entries from 0, or set it whole"));
            };
            match rest {
                Some(rest) => return set(&mut items[index], rest, value, blame),
                None if removes => drop(items.remove(index)),
                None => items[index] = value,
            }
            Ok(())
        }
        Content::Map(entries) => {
            // The name of a patch or a probe may itself hold dots.
            let ends = key.match_indices('.').map(|(end, _)| end).chain([key.len()]);
            let name = ends.map(|end| &key[..end]).rfind(|name| entries.contains_key(*name));
            if removes && name.is_none() {
                return Err(here.unknown("key", first, entries.keys()));
            }
            let name = name.unwrap_or(first);
            match key[name.len()..].strip_prefix('.') {
                Some(rest) => {
                    let origin = Origin { key: subkey(&here.key, name), ..here };
                    let empty = Node { content: Content::Empty, origin };
                    return set(
                        entries.entry(name.to_owned()).or_insert(empty),
                        rest,
                        value,
                        blame,
                    );
                }
                None if removes => entries.shift_remove(name),
                None => entries.insert(name.to_owned(), value),
            };
            Ok(())
        }
    }
}
