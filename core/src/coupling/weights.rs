//! A sparse matrix that carries values of any width from one set of places to another.

pub(super) struct Weights {
    /// Row, column and weight, by row.
    entries: Vec<(u32, u32, f64)>,
}

impl Weights {
    /// `row` pushes a row's columns and weights onto an empty list. A column may repeat.
    pub fn new(rows: usize, mut row: impl FnMut(usize, &mut Vec<(usize, f64)>)) -> Self {
        let (mut entries, mut list) = (Vec::new(), Vec::new());
        for index in 0..rows {
            list.clear();
            row(index, &mut list);
            list.sort_by_key(|&(column, _)| column);
            for same in list.chunk_by(|a, b| a.0 == b.0) {
                let weight: f64 = same.iter().map(|&(_, weight)| weight).sum();
                // Matching meshes leave only round-off beside the one weight that matters.
                if weight.abs() > 1e-15 {
                    entries.push((index as u32, same[0].0 as u32, weight));
                }
            }
        }
        Self { entries }
    }

    /// The transpose, with entry (row, column) of this one multiplied by `factor(row, column)`.
    pub fn transposed(&self, factor: impl Fn(usize, usize) -> f64) -> Self {
        let flipped = |&(row, column, weight): &(u32, u32, f64)| {
            (column, row, weight * factor(row as usize, column as usize))
        };
        let mut entries: Vec<_> = self.entries.iter().map(flipped).collect();
        entries.sort_by_key(|&(row, ..)| row);
        Self { entries }
    }

    /// A row's columns and weights.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let rest = &self.entries[self.entries.partition_point(|entry| (entry.0 as usize) < row)..];
        let entries = rest.iter().take_while(move |entry| entry.0 as usize == row);
        entries.map(|&(_, column, weight)| (column as usize, weight))
    }

    /// Pushes `factor` times a row onto a list.
    pub fn push_row(&self, row: usize, factor: f64, list: &mut Vec<(usize, f64)>) {
        list.extend(self.row(row).map(|(column, weight)| (column, factor * weight)));
    }

    pub fn apply(&self, width: usize, values: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        for &(row, column, weight) in &self.entries {
            let values = &values[column as usize * width..][..width];
            for (out, value) in out[row as usize * width..][..width].iter_mut().zip(values) {
                *out += weight * value;
            }
        }
    }
}
