//! Writes `docs/case-reference.md` from the schema, and checks that it is current.

use super::schema;
use crate::support::root;
use serde_json::Value;
use std::collections::{HashMap, VecDeque};
use std::{env, fs};

const RENEW: &str = "RENEW=1 cargo test --test product manual::reference";
/// A map with more keys than this, at any depth, gets a heading of its own.
const MOST_NESTED_KEYS: usize = 14;

#[test]
fn the_case_reference_is_current() {
    let (path, page) = (root().join("docs/case-reference.md"), Page::write(&schema()));
    assert!(page.contains("| `material.sound_speed` | number > 0, required |"));
    if env::var_os("RENEW").is_some() {
        fs::write(&path, &page).unwrap();
    }
    let written = fs::read_to_string(&path).unwrap().replace('\r', "");
    assert!(written == page, "the keys or their comments have changed; run `{RENEW}`");
}

#[derive(Default)]
struct Page<'a> {
    text: String,
    /// The headings still to write, each with its description and its maps.
    waiting: VecDeque<(String, &'a str, Vec<&'a Value>)>,
    /// The keys that have been given one.
    headings: Vec<String>,
    /// The link to each set of maps that has been given a place.
    placed: HashMap<String, String>,
}

impl<'a> Page<'a> {
    fn write(schema: &'a Value) -> String {
        let text = format!(
            "# Case reference\n\n\
             Every key of a [case file](case-file.md). A *number* may be an expression in the parameters. A *value* may\n\
             also [vary in space and time](#values), and a *vector* is a value for each axis.\n\n\
             This page is generated from the schema by `{RENEW}`.\n"
        );
        let mut page = Self { text, ..Self::default() };
        page.table(schema, "", "", &mut HashMap::new());
        let values = "A value or a vector is written as expressions, or as one of these maps.";
        page.waiting.push_back(("values".into(), values, maps(&schema["definitions"]["scalar"])));
        while let Some((heading, description, maps)) = page.waiting.pop_front() {
            let later = std::mem::take(&mut page.waiting);
            page.text += &format!("\n## {heading}\n\n{description}\n");
            let mut earlier = HashMap::new();
            for map in maps {
                let tag = keys(map).find(|(_, key)| key["const"].is_string());
                let (mut place, mut word) = (heading.clone(), "");
                if let Some((name, key)) = tag {
                    word = key["const"].as_str().unwrap();
                    place = format!("{name}: {word}");
                    page.text += &format!("\n### {place}\n\n{}\n", description_of(key));
                }
                page.table(map, &place, word, &mut earlier);
            }
            page.waiting.extend(later);
        }
        page.text
    }

    /// The keys of a map. Those that an `earlier` choice has too are only named.
    fn table(
        &mut self,
        map: &'a Value,
        place: &str,
        word: &'a str,
        earlier: &mut HashMap<String, &'a str>,
    ) {
        let (mut rows, mut shared) = (String::new(), Vec::<(&str, Vec<String>)>::new());
        for (name, key) in keys(map).filter(|(_, key)| !key["const"].is_string()) {
            let first = *earlier.entry(format!("{name}{key}")).or_insert(word);
            if first == word {
                rows += &self.rows(map, name, "", place, word);
            } else if let Some((_, names)) = shared.iter_mut().find(|(known, _)| *known == first) {
                names.push(format!("`{name}`"));
            } else {
                shared.push((first, vec![format!("`{name}`")]));
            }
        }
        for (first, names) in shared {
            self.text += &format!("\nAs for `{first}`: {}.\n", names.join(", "));
        }
        if !rows.is_empty() {
            self.text += &format!("\n| key | takes | is |\n| --- | --- | --- |\n{rows}");
        }
    }

    /// A key's row, and those of the keys within it unless they stand elsewhere.
    fn rows(&mut self, map: &'a Value, name: &str, path: &str, place: &str, word: &str) -> String {
        let (key, path) = (&map["properties"][name], format!("{path}{name}"));
        let (inner, mut takes, mut nested) = (maps(key), takes(key), String::new());
        let identity: String = inner.iter().map(|map| map["properties"].to_string()).collect();
        let is_large = place.is_empty() || inner.len() > 1 || count(&inner) > MOST_NESTED_KEYS;
        if let Some(link) = self.placed.get(&identity) {
            takes = takes.replacen("map", &format!("map as {link}"), 1);
        } else if !inner.is_empty() && is_large {
            let owner = if word.is_empty() { place } else { word };
            let is_taken = self.headings.contains(&path);
            let heading = if is_taken { format!("{path} of {owner}") } else { path.clone() };
            self.headings.push(path.clone());
            takes = takes.replacen("map", &link("map", &heading), 1);
            self.placed.insert(identity, link(&heading, &heading));
            self.waiting.push_back((heading, description_of(key), inner));
        } else if let [only] = inner[..] {
            self.placed.insert(identity, link(&format!("`{path}`"), place));
            let within = if key["additionalProperties"].is_object() { ".NAME." } else { "." };
            for (name, _) in keys(only) {
                nested += &self.rows(only, name, &format!("{path}{within}"), place, word);
            }
        }
        if map["required"].as_array().is_some_and(|names| names.iter().any(|known| known == name)) {
            takes += ", required";
        }
        format!("| `{path}` | {takes} | {} |\n{nested}", description_of(key).replace('|', "\\|"))
    }
}

fn link(text: &str, heading: &str) -> String {
    format!("[{text}](#{})", heading.replace([':', '.'], "").replace(' ', "-"))
}

fn description_of(key: &Value) -> &str {
    key["description"].as_str().unwrap_or_default()
}

fn keys(map: &Value) -> impl Iterator<Item = (&String, &Value)> {
    map["properties"].as_object().into_iter().flatten()
}

fn count(maps: &[&Value]) -> usize {
    maps.iter().flat_map(|map| keys(map)).map(|(_, key)| 1 + count(&self::maps(key))).sum()
}

/// The maps with fixed keys that may stand here: alone, in a list or under names.
fn maps(schema: &Value) -> Vec<&Value> {
    if schema["properties"].is_object() {
        return vec![schema];
    }
    let forms = schema["anyOf"].as_array().into_iter().flatten();
    let parts = forms.chain([&schema["items"], &schema["additionalProperties"]]);
    distinct(parts.filter(|part| part.is_object()).flat_map(maps))
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut found, item| {
        if !found.contains(&item) {
            found.push(item);
        }
        found
    })
}

fn takes(schema: &Value) -> String {
    let literal = |word: &Value| format!("`{}`", word.to_string().trim_matches('"'));
    if let Some(forms) = schema["anyOf"].as_array() {
        if let [one, list] = &forms[..]
            && list["items"] == *one
        {
            return format!("{}, or a list", takes(one));
        }
        // A bare word stands for a map with no other keys, and is listed with it.
        let forms =
            forms.iter().filter(|form| !form["const"].is_string() || maps(schema).is_empty());
        return distinct(forms.map(takes)).join(" or ");
    }
    if let Some(words) = schema["enum"].as_array() {
        return words.iter().map(literal).collect::<Vec<_>>().join(", ");
    }
    if let Some(definition) = schema["$ref"].as_str() {
        return if definition.ends_with("scalar") { "value" } else { "vector" }.into();
    }
    let bounds =
        [("exclusiveMinimum", ">"), ("minimum", "≥"), ("exclusiveMaximum", "<"), ("maximum", "≤")];
    let bounds =
        bounds.iter().filter_map(|(key, sign)| Some(format!(" {sign} {}", schema.get(key)?)));
    let bounds = bounds.collect::<Vec<_>>().join(" and");
    match schema["type"][0].as_str().or(schema["type"].as_str()) {
        _ if !schema["const"].is_null() => literal(&schema["const"]),
        _ if schema["type"] == "string" => "path".into(),
        Some("object") if schema["properties"].is_object() => "map".into(),
        Some("object") => format!("by name: {}", takes(&schema["additionalProperties"])),
        Some("array") => format!("list: {}", takes(&schema["items"])),
        Some("number") => format!("number{bounds}"),
        Some("integer") => format!("whole number{bounds}"),
        Some("boolean") => "`true`, `false`".into(),
        _ => "text".into(),
    }
}
