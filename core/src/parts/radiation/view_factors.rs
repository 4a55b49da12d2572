//! The exchange between grey, diffuse walls across a clear gas. With F the view factors, the
//! irradiation H of the elements obeys H = F (ε σT⁴ + (1 − ε) H).

use super::elements::{self, Element};
use super::{Light, Transport, black_body, rays};
use crate::error::{Origin, Result};
use crate::fv::Workers;
use crate::mesh::Mesh;
use crate::parts::Host;
use crate::zone::Fault;

pub(super) struct ViewFactors {
    elements: Vec<Element>,
    /// A row for each element: the irradiation of all, through every reflection, per σT⁴ of its own.
    response: Vec<f64>,
    irradiation: Vec<f64>,
    areas: Vec<f64>,
    first_face: usize,
}

impl ViewFactors {
    pub fn new(mesh: &Mesh, emissivities: &[Option<f64>], origin: &Origin) -> Result<Self> {
        let elements = elements::group(mesh, emissivities, origin)?;
        if elements.is_empty() {
            return Err(origin.error("the zone has no wall that radiates", "remove `radiation`"));
        }
        let mut exchange = rays::exchange_areas(mesh, &elements);
        close(&mut exchange, &elements);
        Ok(Self {
            response: response(&exchange, &elements),
            irradiation: vec![0.0; elements.len()],
            elements,
            areas: mesh.boundary_faces().map(|face| mesh.area(face)).collect(),
            first_face: mesh.inner_faces(),
        })
    }
}

/// Makes each row of A_i F_ij sum to A_i, and keeps the matrix symmetric. Then no heat is lost,
/// and walls at one temperature exchange none.
fn close(exchange: &mut [f64], elements: &[Element]) {
    let count = elements.len();
    let room = |exchange: &[f64]| -> Vec<f64> {
        let rows = exchange.chunks(count).zip(elements);
        rows.map(|(row, element)| (element.area / row.iter().sum::<f64>()).min(4.0)).collect()
    };
    for _ in 0..60 {
        let factors: Vec<f64> = room(exchange).into_iter().map(f64::sqrt).collect();
        for (row, own) in exchange.chunks_mut(count).zip(&factors) {
            row.iter_mut().zip(&factors).for_each(|(entry, other)| *entry *= own * other);
        }
    }
    // What little is still amiss, each element gives to itself.
    let factors = room(exchange);
    for (index, row) in exchange.chunks_mut(count).enumerate() {
        let own = factors[index].min(1.0);
        row.iter_mut().zip(&factors).for_each(|(entry, other)| *entry *= other.min(own));
        row[index] += elements[index].area - row.iter().sum::<f64>();
    }
}

/// The transpose of (1 − F (1 − ε))⁻¹ F ε. The matrix is diagonally dominant, so plain
/// elimination will do, and that gives the same bits on every processor.
fn response(exchange: &[f64], elements: &[Element]) -> Vec<f64> {
    /// Keeps a cavity of perfect reflectors solvable.
    const MOST_REFLECTED: f64 = 1.0 - 1e-9;
    let count = elements.len();
    let row = |(index, (areas, own)): (usize, (&[f64], &Element))| {
        let seen =
            || areas.iter().zip(elements).map(|(area, other)| (area / own.area, other.emissivity));
        let reflected = seen().map(|(factor, e)| -factor * (1.0 - e).min(MOST_REFLECTED));
        let mut row: Vec<f64> = reflected.chain(seen().map(|(factor, e)| factor * e)).collect();
        row[index] += 1.0;
        row
    };
    let mut rows: Vec<_> = exchange.chunks(count).zip(elements).enumerate().map(row).collect();
    for index in 0..count {
        let mut pivot = std::mem::take(&mut rows[index]);
        let scale = pivot[index].recip();
        pivot.iter_mut().for_each(|entry| *entry *= scale);
        for row in rows.iter_mut().filter(|row| row.get(index).is_some_and(|&entry| entry != 0.0)) {
            let factor = row[index];
            row[index..]
                .iter_mut()
                .zip(&pivot[index..])
                .for_each(|(entry, p)| *entry -= factor * p);
        }
        rows[index] = pivot;
    }
    (count..2 * count).flat_map(|column| rows.iter().map(move |row| row[column])).collect()
}

impl Transport for ViewFactors {
    fn shine(
        &mut self,
        _: Host,
        _: &Workers,
        walls: &[f64],
        out: &mut [Light],
    ) -> Result<(), Fault> {
        self.irradiation.fill(0.0);
        for (element, row) in self.elements.iter().zip(self.response.chunks(self.elements.len())) {
            let faces = element.faces.iter().map(|face| face - self.first_face);
            let power = faces.map(|face| self.areas[face] * black_body(walls[face])).sum::<f64>();
            let mean = power / element.area;
            self.irradiation.iter_mut().zip(row).for_each(|(sum, share)| *sum += share * mean);
        }
        for (Element { faces, emissivity, .. }, irradiation) in
            self.elements.iter().zip(&self.irradiation)
        {
            let light = Light { absorbed: emissivity * irradiation, emissivity: *emissivity };
            faces.iter().for_each(|face| out[face - self.first_face] = light);
        }
        Ok(())
    }
}
