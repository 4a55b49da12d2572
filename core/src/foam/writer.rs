//! Writes meshes and fields as OpenFOAM reads them, in text that keeps every digit.

use super::PolyMesh;
use std::io::{self, Write};

/// The files of a polyMesh folder.
pub(crate) const MESH_FILES: [&str; 6] =
    ["points", "faces", "owner", "neighbour", "boundary", "cellZones"];

/// A name with `_` for each character that would end an OpenFOAM word.
pub(crate) fn word(name: &str) -> String {
    let kept = |c: char| if c.is_alphanumeric() || "_-.:+".contains(c) { c } else { '_' };
    let word: String = name.chars().map(kept).collect();
    if word.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        word
    } else {
        format!("_{word}")
    }
}

pub(crate) fn write_header(class: &str, object: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "FoamFile\n{{\n    version 2.0;\n    format ascii;")?;
    writeln!(out, "    class {class};\n    object {object};\n}}\n")
}

fn write_list<T>(
    items: impl ExactSizeIterator<Item = T>,
    out: &mut dyn Write,
    mut write: impl FnMut(T, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    writeln!(out, "{}\n(", items.len())?;
    for item in items {
        write(item, out)?;
        writeln!(out)?;
    }
    writeln!(out, ")")
}

fn write_value(value: &[f64], out: &mut dyn Write) -> io::Result<()> {
    match value {
        [x, y, z] => write!(out, "({x:?} {y:?} {z:?})"),
        [xx, yy, zz, xy, yz, xz] => write!(out, "({xx:?} {xy:?} {xz:?} {yy:?} {yz:?} {zz:?})"),
        _ => write!(out, "{:?}", value[0]),
    }
}

impl PolyMesh {
    /// One of the `MESH_FILES`. Inner faces are put in the order that OpenFOAM demands: by their
    /// lower cell, which owns them, and then by the other.
    pub fn write(&self, file: &str, out: &mut dyn Write) -> io::Result<()> {
        let inner = self.neighbour.len();
        let cells = |face: usize| match (self.owner[face], self.neighbour.get(face)) {
            (owner, Some(&neighbour)) => [owner.min(neighbour), owner.max(neighbour)],
            (owner, None) => [owner; 2],
        };
        let order = || {
            let mut order: Vec<usize> = (0..self.faces.len()).collect();
            order[..inner].sort_by_key(|&face| cells(face));
            order.into_iter()
        };
        let label = |label: u32, out: &mut dyn Write| write!(out, "{label}");
        match file {
            "points" => {
                write_header("vectorField", file, out)?;
                write_list(self.points.iter(), out, |point, out| write_value(&point.0, out))
            }
            "faces" => {
                write_header("faceList", file, out)?;
                write_list(order(), out, |face, out| {
                    let mut ring: Vec<_> = self.faces[face].iter().map(u32::to_string).collect();
                    if cells(face)[0] != self.owner[face] {
                        ring[1..].reverse();
                    }
                    write!(out, "{}({})", ring.len(), ring.join(" "))
                })
            }
            "owner" | "neighbour" => {
                let (side, count) =
                    if file == "owner" { (0, self.faces.len()) } else { (1, inner) };
                write_header("labelList", file, out)?;
                write_list(order().take(count).map(|face| cells(face)[side]), out, label)
            }
            "boundary" => {
                write_header("polyBoundaryMesh", file, out)?;
                write_list(self.patches.iter(), out, |patch, out| {
                    let (name, count) = (word(&patch.name), patch.faces.len());
                    write!(out, "{name} {{ type {}; nFaces {count}; ", word(&patch.kind))?;
                    if let Some(partner) = &patch.partner {
                        write!(out, "neighbourPatch {}; ", word(partner))?;
                    }
                    write!(out, "startFace {}; }}", patch.faces.start)
                })
            }
            _ => {
                write_header("regIOobject", file, out)?;
                write_list(self.zones.iter(), out, |zone, out| {
                    write!(out, "{} {{ type cellZone; cellLabels List<label> ", word(&zone.name))?;
                    write_list(zone.cells.iter().copied(), out, label)?;
                    write!(out, "; }}")
                })
            }
        }
    }

    /// A field with `width` numbers for each cell, and then for each face of the plain patches.
    /// A tensor comes as xx, yy, zz, xy, yz, xz. `units` are the powers of kg, m, s and K.
    pub fn write_field(
        &self,
        name: &str,
        units: &str,
        width: usize,
        numbers: &[f64],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (class, kind) = match width {
            1 => ("volScalarField", "scalar"),
            3 => ("volVectorField", "vector"),
            _ => ("volSymmTensorField", "symmTensor"),
        };
        let mut values = numbers.chunks(width);
        let mut next = |count: usize, out: &mut dyn Write| {
            write!(out, "nonuniform List<{kind}> ")?;
            write_list(values.by_ref().take(count), out, write_value)?;
            writeln!(out, ";")
        };
        write_header(class, name, out)?;
        write!(out, "dimensions [{units} 0 0 0];\ninternalField ")?;
        next(self.cells, out)?;
        writeln!(out, "boundaryField\n{{")?;
        for patch in &self.patches {
            write!(out, "{} {{ type ", word(&patch.name))?;
            if patch.kind == "patch" {
                write!(out, "calculated; value ")?;
                next(patch.faces.len(), out)?;
            } else {
                write!(out, "{}; ", patch.kind)?;
            }
            writeln!(out, "}}")?;
        }
        writeln!(out, "}}")
    }
}
