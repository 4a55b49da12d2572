//! The fields of the starting time, in the mesh's own axes.

use super::folder::Folder;
use super::nodes::{Map, components, digits};
use crate::algebra::Vec3;
use crate::case::tree::{Content, Loaded, Node};
use crate::error::{Origin, Result};
use crate::foam::{FieldFile, Numbers, PolyPatch, find, set_fields};
use crate::value::{Cloud, ValueSource};
use std::ops::Range;
use std::sync::Arc;

/// The powers of kg, m, s and K.
pub(super) type Units = [f64; 4];

pub(super) const VELOCITY: Units = [0.0, 1.0, -1.0, 0.0];
pub(super) const PRESSURE: Units = [1.0, -1.0, -2.0, 0.0];
pub(super) const TEMPERATURE: Units = [0.0, 0.0, 0.0, 1.0];

pub(super) struct Field {
    pub file: FieldFile,
    pub cells: Numbers,
    pub origin: Origin,
}

/// A patch that needs a condition.
pub(super) struct Side<'a> {
    pub folder: &'a Folder<'a>,
    pub patch: &'a PolyPatch,
    /// In the collapsed mesh.
    pub faces: Range<usize>,
}

impl Folder<'_> {
    pub fn has_field(&self, name: &str) -> bool {
        self.field_path(name).is_some()
    }

    fn field_path(&self, name: &str) -> Option<std::path::PathBuf> {
        let start = &self.start.name;
        let places = [
            format!("{start}/{name}"),
            format!("{start}/{name}.orig"),
            format!("{start}.orig/{name}"),
        ];
        places.iter().find_map(|place| find(&self.path.join(place)))
    }

    pub fn field_file(&self, name: &str) -> Result<FieldFile> {
        let path = self.field_path(name).unwrap_or(self.path.join(&self.start.name).join(name));
        FieldFile::read(&path, self.path, &Origin::file(self.path))
    }

    /// A field as setFields would leave it. One that already varies has been through that.
    pub fn field(&self, name: &str, width: usize, units: Units) -> Result<Field> {
        let file = self.field_file(name)?;
        if let Some(entry) = file.dictionary.get("dimensions")
            && let Some(given) = entry.items().units()?.filter(|given| *given != units)
        {
            return Err(entry.origin.error(
                format!("the powers of kg, m, s and K are {given:?}, not {units:?}"),
                "give the field in the units that this solver takes",
            ));
        }
        let inside = file.dictionary.require("internalField")?;
        let (mut cells, mut origin) =
            (Numbers::read(inside, width, self.poly.cells)?, inside.origin.clone());
        if self.start.time == 0.0
            && cells.is_uniform()
            && let Some(setting) = self.optional("system/setFieldsDict")?
        {
            let centres = self.mesh.geometry.cell_centre.iter().map(|&x| self.frame.original(x));
            if set_fields(
                &setting,
                name,
                &mut cells,
                &centres.collect::<Vec<_>>(),
                &self.poly.zones,
                false,
            )? {
                self.note(format!("`{name}` starts as system/setFieldsDict says"));
                origin = setting.origin;
            }
        }
        Ok(Field { file, cells, origin })
    }

    pub fn initial(&self, field: &Field) -> Result<Node> {
        self.spread(field.cells.clone(), &self.mesh.geometry.cell_centre, &field.origin)
    }

    /// Vectors along the mesh's axes. As in OpenFOAM, an `empty` direction takes no part.
    pub fn in_mesh(&self, numbers: Numbers, origin: &Origin) -> Result<Numbers> {
        if numbers.width == 1 {
            return Ok(numbers);
        }
        let (width, mut values) = (self.mesh.dim, Vec::new());
        let vectors = numbers.values.chunks(3).map(Vec3::from_slice);
        let largest = vectors.clone().map(Vec3::norm).fold(0.0, f64::max);
        for vector in vectors {
            let within = self.frame.vector(vector);
            let lost = vector.dot(vector) - within.dot(within);
            if self.mesh.axisymmetric && lost > 1e-6 * largest * largest {
                let problem = "swirl about the axis of a wedge is not supported";
                return Err(origin.error(problem, "remove that component, or use a 3-D mesh"));
            }
            values.extend(&within.0[..width]);
        }
        Ok(Numbers { width, values })
    }

    /// One value for all the positions, or one for each.
    pub fn spread(&self, numbers: Numbers, positions: &[Vec3], origin: &Origin) -> Result<Node> {
        let is_vector = numbers.width > 1;
        let numbers = self.in_mesh(numbers, origin)?;
        if numbers.is_uniform() {
            return Ok(components(
                numbers.at(0).iter().copied().map(digits).collect(),
                is_vector,
                origin,
            ));
        }
        let cloud = Cloud::new(positions.iter().copied(), numbers.values);
        Ok(loaded(ValueSource::Cloud(Arc::new(cloud)), origin))
    }

    /// The patches that need conditions of their own.
    pub fn sides(&self) -> impl Iterator<Item = Side<'_>> {
        self.mesh.patches.iter().filter_map(|own| {
            let patch =
                self.poly.patches.iter().find(|p| p.name == own.name && !p.faces.is_empty())?;
            let is_implied =
                ["cyclic", "symmetry", "symmetryPlane", "empty"].contains(&&*patch.kind);
            (!is_implied).then(|| Side { folder: self, patch, faces: own.faces.clone() })
        })
    }

    /// The zone's `boundaries`. A plane of symmetry, and the axis, get the type `mirror`.
    pub fn boundaries(
        &self,
        mirror: &str,
        condition: impl Fn(&Side) -> Result<Map>,
    ) -> Result<Node> {
        let mut all = Map::new(&self.poly.origin);
        for own in &self.mesh.patches {
            let patch =
                self.poly.patches.iter().find(|p| p.name == own.name && !p.faces.is_empty());
            let entry = match patch.map(|patch| (patch, patch.kind.as_str())) {
                Some((_, "cyclic")) => continue,
                Some((patch, "symmetry" | "symmetryPlane" | "empty")) => {
                    Map::typed(mirror, &patch.origin)
                }
                Some((patch, _)) => {
                    condition(&Side { folder: self, patch, faces: own.faces.clone() })?
                }
                None => Map::typed(mirror, &self.poly.origin),
            };
            all = all.with(&own.name, entry.node());
        }
        Ok(all.node())
    }
}

pub(super) fn loaded(source: ValueSource, origin: &Origin) -> Node {
    Node { content: Content::Loaded(Loaded::Value(source)), origin: origin.clone() }
}
