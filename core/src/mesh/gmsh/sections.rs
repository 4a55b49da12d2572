//! The sections of Gmsh's formats 2.2 and 4.1. Every list grows as it is read, whatever its
//! header promises.

use super::scanner::{Binary, EXPORT_AGAIN, Scanner};
use crate::algebra::{Vec3, Vector};
use crate::error::{Error, Origin, Result};
use crate::mesh::build::MOST_CELLS;
use crate::mesh::element::{self, Element, Elements};
use crate::text;
use indexmap::IndexSet;
use std::collections::HashMap;
use std::path::Path;

/// The most physical groups that one entity may belong to.
const MOST_GROUPS: u64 = 64;

/// What a file says of its mesh.
#[derive(Default)]
pub(super) struct Contents {
    pub points: Vec<Vec3>,
    /// By dimension. An element's label is an index into `memberships`.
    pub elements: [Elements; 4],
    /// Lists of the numbers of physical groups.
    pub memberships: IndexSet<Vec<u32>>,
    /// By a group's dimension and number.
    pub names: HashMap<(usize, u32), String>,
    /// The label of each entity, by its dimension and tag.
    entities: HashMap<(usize, i32), u32>,
    /// Each node's tag and its index among the points, sorted.
    nodes: Vec<(u64, u32)>,
}

#[derive(Clone, Copy)]
enum Version {
    Two,
    Four,
}

pub(super) fn parse(bytes: Vec<u8>, path: &Path) -> Result<Contents> {
    let mut scanner = Scanner::new(&bytes, path);
    let version = header(&mut scanner, path);
    if scanner.binary.is_some() {
        return Contents::read(&mut scanner, version?);
    }
    let text = text::decode(&bytes, path)
        .map_err(|error| if has_header(&bytes) { error } else { not_a_mesh(path) })?;
    drop(bytes);
    let mut scanner = Scanner::new(text.as_bytes(), path);
    let version = header(&mut scanner, path)?;
    Contents::read(&mut scanner, version)
}

/// Whether a file that cannot be decoded starts as a mesh in any encoding.
fn has_header(bytes: &[u8]) -> bool {
    let start: Vec<u8> = bytes.iter().take(4096).copied().filter(|&byte| byte != 0).collect();
    String::from_utf8_lossy(&start).contains("$MeshFormat")
}

fn not_a_mesh(path: &Path) -> Error {
    Origin::file(path).error(
        "this is not a Gmsh mesh: it has no `$MeshFormat` section",
        "give an uncompressed .msh file in format 4.1 or 2.2; `gmsh -3 FILE.geo` makes one",
    )
}

/// Reads `$MeshFormat` and sets the scanner up for what follows.
fn header(scanner: &mut Scanner, path: &Path) -> Result<Version> {
    if !std::iter::from_fn(|| scanner.next_section()).any(|name| name == b"MeshFormat") {
        return Err(not_a_mesh(path));
    }
    let number: f64 = scanner.text("the format's version")?;
    let is_binary = scanner.text::<u8>("0 for text or 1 for binary")? != 0;
    let size: u8 = scanner.text("the size of a number")?;
    let version = match number {
        2.0..=2.2 => Version::Two,
        4.1 => Version::Four,
        _ => {
            scanner.binary = is_binary.then_some(Binary { big_endian: false, wide: false });
            return Err(scanner.error(format!("format {number} is not supported"), EXPORT_AGAIN));
        }
    };
    if is_binary {
        scanner.leave_line();
        let wide = matches!(version, Version::Four) && size == 8;
        scanner.binary = Some(Binary { big_endian: false, wide });
        // The number 1, which shows the byte order.
        match scanner.int()? {
            1 => {}
            0x0100_0000 => scanner.binary = Some(Binary { big_endian: true, wide }),
            _ => return Err(scanner.broken("the binary data are damaged")),
        }
    }
    scanner.end_section(b"MeshFormat")?;
    Ok(version)
}

impl Contents {
    fn read(scanner: &mut Scanner, version: Version) -> Result<Self> {
        let mut contents = Self::default();
        while let Some(name) = scanner.next_section() {
            match (name, version) {
                (b"Nodes" | b"ParametricNodes", _) if !contents.nodes.is_empty() => {
                    return Err(scanner.broken("the file lists its nodes twice"));
                }
                (b"PhysicalNames", _) => contents.read_names(scanner)?,
                (b"Nodes", Version::Two) => contents.read_node_list(scanner, false)?,
                (b"ParametricNodes", Version::Two) => contents.read_node_list(scanner, true)?,
                (b"Elements", Version::Two) => contents.read_element_list(scanner)?,
                (b"Entities", Version::Four) => contents.read_entities(scanner, false)?,
                (b"PartitionedEntities", Version::Four) => contents.read_entities(scanner, true)?,
                (b"Nodes", Version::Four) => contents.read_node_blocks(scanner)?,
                (b"Elements", Version::Four) => contents.read_element_blocks(scanner)?,
                _ => {
                    scanner.skip_section(name)?;
                    continue;
                }
            }
            scanner.end_section(name)?;
        }
        Ok(contents)
    }

    fn read_names(&mut self, scanner: &mut Scanner) -> Result<()> {
        for _ in 0..scanner.text::<u64>("the number of names")? {
            let dim = scanner.text("a group's dimension")?;
            let number = scanner.text::<i32>("a group's number")?.unsigned_abs();
            let quoted = String::from_utf8_lossy(scanner.rest_of_line());
            let name = quoted.trim_matches('"').trim();
            if name.contains(char::is_control) {
                return Err(scanner.error("a group's name holds a control character", "rename it"));
            }
            if !name.is_empty() {
                self.names.insert((dim, number), name.to_owned());
            }
        }
        Ok(())
    }

    fn read_entities(&mut self, scanner: &mut Scanner, partitioned: bool) -> Result<()> {
        let skip_list = |scanner: &mut Scanner| {
            let count = scanner.size()?;
            scanner.skip(count, Scanner::int)
        };
        if partitioned {
            let [_partitions, ghosts] = [scanner.size()?, scanner.size()?];
            scanner.skip(ghosts.saturating_mul(2), Scanner::int)?;
        }
        let counts = [scanner.size()?, scanner.size()?, scanner.size()?, scanner.size()?];
        for (dim, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let tag = scanner.int()?;
                let mut parent_dim = dim;
                if partitioned {
                    parent_dim = dimension(scanner)?;
                    scanner.int()?;
                    skip_list(scanner)?;
                }
                scanner.skip(if dim == 0 { 3 } else { 6 }, Scanner::real)?;
                let groups = scanner.size()?;
                if groups > MOST_GROUPS {
                    let problem = format!("entity {tag} is in {groups} physical groups");
                    return Err(scanner.error(problem, &format!("use at most {MOST_GROUPS}")));
                }
                // The sign of a group's number gives an orientation.
                let groups = (0..groups).map(|_| scanner.int().map(i32::unsigned_abs));
                let groups = groups.collect::<Result<_>>()?;
                // A cut between partitions carries the groups of what it cuts.
                let label = self.label(if parent_dim == dim { groups } else { Vec::new() });
                self.entities.insert((dim, tag), label);
                if dim > 0 {
                    skip_list(scanner)?;
                }
            }
        }
        Ok(())
    }

    fn read_node_list(&mut self, scanner: &mut Scanner, parametric: bool) -> Result<()> {
        for _ in 0..count_line(scanner)? {
            scanner.record(|scanner| {
                self.nodes.push((scanner.size()?, self.points.len() as u32));
                self.points.push(position(scanner)?);
                if parametric {
                    let (dim, _entity) = (dimension(scanner)?, scanner.int()?);
                    scanner.skip(dim as u64 % 3, Scanner::real)?;
                }
                Ok(())
            })?;
        }
        self.sort_nodes(scanner)
    }

    fn read_node_blocks(&mut self, scanner: &mut Scanner) -> Result<()> {
        for _ in 0..block_count(scanner)? {
            let (dim, _entity) = (dimension(scanner)?, scanner.int()?);
            let parameters = if scanner.int()? == 0 { 0 } else { dim as u64 };
            for _ in 0..scanner.size()? {
                self.nodes.push((scanner.size()?, self.nodes.len() as u32));
            }
            while self.points.len() < self.nodes.len() {
                scanner.record(|scanner| {
                    self.points.push(position(scanner)?);
                    scanner.skip(parameters, Scanner::real)
                })?;
            }
        }
        self.sort_nodes(scanner)
    }

    fn sort_nodes(&mut self, scanner: &Scanner) -> Result<()> {
        self.nodes.sort_unstable();
        match self.nodes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(scanner.broken(format!("node {} is listed twice", pair[0].0))),
            None => Ok(()),
        }
    }

    fn read_element_list(&mut self, scanner: &mut Scanner) -> Result<()> {
        let mut left = count_line(scanner)?;
        while left > 0 {
            // A binary file gives the type and the number of tags once for a run of elements.
            let (run, shared) = match scanner.binary {
                Some(_) => {
                    let (kind, run, tags) = (scanner.int()?, scanner.size()?, scanner.size()?);
                    (run.min(left), Some((kind, tags)))
                }
                None => (left, None),
            };
            for _ in 0..run {
                scanner.record(|scanner| {
                    scanner.size()?;
                    let (kind, tags) = match shared {
                        Some(shared) => shared,
                        None => (scanner.int()?, scanner.size()?),
                    };
                    let group = if tags > 0 { scanner.int()?.unsigned_abs() } else { 0 };
                    scanner.skip(tags.saturating_sub(1), Scanner::int)?;
                    let label = self.label(if group == 0 { Vec::new() } else { vec![group] });
                    self.read_element(scanner, kind, label)
                })?;
            }
            left -= run;
        }
        Ok(())
    }

    fn read_element_blocks(&mut self, scanner: &mut Scanner) -> Result<()> {
        let ungrouped = self.label(Vec::new());
        for _ in 0..block_count(scanner)? {
            let (entity, kind) = ((dimension(scanner)?, scanner.int()?), scanner.int()?);
            let label = self.entities.get(&entity).copied().unwrap_or(ungrouped);
            for _ in 0..scanner.size()? {
                scanner.record(|scanner| {
                    scanner.size()?;
                    self.read_element(scanner, kind, label)
                })?;
            }
        }
        Ok(())
    }

    /// Reads an element's nodes and keeps its corners, which come first.
    fn read_element(&mut self, scanner: &mut Scanner, kind: i32, label: u32) -> Result<()> {
        let Some((element, nodes)) = element_type(kind) else {
            return Err(scanner.error(
                format!("element type {kind} is not supported"),
                "mesh with elements of first or second order (`gmsh -order 1`)",
            ));
        };
        let mut corners = [0; 8];
        let corners = &mut corners[..element.corners()];
        for k in 0..corners.len() {
            let tag = scanner.size()?;
            let point = self.point(tag);
            corners[k] = point.ok_or_else(|| scanner.broken(format!("there is no node {tag}")))?;
            if corners[..k].contains(&corners[k]) {
                let problem = format!("an element has node {tag} at two of its corners");
                return Err(scanner.error(problem, "mesh again, without collapsed elements"));
            }
        }
        scanner.skip(nodes - corners.len() as u64, Scanner::size)?;
        let elements = &mut self.elements[element.dim];
        if elements.len() == MOST_CELLS {
            let problem = format!("the mesh has more than the limit of {MOST_CELLS} elements");
            return Err(scanner.error(problem, "use fewer cells"));
        }
        elements.push(element, corners, label, scanner.line());
        Ok(())
    }

    fn point(&self, tag: u64) -> Option<u32> {
        // Most files number their nodes without gaps.
        let guess = tag.checked_sub(self.nodes.first()?.0)? as usize;
        let found = match self.nodes.get(guess) {
            Some(node) if node.0 == tag => guess,
            _ => self.nodes.binary_search_by_key(&tag, |node| node.0).ok()?,
        };
        Some(self.nodes[found].1)
    }

    fn label(&mut self, groups: Vec<u32>) -> u32 {
        self.memberships.insert_full(groups).0 as u32
    }
}

/// The shape that one of Gmsh's type numbers stands for, and its number of nodes.
fn element_type(kind: i32) -> Option<(&'static Element, u64)> {
    use element::{HEXAHEDRON, LINE, POINT, PRISM, PYRAMID, QUAD, TETRAHEDRON, TRIANGLE};
    Some(match kind {
        1 => (&LINE, 2),
        2 => (&TRIANGLE, 3),
        3 => (&QUAD, 4),
        4 => (&TETRAHEDRON, 4),
        5 => (&HEXAHEDRON, 8),
        6 => (&PRISM, 6),
        7 => (&PYRAMID, 5),
        8 => (&LINE, 3),
        9 => (&TRIANGLE, 6),
        10 => (&QUAD, 9),
        11 => (&TETRAHEDRON, 10),
        12 => (&HEXAHEDRON, 27),
        13 => (&PRISM, 18),
        14 => (&PYRAMID, 14),
        15 => (&POINT, 1),
        16 => (&QUAD, 8),
        17 => (&HEXAHEDRON, 20),
        18 => (&PRISM, 15),
        19 => (&PYRAMID, 13),
        _ => return None,
    })
}

/// The line that opens a list in format 2.2.
fn count_line(scanner: &mut Scanner) -> Result<u64> {
    let count = scanner.text("a count")?;
    scanner.leave_line();
    Ok(count)
}

/// The line that opens a list in format 4.1; its total and its range of tags are not needed.
fn block_count(scanner: &mut Scanner) -> Result<u64> {
    let blocks = scanner.size()?;
    scanner.skip(3, Scanner::size)?;
    Ok(blocks)
}

fn dimension(scanner: &mut Scanner) -> Result<usize> {
    match scanner.int()? {
        dim @ 0..=3 => Ok(dim as usize),
        dim => Err(scanner.broken(format!("an entity has dimension {dim}"))),
    }
}

fn position(scanner: &mut Scanner) -> Result<Vec3> {
    let position = [scanner.real()?, scanner.real()?, scanner.real()?];
    if position.iter().all(|x| x.is_finite()) {
        Ok(Vector(position))
    } else {
        Err(scanner.broken("a node's position is not finite"))
    }
}
