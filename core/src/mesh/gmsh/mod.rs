//! Gmsh's mesh files. Physical groups of cells become regions, and those of faces patches.

mod scanner;
mod sections;
#[cfg(test)]
mod tests;

use super::assemble::{Sides, assemble};
use super::element::Elements;
use super::flatten::flatten;
use super::{Mesh, Region, Rows};
use crate::error::{Located, Origin, Result};
use crate::memory;
use indexmap::IndexSet;
use sections::Contents;
use std::collections::BTreeSet;
use std::path::Path;

/// The patch of the boundary faces that are in no group.
const UNNAMED: &str = "unnamed";
/// About the least that it takes to make a mesh of a cell, in 1-D, 2-D and 3-D.
const BYTES_TO_ASSEMBLE: [f64; 3] = [100.0, 150.0, 250.0];

/// The topology and points in a file's bytes, or those of one `region` of it.
pub(super) fn read(
    bytes: Vec<u8>,
    path: &Path,
    region: Option<&Located<String>>,
    scale: f64,
) -> Result<Mesh> {
    let file = Origin::file(path);
    let mut contents = sections::parse(bytes, path)?;
    let Some(dim) = (1..=3).rfind(|&dim| contents.elements[dim].len() > 0) else {
        return Err(file.error("the file has no cells", remedy_for_missing_cells(1)));
    };
    let (regions, patches) = (Groups::new(&contents, dim), Groups::new(&contents, dim - 1));
    let mut cells = std::mem::take(&mut contents.elements[dim]);
    let markers = std::mem::take(&mut contents.elements[dim - 1]);
    let mut points = std::mem::take(&mut contents.points);
    drop(contents);
    memory::check(cells.len() as f64 * BYTES_TO_ASSEMBLE[dim - 1], "this mesh", &file)?;

    points.iter_mut().for_each(|point| *point = *point * scale);
    if !flatten(&mut points, cells.corners.iter().flatten().copied(), dim) {
        let shape = if dim == 1 {
            "lines that are not in one row"
        } else {
            "faces that are not in one plane"
        };
        let problem = format!("the file has no {}-D cells, only {shape}", dim + 1);
        return Err(file.error(problem, remedy_for_missing_cells(dim + 1)));
    }
    cells.orient(&points);
    let labels = cells.merge_repeats(points.len());
    let regions_of = |cell: usize| regions.of(labels[cell].iter().copied());
    let kept = region.map(|name| regions.find(name)).transpose()?;
    let is_kept = |cell: usize| kept.is_none_or(|kept| regions_of(cell).any(|other| other == kept));

    let sides = Sides::match_up(&cells, &markers, &points, &file)?;
    let mut names = patches.names.clone();
    let region_patches: Vec<_> =
        regions.names.iter().map(|name| names.insert_full(name.clone()).0).collect();
    let unnamed = names.insert_full(UNNAMED.to_owned()).0;
    let patch_of = |side: u32| {
        let marked = patches.smallest(sides.markers(side).map(|marker| markers.labels[marker]));
        let beyond = || regions.smallest(labels[sides.cell_beyond(side)?].iter().copied());
        marked.or_else(|| beyond().map(|region| region_patches[region])).unwrap_or(unnamed)
    };
    let (mut mesh, order) = assemble(&cells, &sides, &points, is_kept, patch_of, &names);
    mesh.regions = regions.gather(order.iter().map(|&cell| regions_of(cell as usize)));
    Ok(mesh)
}

fn remedy_for_missing_cells(dim: usize) -> String {
    let (flag, group) = [("-2", "Surface"), ("-3", "Volume")][dim / 3];
    format!(
        "mesh it (`gmsh {flag}`) and put the cells in a `Physical {group}`: once there are \
         physical groups, Gmsh saves only what is in them"
    )
}

/// The physical groups of one dimension that have elements. Those of one name are one group.
struct Groups {
    /// In the order of their numbers.
    names: IndexSet<String>,
    /// The number of elements in each.
    sizes: Vec<usize>,
    /// The groups that each label stands for.
    by_label: Rows,
}

impl Groups {
    fn new(contents: &Contents, dim: usize) -> Self {
        let uses = count_labels(&contents.elements[dim], contents.memberships.len());
        let numbers = |label: usize| {
            if uses[label] > 0 { &contents.memberships[label][..] } else { &[] }.iter()
        };
        let name = |&number: &u32| {
            contents.names.get(&(dim, number)).cloned().unwrap_or_else(|| number.to_string())
        };
        let in_use: BTreeSet<&u32> = (0..uses.len()).flat_map(numbers).collect();
        let mut names: IndexSet<String> = in_use.into_iter().map(name).collect();
        let (mut sizes, mut by_label) = (vec![0; names.len()], Rows::default());
        for label in 0..uses.len() {
            by_label.push(numbers(label).map(|number| names.insert_full(name(number)).0 as u32));
            by_label[label].iter().for_each(|&group| sizes[group as usize] += uses[label]);
        }
        Self { names, sizes, by_label }
    }

    fn find(&self, name: &Located<String>) -> Result<usize> {
        let found = self.names.get_index_of(&name.value);
        found.ok_or_else(|| name.origin.unknown("region", &name.value, &self.names))
    }

    fn of(&self, labels: impl Iterator<Item = u32>) -> impl Iterator<Item = usize> {
        labels.flat_map(|label| &self.by_label[label as usize]).map(|&group| group as usize)
    }

    /// Of overlapping groups the smallest says most, as `inlet` does beside `outside`.
    fn smallest(&self, labels: impl Iterator<Item = u32>) -> Option<usize> {
        self.of(labels).min_by_key(|&group| (self.sizes[group], group))
    }

    /// The regions that hold any cell, from the groups of each cell in turn.
    fn gather(&self, cells: impl Iterator<Item = impl Iterator<Item = usize>>) -> Vec<Region> {
        let empty = |name: &String| Region { name: name.clone(), cells: Vec::new() };
        let mut regions: Vec<Region> = self.names.iter().map(empty).collect();
        for (cell, groups) in cells.enumerate() {
            groups.for_each(|group| regions[group].cells.push(cell as u32));
        }
        regions.iter_mut().for_each(|region| region.cells.dedup());
        regions.retain(|region| !region.cells.is_empty());
        regions
    }
}

fn count_labels(elements: &Elements, labels: usize) -> Vec<usize> {
    let mut uses = vec![0; labels];
    elements.labels.iter().for_each(|&label| uses[label as usize] += 1);
    uses
}
