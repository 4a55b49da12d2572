//! An XML file as elements that know their lines.

use couplet_core::{Origin, Result};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use std::path::Path;

/// Its elements in the order written, the root first.
pub(crate) struct Document(Vec<Tag>);

struct Tag {
    name: String,
    attributes: Vec<(String, String)>,
    origin: Origin,
    children: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    document: &'a Document,
    tag: &'a Tag,
}

impl Document {
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let breaks: Vec<_> = text.match_indices('\n').map(|(at, _)| at as u64).collect();
        let at = |byte| Origin::file(path).at_line(1 + breaks.partition_point(|&end| end < byte));
        let broken = |origin: &Origin, cause: String| {
            origin.error(format!("this is not XML: {cause}"), "check the tags and quotes here")
        };
        let (mut reader, mut tags, mut open) = (Reader::from_str(text), vec![], vec![]);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let start = reader.buffer_position();
            match reader.read_event() {
                Ok(Event::Start(element)) => {
                    let tag = Tag::new(&element, at(start));
                    let index = tags.len();
                    tags.push(tag.map_err(|error| broken(&at(start), error.to_string()))?);
                    if let Some(&parent) = open.last() {
                        let parent: &mut Tag = &mut tags[parent];
                        parent.children.push(index);
                    }
                    open.push(index);
                }
                Ok(Event::End(_)) => drop(open.pop()),
                Ok(Event::Eof) => break,
                Ok(_) => {}
                Err(error) => return Err(broken(&at(reader.error_position()), error.to_string())),
            }
        }
        match open.last().map(|&index| &tags[index]) {
            Some(tag) => Err(broken(&tag.origin, format!("<{}> is never closed", tag.name))),
            None if tags.is_empty() => Err(broken(&at(0), "it has no tags".to_owned())),
            None => Ok(Self(tags)),
        }
    }

    pub fn root(&self) -> Element<'_> {
        Element { document: self, tag: &self.0[0] }
    }
}

impl Tag {
    fn new(element: &BytesStart, origin: Origin) -> Result<Self, quick_xml::Error> {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut attributes = Vec::new();
        for attribute in element.attributes() {
            let attribute = attribute?;
            let value = quick_xml::escape::unescape(&text(&attribute.value))?.into_owned();
            attributes.push((text(attribute.key.as_ref()), value));
        }
        Ok(Self { name: text(element.name().as_ref()), attributes, origin, children: Vec::new() })
    }
}

impl<'a> Element<'a> {
    /// As in `data:scalar`.
    pub fn name(self) -> &'a str {
        &self.tag.name
    }

    pub fn origin(self) -> &'a Origin {
        &self.tag.origin
    }

    pub fn get(self, attribute: &str) -> Option<&'a str> {
        let found = self.tag.attributes.iter().find(|(name, _)| name == attribute);
        found.map(|(_, value)| value.as_str())
    }

    /// Empty if the attribute is left out.
    pub fn text(self, attribute: &str) -> &'a str {
        self.get(attribute).unwrap_or_default()
    }

    /// The children named `kind` or `kind:...`.
    pub fn all(self, kind: &'a str) -> impl Iterator<Item = Self> {
        let Self { document, tag } = self;
        let children = tag.children.iter().map(move |&at| Self { document, tag: &document.0[at] });
        children.filter(move |child| child.name().split(':').next() == Some(kind))
    }

    /// The child of that kind with this `name` attribute, or an error that blames `asker`.
    pub fn named(self, kind: &'a str, name: &str, what: &str, asker: &Origin) -> Result<Self> {
        let found = self.all(kind).find(|child| child.text("name") == name);
        found.ok_or_else(|| asker.unknown(what, name, self.all(kind).map(|c| c.text("name"))))
    }
}
