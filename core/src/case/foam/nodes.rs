//! Builds the parts of a case's tree.

use crate::case::tree::{Content, Entries, Node};
use crate::error::{Origin, Result};
use crate::foam::Entry;

pub(super) struct Map {
    entries: Entries,
    origin: Origin,
}

impl Map {
    pub fn new(origin: &Origin) -> Self {
        Self { entries: Entries::new(), origin: origin.clone() }
    }

    /// A boundary condition.
    pub fn typed(kind: &str, origin: &Origin) -> Self {
        Self::new(origin).with("type", text(kind, origin))
    }

    /// Adds the key if there is a value for it.
    pub fn with(mut self, key: &str, value: impl Into<Option<Node>>) -> Self {
        self.entries.extend(value.into().map(|value| (key.to_owned(), value)));
        self
    }

    pub fn and(mut self, more: Self) -> Self {
        self.entries.extend(more.entries);
        self
    }

    pub fn lacks(&self, key: &str) -> bool {
        !self.entries.contains_key(key)
    }

    pub fn is_typed(&self, kind: &str) -> bool {
        self.entries.get("type").is_some_and(|own| own.text("").is_ok_and(|own| own == kind))
    }

    pub fn node(self) -> Node {
        Node { content: Content::Map(self.entries), origin: self.origin }
    }

    /// The node, unless it has no entries.
    pub fn filled(self) -> Option<Node> {
        (!self.entries.is_empty()).then(|| self.node())
    }
}

pub(super) fn text(text: impl Into<String>, origin: &Origin) -> Node {
    Node { content: Content::Text(text.into()), origin: origin.clone() }
}

/// The shortest text that reads back as the same number.
pub(super) fn digits(value: f64) -> String {
    format!("{:?}", value + 0.0).trim_end_matches(".0").to_owned()
}

pub(super) fn number(value: f64, origin: &Origin) -> Node {
    text(digits(value), origin)
}

/// The number that an entry holds.
pub(super) fn copied(entry: &Entry) -> Result<Node> {
    Ok(number(entry.number()?, &entry.origin))
}

/// A list of numbers or expressions, or the one text of a scalar.
pub(super) fn components(texts: Vec<String>, is_vector: bool, origin: &Origin) -> Node {
    if !is_vector {
        return text(texts.concat(), origin);
    }
    let items = texts.into_iter().map(|item| text(item, origin)).collect();
    Node { content: Content::List(items), origin: origin.clone() }
}

pub(super) fn vector(values: &[f64], origin: &Origin) -> Node {
    components(values.iter().copied().map(digits).collect(), true, origin)
}
