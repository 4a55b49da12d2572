//! Says in plain words why a text is not YAML.

use super::tree::{COLON_AND_SPACE, is_run_together};
use crate::error::{Error, Origin, Result};
use std::collections::HashSet;

pub(super) const MOST_DEPTH: usize = 64;

/// Refuses what the parser would report without a line, take very long over, or get wrong.
pub(super) fn screen(text: &str, origin: &Origin) -> Result<()> {
    let mut depth = 0_usize;
    let mut anchors = HashSet::new();
    for (index, line) in text.lines().enumerate() {
        let here = || on_line(origin, index + 1);
        if let Some(unseen) = line.chars().find(|&c| is_forbidden(c)) {
            let problem = format!("the line holds the control character U+{:04X}", unseen as u32);
            return Err(here().error(problem, "delete it, or type the line again"));
        }
        let code = without_comment(line);
        if code.trim_start_matches(' ').starts_with(is_special_space) {
            let problem = "the line is indented with a special space, as pasted from a web page";
            return Err(here().error(problem, "indent with plain spaces"));
        }
        for character in code.chars() {
            match character {
                '[' | '{' if depth == MOST_DEPTH => return Err(too_deep(&here())),
                '[' | '{' => depth += 1,
                ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        // After an anchor is defined twice, the parser confuses the later ones.
        if let Some(anchor) = anchors_in(code).find(|&anchor| !anchors.insert(anchor)) {
            let problem = format!("the anchor `&{anchor}` is defined twice");
            return Err(here().error(problem, "give each anchor a name of its own"));
        }
    }
    Ok(())
}

pub(super) fn too_deep(origin: &Origin) -> Error {
    Origin { key: String::new(), ..origin.clone() }.error(
        format!("lists and maps are nested more than {MOST_DEPTH} deep"),
        "close each bracket, and let no anchor contain its own alias",
    )
}

pub(super) fn explain(error: &serde_yaml::Error, text: &str, origin: &Origin) -> Error {
    let message = error.to_string();
    let says = |phrase| message.contains(phrase);
    let code = |line: usize| text.lines().nth(line.saturating_sub(1)).map_or("", without_comment);
    let mut line = error.location().map_or(1, |place| place.line());
    // The parser's message ends with the line where the unfinished construct began.
    let began = message.rsplit_once(" at line ").and_then(|(_, rest)| rest.split_once(' '));
    let began = began.and_then(|(number, _)| number.parse().ok()).unwrap_or(line);
    let above = (1..line).rev().find(|&above| !code(above).trim().is_empty()).unwrap_or(line);

    let (problem, remedy) = if code(line).trim_start_matches(' ').starts_with('\t') {
        ("the line is indented with a tab", "indent with spaces")
    } else if says("more than one document") {
        let mut lines =
            text.lines().zip(1..).filter(|(l, _)| !without_comment(l).trim().is_empty());
        lines.next();
        line = lines.find(|(l, _)| l.starts_with("---")).map_or(line, |(_, number)| number);
        ("a second YAML document starts here", "remove the `---`, and keep one case in a file")
    } else if says("unknown anchor") || says("scanning an alias") {
        let remedy = "define `&name` above its `*name`; put a value that starts with `*` in quotes";
        ("this alias names no anchor", remedy)
    } else if says("repetition limit") {
        ("aliases are repeated too often", "use fewer aliases")
    } else if says("unknown escape") || says("hexdecimal") {
        ("a backslash in double quotes starts an escape", "write paths with `/`")
    } else if says("quoted scalar") {
        line = began;
        ("a quote is not closed", "add the closing quote")
    } else if says("flow sequence") || says("flow mapping") {
        line = began;
        let remedy = "close each [ or { and put a comma between its entries";
        ("a bracket is not closed, or a comma is missing", remedy)
    } else if says("simple key") {
        line = began;
        ("the line is not a key with a value", COLON_AND_SPACE)
    } else if says("mapping values are not allowed") && !has_key(code(above)) {
        line = above;
        ("the line is not a key with a value", COLON_AND_SPACE)
    } else if says("mapping values are not allowed") && code(line).matches(": ").count() > 1 {
        let remedy = "put a map in { } or on lines of its own, and text with a colon in quotes";
        ("the line has a second colon", remedy)
    } else if says("mapping values are not allowed") || says("while parsing a block") {
        let remedy =
            "indent the keys of one map alike, and end the line after a closing bracket or quote";
        ("the line does not fit with those above it", remedy)
    } else {
        let cause = message.split(" at line ").next().unwrap_or("");
        let remedy = "check the line's brackets and colons; put text with special signs in quotes";
        return on_line(origin, line).error(format!("this is not valid YAML: {cause}"), remedy);
    };
    if code(line).contains(is_special_space) {
        let problem = format!("{problem}, and holds a special space, as pasted from a web page");
        return on_line(origin, line).error(problem, "type it again, with plain spaces");
    }
    on_line(origin, line).error(problem, remedy)
}

fn is_special_space(c: char) -> bool {
    c.is_whitespace() && !c.is_ascii()
}

/// Text that comes from no file has no lines.
fn on_line(origin: &Origin, line: usize) -> Origin {
    Origin { line: origin.line.and(Some(line)), ..origin.clone() }
}

fn is_forbidden(c: char) -> bool {
    c.is_control() && c != '\t' || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

fn without_comment(line: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| at == 0 || line[..at].ends_with([' ', '\t']);
    &line[..line.match_indices('#').find(starts_comment).map_or(line.len(), |(at, _)| at)]
}

fn has_key(code: &str) -> bool {
    code.contains(": ") || code.trim_end().ends_with(':') || !is_run_together(code.trim())
}

fn anchors_in(code: &str) -> impl Iterator<Item = &str> {
    let ends_name = |c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-';
    code.match_indices('&').filter_map(move |(at, _)| {
        let before = code[..at].trim_end();
        let name = code[at + 1..].split(ends_name).next().filter(|name| !name.is_empty())?;
        (before.is_empty() || before.ends_with([':', '-', '[', '{', ','])).then_some(name)
    })
}
