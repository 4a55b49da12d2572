//! The manual's YAML: whole cases start, and parts of cases fit the schema.

use super::{blocks, is_whole_case, pages, schema};
use crate::support::Case;
use serde_json::Value;

/// Whether every key and every word is one that may stand there.
fn fits(value: &Value, schema: &Value) -> bool {
    if let Some(forms) = schema["anyOf"].as_array() {
        return forms.iter().any(|form| fits(value, form));
    }
    let within =
        |key: &str| schema["properties"].get(key).unwrap_or(&schema["additionalProperties"]);
    match value {
        _ if !schema.is_object() => false,
        _ if schema["$ref"].is_string() => true,
        Value::Object(map) => map.iter().all(|(key, value)| fits(value, within(key))),
        Value::Array(items) => items.iter().all(|item| fits(item, &schema["items"])),
        _ if !schema["const"].is_null() => *value == schema["const"],
        _ => match schema["enum"].as_array() {
            Some(words) => words.contains(value),
            None => {
                !["object", "array"].iter().any(|kind| schema["type"].to_string().contains(kind))
            }
        },
    }
}

/// As a case, as its `zones`, or as one zone.
fn fits_somewhere(yaml: &str, schema: &Value) -> bool {
    let (value, zones) = (serde_yaml::from_str(yaml).expect(yaml), &schema["properties"]["zones"]);
    [schema, zones, &zones["additionalProperties"]].iter().any(|schema| fits(&value, schema))
}

#[test]
fn every_snippet_is_a_case_or_part_of_one() {
    let (schema, mut whole_cases) = (schema(), 0);
    for wrong in ["mesh: {box: {cell: [2]}}", "boundaries: {xmin: wal}", "time: 3"] {
        assert!(!fits_somewhere(wrong, &schema), "{wrong}");
    }
    for (page, text) in pages() {
        for (_, yaml) in blocks(&text).filter(|(language, _)| *language == "yaml") {
            assert!(fits_somewhere(yaml, &schema), "{}:\n{yaml}", page.display());
            if is_whole_case(yaml) {
                Case::yaml(yaml).set("time.end", 1e-6).run();
                whole_cases += 1;
            }
        }
    }
    assert!(whole_cases > 0);
}
