//! The cells whose temperature the case fixes.

use super::{Context, FixedTemperature, Sampled};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::value::Surroundings;

pub(crate) struct HeldCells(Vec<(Vec<u32>, Sampled)>);

impl HeldCells {
    /// The temperatures at time 0.
    pub fn new(
        given: &[FixedTemperature],
        mesh: &Mesh,
        surroundings: &Surroundings,
    ) -> Result<Self> {
        let sampled = given.iter().map(|FixedTemperature { value, cells }| {
            let sites = cells.iter().map(|&cell| cell as usize);
            Ok((cells.clone(), Sampled::new(value, mesh, sites, surroundings)?))
        });
        sampled.collect::<Result<_>>().map(Self)
    }

    /// Brings the temperatures to `time`, which lies within the step that `context` begins.
    pub fn update(&mut self, context: Context, time: f64) {
        self.0.iter_mut().for_each(|(_, value)| value.update(context, time));
    }

    /// Each cell with its temperature. Of two for one cell, the later holds.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        self.0.iter().flat_map(|(cells, value)| {
            cells.iter().enumerate().map(|(place, &cell)| (cell as usize, value.scalar(place)))
        })
    }

    /// Refuses temperatures that are not absolute.
    pub fn positive(self) -> Result<Self> {
        let checked = self.0.into_iter().map(|(cells, value)| Ok((cells, value.positive()?)));
        checked.collect::<Result<_>>().map(Self)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether each site is held.
    pub fn mask(&self, mesh: &Mesh) -> Vec<bool> {
        let mut mask = vec![false; mesh.sites()];
        self.iter().for_each(|(cell, _)| mask[cell] = true);
        mask
    }
}
