//! Turns YAML into a tree whose every node has its line.
//!
//! `serde_yaml` gives no positions, but it lends scalars straight from the text when asked for
//! strings, and their addresses give the lines. So a first pass learns which nodes are scalars,
//! and a second asks for those as strings.

use super::tree::{Content, Entries, Node, subkey};
use super::yaml_faults::{self, MOST_DEPTH};
use crate::error::{Error, Origin, Result};
use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor};
use std::fmt;

/// With every alias written out.
const MOST_NODES: usize = 500_000;
const MOST_EXPANDED_BYTES: usize = 64 << 20;

/// The root gets `origin`. Its parts get lines of their own if it has one.
pub(super) fn parse(text: &str, origin: &Origin) -> Result<Node> {
    yaml_faults::screen(text, origin)?;
    let line_starts = text.match_indices('\n').map(|(end, _)| end + 1).collect();
    let mut reader = Reader { text, line_starts, ..Reader::default() };
    reader.pass(origin)?;
    reader.pass(origin)
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    /// Of the second line and those after it.
    line_starts: Vec<usize>,
    /// Which nodes the first pass found to be text, in the order of reading.
    is_text: Vec<bool>,
    nodes: usize,
    bytes: usize,
    /// The line of the last scalar, which serves a node that shows none of its own.
    line: Option<usize>,
    /// Kept here because serde can carry only its text.
    fault: Option<Error>,
}

impl Reader<'_> {
    fn pass(&mut self, origin: &Origin) -> Result<Node> {
        (self.nodes, self.bytes, self.line) = (0, 0, origin.line);
        let text = self.text;
        let seed = Seed { reader: self, origin: origin.clone(), depth: 0, role: Role::Value };
        let root = seed.deserialize(serde_yaml::Deserializer::from_str(text));
        root.map_err(|error| {
            self.fault.take().unwrap_or_else(|| yaml_faults::explain(&error, text, origin))
        })
    }

    fn refuse<E: de::Error>(&mut self, origin: &Origin, problem: &str, remedy: &str) -> E {
        self.fault = Some(origin.error(problem, remedy));
        E::custom(problem)
    }
}

struct Seed<'r, 'a> {
    reader: &'r mut Reader<'a>,
    origin: Origin,
    depth: usize,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Key,
    Value,
    /// Of a list. Having no key, it takes the line of its first part.
    Item,
    /// Under `<<`.
    Merged,
}

impl<'a> Seed<'_, 'a> {
    fn part(&mut self, key: String, role: Role) -> Seed<'_, 'a> {
        let origin = Origin { file: self.origin.file.clone(), line: self.reader.line, key };
        Seed { reader: self.reader, origin, depth: self.depth + 1, role }
    }

    fn refuse<E: de::Error>(self, problem: &str, remedy: &str) -> E {
        self.reader.refuse(&self.origin, problem, remedy)
    }

    fn finish<E>(self, content: Content) -> Result<Node, E> {
        Ok(Node { content, origin: self.origin })
    }

    fn take_line_of(&mut self, first_part: &Node) {
        if self.role == Role::Item || self.depth == 0 {
            self.origin.line = first_part.origin.line;
        }
    }
}

impl<'a> DeserializeSeed<'a> for Seed<'_, 'a> {
    type Value = Node;

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<Node, D::Error> {
        let index = self.reader.nodes;
        self.reader.nodes += 1;
        self.reader.bytes += self.origin.key.len() + self.origin.file.as_os_str().len();
        if index >= MOST_NODES || self.reader.bytes > MOST_EXPANDED_BYTES {
            let problem = format!(
                "with its aliases written out, the case exceeds {MOST_NODES} values or {} MiB",
                MOST_EXPANDED_BYTES >> 20
            );
            return Err(self.refuse(&problem, "use fewer aliases, and tables for long lists"));
        }
        if self.depth > MOST_DEPTH {
            self.reader.fault = Some(yaml_faults::too_deep(&self.origin));
            return Err(de::Error::custom("too deep"));
        }
        let Self { reader, origin, depth, role } = self;
        if index == reader.is_text.len() {
            reader.is_text.push(role == Role::Key);
        }
        let node = if reader.is_text[index] {
            deserializer.deserialize_str(Seed { reader, origin, depth, role })
        } else {
            deserializer.deserialize_any(Seed { reader, origin, depth, role })
        }?;
        reader.is_text[index] = matches!(node.content, Content::Text(_));
        Ok(node)
    }
}

/// Only the first pass meets these, and it needs no more than to know that they are scalars.
macro_rules! visit_as_text {
    ($($visit:ident $type:ty),*) => {$(
        fn $visit<E: de::Error>(self, _: $type) -> Result<Node, E> {
            self.visit_str("")
        }
    )*};
}

impl<'a> Visitor<'a> for Seed<'_, 'a> {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a key")
    }

    visit_as_text!(visit_bool bool, visit_i64 i64, visit_u64 u64, visit_f64 f64);
    visit_as_text!(visit_i128 i128, visit_u128 u128);

    fn visit_unit<E>(self) -> Result<Node, E> {
        self.finish(Content::Empty)
    }

    fn visit_none<E>(self) -> Result<Node, E> {
        self.finish(Content::Empty)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.reader.bytes += text.len();
        self.finish(Content::Text(text.to_owned()))
    }

    fn visit_borrowed_str<E: de::Error>(mut self, text: &'a str) -> Result<Node, E> {
        let start = text.as_ptr().addr().wrapping_sub(self.reader.text.as_ptr().addr());
        if self.origin.line.is_some() {
            self.reader.line = Some(1 + self.reader.line_starts.partition_point(|&s| s <= start));
            self.origin.line = self.reader.line;
        }
        let after = self.reader.text.get(start.saturating_add(text.len())..).unwrap_or("");
        if text.matches('(').count() > text.matches(')').count()
            && after.trim_start().starts_with(',')
        {
            return Err(self.refuse(
                "inside [ ] or { }, a comma ends the value in the middle of this expression",
                "put the whole expression in quotes, as in \"if(x < 0, 1, 2)\"",
            ));
        }
        self.visit_str(text)
    }

    fn visit_enum<A: EnumAccess<'a>>(self, _: A) -> Result<Node, A::Error> {
        Err(self.refuse(
            "a value that starts with `!` is a YAML tag, and a case has none",
            "remove the tag, or put the value in quotes",
        ))
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut access: A) -> Result<Node, A::Error> {
        let mut items = Vec::new();
        loop {
            let key = match self.role {
                Role::Merged => self.origin.key.clone(),
                _ => subkey(&self.origin.key, &items.len().to_string()),
            };
            let Some(item) = access.next_element_seed(self.part(key, Role::Item))? else {
                return self.finish(Content::List(items));
            };
            if items.is_empty() {
                self.take_line_of(&item);
            }
            items.push(item);
        }
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut access: A) -> Result<Node, A::Error> {
        let own_key = self.origin.key.clone();
        let mut entries = Entries::new();
        while let Some(name) = access.next_key_seed(self.part(own_key.clone(), Role::Key))? {
            if entries.is_empty() {
                self.take_line_of(&name);
            }
            let Content::Text(key) = name.content else { unreachable!("a key is read as text") };
            let value = access.next_value_seed(match key.as_str() {
                "<<" => self.part(own_key.clone(), Role::Merged),
                _ => self.part(subkey(&own_key, &key), Role::Value),
            })?;
            if let (Some((_, cut)), Content::Empty) = (entries.last(), &value.content)
                && key.starts_with(|c: char| c.is_ascii_digit())
            {
                return Err(self.reader.refuse(
                    &cut.origin,
                    "inside { }, a comma ends the value in the middle of this number",
                    "write decimals with a point and no thousands separator, a list in [ ]",
                ));
            }
            if let Some(first) = entries.get(&key) {
                let place = first.origin.line.map_or(String::new(), |n| format!(" on line {n}"));
                return Err(self.reader.refuse(
                    &Origin { key: value.origin.key, ..name.origin },
                    &format!("this key is given twice, first{place}"),
                    "remove or rename one of the two",
                ));
            }
            entries.insert(key, value);
        }
        if let Some(merged) = entries.shift_remove("<<")
            && let Err(origin) = merge(merged, &mut entries)
        {
            let remedy = "write `<<: *name`, where `&name` marks a map";
            return Err(self.reader.refuse(&origin, "only maps can be merged", remedy));
        }
        self.finish(Content::Map(entries))
    }
}

/// Adds the entries that are missing so far, or tells where something is not a map.
fn merge(source: Node, entries: &mut Entries) -> Result<(), Origin> {
    match source.content {
        Content::Map(more) => {
            for (key, value) in more {
                entries.entry(key).or_insert(value);
            }
            Ok(())
        }
        Content::List(maps) => maps.into_iter().try_for_each(|map| merge(map, entries)),
        _ => Err(source.origin),
    }
}
