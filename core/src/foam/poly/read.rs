//! The files of a polyMesh folder.

use super::{PolyMesh, PolyPatch};
use crate::algebra::Vector;
use crate::error::{Origin, Result};
use crate::foam::syntax::{Scanner, parse_body, parse_header};
use crate::foam::{Dictionary, Entry, Items, Kind, files};
use crate::mesh::Region;
use std::path::{Path, PathBuf};

/// The path and bytes of the folder's file of a given name, if there is one.
pub(crate) type Source<'a> = &'a dyn Fn(&str) -> Result<Option<(PathBuf, Vec<u8>)>>;

impl PolyMesh {
    pub(super) fn read(folder: &Path, named_by: &Origin) -> Result<Self> {
        let source = |name: &str| {
            files::find(&folder.join(name)).map(|path| files::load(&path, named_by)).transpose()
        };
        Self::parse(&source, folder)
    }

    /// The mesh in the files that `source` gives.
    pub fn parse(source: Source, folder: &Path) -> Result<Self> {
        let origin = Origin::file(folder);
        let numbers = required(source, "points", &origin, |scanner, _| scanner.scalars(3))?;
        let points = numbers.as_chunks().0.iter().copied().map(Vector).collect();
        drop(numbers);
        let faces = required(source, "faces", &origin, |scanner, header| {
            scanner.rows(header.optional("class", Entry::word)? == Some("faceCompactList"))
        })?;
        let cells =
            |name| required(source, name, &origin, |scanner, _| scanner.labels(faces.len()));
        let (owner, neighbour) = (cells("owner")?, cells("neighbour")?);
        let cells = owner.iter().chain(&neighbour).max().map_or(0, |&last| last as usize + 1);
        let patches = required(source, "boundary", &origin, |scanner, _| named(scanner, patch))?;
        let zones = optional(source, "cellZones", |scanner, _| {
            named(scanner, |name, entry| zone(name, entry, cells))
        })?;
        let zones = zones.unwrap_or_default();
        let mesh = Self { points, faces, owner, neighbour, cells, patches, zones, origin };
        match mesh.fault() {
            Some(fault) => Err(mesh.origin.error(fault, "make the mesh again, all files at once")),
            None => Ok(mesh),
        }
    }

    /// What makes the files disagree with each other.
    fn fault(&self) -> Option<String> {
        let (faces, inner) = (self.faces.len(), self.neighbour.len());
        if faces == 0 || self.owner.len() != faces || inner > faces {
            let owners = self.owner.len();
            return Some(format!(
                "there are {faces} faces, {owners} owners and {inner} neighbours"
            ));
        }
        let is_known = |point: &u32| (*point as usize) < self.points.len();
        if let Some(face) = self.faces.iter().position(|f| f.len() < 3 || !f.iter().all(is_known)) {
            return Some(format!("face {face} has under three points, or one that is not listed"));
        }
        if let Some(face) = (0..inner).find(|&face| self.owner[face] == self.neighbour[face]) {
            return Some(format!("face {face} has the same cell on both sides"));
        }
        if self.cells > faces {
            return Some(format!("{faces} faces cannot enclose {} cells", self.cells));
        }
        let mut sides = vec![0u32; self.cells];
        self.owner.iter().chain(&self.neighbour).for_each(|&cell| sides[cell as usize] += 1);
        if let Some(cell) = sides.iter().position(|&sides| sides < 4) {
            return Some(format!("cell {cell} has fewer than four faces"));
        }
        let mut next = inner;
        for patch in &self.patches {
            if patch.faces.start != next {
                return Some(format!("patch `{}` does not start at face {next}", patch.name));
            }
            next = patch.faces.end;
        }
        (next != faces).then(|| format!("the patches end at face {next}, but there are {faces}"))
    }
}

fn optional<T>(
    source: Source,
    name: &str,
    read: impl FnOnce(&mut Scanner, &Dictionary) -> Result<T>,
) -> Result<Option<T>> {
    let Some((path, bytes)) = source(name)? else { return Ok(None) };
    let bytes = files::unpack(bytes, &path)?;
    let mut scanner = Scanner::new(&bytes, &path);
    let header = parse_header(&mut scanner)?;
    read(&mut scanner, &header).map(Some)
}

fn required<T>(
    source: Source,
    name: &str,
    folder: &Origin,
    read: impl FnOnce(&mut Scanner, &Dictionary) -> Result<T>,
) -> Result<T> {
    optional(source, name, read)?.ok_or_else(|| {
        folder.error(format!("the polyMesh has no file `{name}`"), "make the mesh again")
    })
}

/// A list of dictionaries, each after its name.
fn named<T>(
    scanner: &mut Scanner,
    read: impl Fn(&str, &Dictionary) -> Result<T>,
) -> Result<Vec<T>> {
    parse_body(scanner)?.list()?.all(|items| read(items.word()?, items.dictionary()?))
}

fn patch(name: &str, entry: &Dictionary) -> Result<PolyPatch> {
    let first = entry.require("startFace")?.index()?;
    let faces = first..first + entry.require("nFaces")?.index()?;
    Ok(PolyPatch { faces, ..PolyPatch::read(name, entry)? })
}

fn zone(name: &str, entry: &Dictionary, count: usize) -> Result<Region> {
    let labels = entry.require("cellLabels")?;
    let mut cells: Vec<u32> = match labels.items().peek() {
        Some(Kind::Numbers(numbers)) => numbers.values.iter().map(|&cell| cell as u32).collect(),
        _ => labels.list()?.all(Items::index)?.into_iter().map(|cell| cell as u32).collect(),
    };
    cells.sort_unstable();
    cells.dedup();
    if cells.last().is_some_and(|&last| last as usize >= count) {
        let problem = format!("the zone names a cell beyond the mesh's {count}");
        return Err(labels.origin.error(problem, "make the zones again, for this mesh"));
    }
    Ok(Region { name: name.to_owned(), cells })
}
