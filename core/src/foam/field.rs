//! A field's file: its values in the cells, and its condition on each patch.

use super::{Dictionary, Entry, Kind, Numbers, PolyPatch};
use crate::error::{Origin, Result};
use std::path::Path;

pub(crate) struct FieldFile {
    pub dictionary: Dictionary,
}

impl FieldFile {
    pub fn read(path: &Path, case: &Path, named_by: &Origin) -> Result<Self> {
        Ok(Self { dictionary: Dictionary::read(path, case, named_by)? })
    }

    /// The entry under the patch's name, or else under one of its groups, or else a pattern.
    pub fn condition(&self, patch: &PolyPatch) -> Result<&Dictionary> {
        Self::condition_among(self.dictionary.section("boundaryField")?, patch)
    }

    pub fn condition_among<'a>(all: &'a Dictionary, patch: &PolyPatch) -> Result<&'a Dictionary> {
        let by_group =
            || all.entries().rfind(|(key, _)| patch.groups.iter().any(|group| group == key));
        let entry = all.literal(&patch.name).or_else(|| Some(by_group()?.1));
        entry.map_or_else(|| all.require(&patch.name), Ok)?.dictionary()
    }
}

impl Numbers {
    /// A `uniform` or `nonuniform` value for `count` cells or faces.
    pub fn read(entry: &Entry, width: usize, count: usize) -> Result<Self> {
        let values = entry.whole(|items| {
            if !items.eat("nonuniform") {
                items.eat("uniform");
                return items.components(width);
            }
            let long = items.take(|kind| match kind {
                Kind::Numbers(numbers) if numbers.width == width => Some(numbers.values.clone()),
                _ => None,
            });
            long.map_or_else(|| Ok(items.list()?.all(|list| list.components(width))?.concat()), Ok)
        })?;
        if values.len() != width && values.len() != width * count {
            return Err(entry.origin.error(
                format!("there are {} values for {count} cells or faces", values.len() / width),
                "make the field again, for this mesh",
            ));
        }
        Ok(Self { width, values })
    }

    /// The value in one cell or face.
    pub fn at(&self, place: usize) -> &[f64] {
        let start = if self.values.len() == self.width { 0 } else { place * self.width };
        &self.values[start..][..self.width]
    }

    pub fn is_uniform(&self) -> bool {
        self.values.chunks(self.width).all(|value| value == self.at(0))
    }
}
