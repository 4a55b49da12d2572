//! A mesh as OpenFOAM holds it: always three-dimensional, with typed patches.

mod collapse;
mod extrude;
mod read;
#[cfg(test)]
mod tests;

pub(crate) use collapse::{Collapsed, Frame};

use super::{Dictionary, Entry, block, files};
use crate::algebra::Vec3;
use crate::error::{Located, Origin, Result};
use crate::mesh::{Region, Rows};
use std::ops::Range;
use std::path::Path;

#[derive(Clone, Debug, Default)]
pub(crate) struct PolyMesh {
    pub points: Vec<Vec3>,
    /// Inner faces first, then each patch's in turn. A ring's right-hand normal leaves the owner.
    pub faces: Rows,
    pub owner: Vec<u32>,
    pub neighbour: Vec<u32>,
    pub cells: usize,
    pub patches: Vec<PolyPatch>,
    pub zones: Vec<Region>,
    pub origin: Origin,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PolyPatch {
    pub name: String,
    /// Such as `wall` or `empty`.
    pub kind: String,
    /// The groups that a field may name it by, its own type among them.
    pub groups: Vec<String>,
    /// The other half of a cyclic pair.
    pub partner: Option<String>,
    pub faces: Range<usize>,
    pub origin: Origin,
}

impl PolyMesh {
    /// Whether a path is meant as a polyMesh, a case folder or a `blockMeshDict`.
    pub fn is_at(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default();
        path.is_dir() || name.to_string_lossy().starts_with("blockMeshDict")
    }

    /// The mesh of a polyMesh folder, a `blockMeshDict`, or a case folder that has either.
    pub fn load(path: &Path, named_by: &Origin) -> Result<Self> {
        if !path.is_dir() {
            let case = path.parent().and_then(Path::parent).unwrap_or(Path::new(""));
            return block::generate(&Dictionary::read(path, case, named_by)?);
        }
        for folder in ["", "polyMesh", "constant/polyMesh"].map(|folder| path.join(folder)) {
            if files::find(&folder.join("points")).is_some() {
                return Self::read(&folder, named_by);
            }
        }
        let places = ["system/blockMeshDict", "constant/polyMesh/blockMeshDict"];
        let Some(file) = places.iter().find_map(|place| files::find(&path.join(place))) else {
            return Err(named_by.error(
                format!("`{}` holds neither a polyMesh nor system/blockMeshDict", path.display()),
                "make the mesh first, with the tools that the case's Allrun script names",
            ));
        };
        if let Some(later) = files::find(&path.join("system/snappyHexMeshDict")) {
            return Err(Origin::file(later).error(
                "the blocks are only the start of this mesh, and there is no constant/polyMesh",
                "run blockMesh and snappyHexMesh first",
            ));
        }
        block::generate(&Dictionary::read(&file, path, named_by)?)
    }

    /// Each pair of cyclic patches once.
    pub fn cyclic_pairs(&self) -> Result<Vec<[Located<String>; 2]>> {
        let mut pairs: Vec<[Located<String>; 2]> = Vec::new();
        for patch in self.patches.iter().filter(|patch| !patch.faces.is_empty()) {
            let is_joined = patch.kind.to_lowercase().contains("cyclic");
            match (patch.kind.as_str(), &patch.partner) {
                ("cyclic", Some(_)) if pairs.iter().any(|pair| pair[1].value == patch.name) => {}
                ("cyclic", Some(partner)) => pairs.push(
                    [&patch.name, partner]
                        .map(|name| Located { value: name.clone(), origin: patch.origin.clone() }),
                ),
                ("cyclic", None) => {
                    let problem = "the cyclic patch has no `neighbourPatch`";
                    return Err(patch
                        .origin
                        .error(problem, "split it in two that name each other"));
                }
                (kind, _) if is_joined || matches!(kind, "processor" | "overset") => {
                    return Err(patch.origin.error(
                        format!("a patch of type `{kind}` is not supported"),
                        "use a whole mesh, whose joined patches are `cyclic` by a translation",
                    ));
                }
                _ => {}
            }
        }
        Ok(pairs)
    }

    /// The cells of one zone. Its faces towards another zone make a patch of that zone's name.
    pub fn zone(&self, name: &Located<String>) -> Result<Self> {
        let kept = self.zones.iter().find(|zone| zone.name == name.value);
        let names = self.zones.iter().map(|zone| &zone.name);
        let kept = kept.ok_or_else(|| name.origin.unknown("region", &name.value, names))?;
        let mut new = vec![None; self.cells];
        kept.cells.iter().zip(0..).for_each(|(&cell, index)| new[cell as usize] = Some(index));
        let mut zone_of = vec![self.zones.len(); self.cells];
        for (index, zone) in self.zones.iter().enumerate() {
            zone.cells.iter().for_each(|&cell| zone_of[cell as usize] = index);
        }
        let (points, origin) = (self.points.clone(), self.origin.clone());
        let mut part = Self { points, cells: kept.cells.len(), origin, ..Self::default() };
        let mut cut = vec![Vec::new(); self.zones.len() + 1];
        for (face, (&owner, &neighbour)) in self.owner.iter().zip(&self.neighbour).enumerate() {
            let (ring, cells) = (&self.faces[face], [owner as usize, neighbour as usize]);
            match cells.map(|cell| new[cell]) {
                [Some(owner), Some(neighbour)] => {
                    part.push_face(ring.iter().copied(), owner);
                    part.neighbour.push(neighbour);
                }
                [Some(cell), None] => cut[zone_of[cells[1]]].push((ring.to_vec(), cell)),
                [None, Some(cell)] => {
                    cut[zone_of[cells[0]]].push((ring.iter().rev().copied().collect(), cell));
                }
                [None, None] => {}
            }
        }
        for patch in &self.patches {
            let inside = |face| Some((self.faces[face].to_vec(), new[self.owner[face] as usize]?));
            part.push_patch(patch.clone(), patch.faces.clone().filter_map(inside));
        }
        let names = self.zones.iter().map(|zone| zone.name.as_str()).chain(["unnamed"]);
        for (name, faces) in names.zip(cut) {
            part.push_patch(PolyPatch::new(name, "wall", self.origin.clone()), faces);
        }
        for Region { name, cells } in &self.zones {
            let cells = cells.iter().filter_map(|&cell| new[cell as usize]).collect();
            part.zones.push(Region { name: name.clone(), cells });
        }
        Ok(part)
    }

    pub(super) fn push_face(&mut self, ring: impl IntoIterator<Item = u32>, owner: u32) {
        self.faces.push(ring);
        self.owner.push(owner);
    }

    pub(super) fn push_patch(
        &mut self,
        patch: PolyPatch,
        faces: impl IntoIterator<Item = (Vec<u32>, u32)>,
    ) {
        let first = self.owner.len();
        faces.into_iter().for_each(|(ring, owner)| self.push_face(ring, owner));
        self.patches.push(PolyPatch { faces: first..self.owner.len(), ..patch });
    }
}

impl PolyPatch {
    pub(super) fn new(name: &str, kind: &str, origin: Origin) -> Self {
        let groups = (kind != "patch").then(|| kind.to_owned()).into_iter().collect();
        Self { name: name.to_owned(), kind: kind.to_owned(), groups, origin, ..Self::default() }
    }

    /// From its entry in `boundary`, without faces yet.
    pub(super) fn read(name: &str, entry: &Dictionary) -> Result<Self> {
        let mut patch = Self::new(name, entry.require("type")?.word()?, entry.origin.clone());
        if let Some(groups) = entry.get("inGroups") {
            let mut items = groups.items();
            items.eat("List<word>");
            patch.groups.extend(items.list()?.all(|group| group.word().map(str::to_owned))?);
        }
        patch.partner = entry.optional("neighbourPatch", Entry::word)?.map(str::to_owned);
        let transform = entry.any(&["transform", "transformType"]).map(Entry::word).transpose()?;
        if transform == Some("rotational") {
            patch.kind.insert_str(0, "rotational ");
        }
        Ok(patch)
    }
}
