//! A swarm in a saved state.

use crate::algebra::Vec3;
use crate::error::Result;
use crate::state::{StateReader, StateWriter};
use crate::zone::{Fate, Parcel, Swarm};

const WIDTH: usize = 11;

pub(super) fn save(swarm: &Swarm, state: &mut StateWriter) {
    let numbers = |parcel: &Parcel| -> [f64; WIDTH] {
        let Parcel { position, velocity, diameter, temperature, particles, cell, fate } = *parcel;
        let ([x, y, z], [u, v, w], stuck) = (position.0, velocity.0, (fate == Fate::Stuck).into());
        [x, y, z, u, v, w, diameter, temperature, particles, cell.into(), stuck]
    };
    state.put_each("parcels", swarm.parcels.iter().flat_map(numbers));
    state.put("gone", &[swarm.escaped, swarm.evaporated]);
}

pub(super) fn restore(swarm: &mut Swarm, cells: usize, state: &StateReader) -> Result<()> {
    let count = state.find("parcels").map_or(0, |numbers| numbers.len() / WIDTH);
    let (rows, _) = state.get("parcels", count * WIDTH)?.as_chunks::<WIDTH>();
    swarm.parcels.clear();
    swarm.parcels.extend(rows.iter().map(|row| {
        let [.., diameter, temperature, particles, cell, stuck] = *row;
        Parcel {
            position: Vec3::from_slice(&row[..3]),
            velocity: Vec3::from_slice(&row[3..6]),
            diameter,
            temperature,
            particles,
            cell: (cell as u32).min(cells as u32 - 1),
            fate: if stuck == 0.0 { Fate::Free } else { Fate::Stuck },
        }
    }));
    let gone = state.get("gone", 2)?;
    (swarm.escaped, swarm.evaporated) = (gone[0], gone[1]);
    Ok(())
}
