//! A sparse Cholesky factor from faer, repacked for the many solves that follow.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Par, Side};

const WIDEST_PANEL: usize = 4;

/// L of A = L Lᵀ, in panels: neighbouring columns that share their rows below the diagonal.
pub(crate) struct Cholesky {
    /// The cell of each of L's columns.
    order: Vec<u32>,
    panels: Vec<Panel>,
    rows: Vec<u32>,
    /// Row by row for each panel: its own square, with the diagonal inverted, then its `rows`.
    values: Vec<f64>,
    unknowns: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Panel {
    width: u32,
    rows: u32,
}

impl Cholesky {
    /// Factors the lower triangle in `entries`, unless that takes more than `most` numbers or
    /// round-off leaves the matrix indefinite.
    pub fn new(len: usize, entries: &[Triplet<u32, u32, f64>], most: usize) -> Option<Self> {
        let matrix = SparseColMat::try_new_from_triplets(len, len, entries).ok()?;
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(
            matrix.symbolic(),
            Side::Lower,
            SymmetricOrdering::Amd,
            params,
        )
        .ok()
        .filter(|symbolic| symbolic.len_val() <= most)?;
        let SymbolicCholeskyRaw::Simplicial(pattern) = symbolic.raw() else { return None };
        let mut values = vec![0.0; symbolic.len_val()];
        let scratch = symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        symbolic
            .factorize_numeric_llt(
                &mut values,
                matrix.as_ref(),
                Side::Lower,
                Default::default(),
                Par::Seq,
                MemStack::new(&mut MemBuffer::new(scratch)),
                Default::default(),
            )
            .ok()?;
        let order = symbolic.perm()?.arrays().0.to_vec();
        Some(Self::packed(order, pattern.col_ptr(), pattern.row_idx(), &values))
    }

    /// From compressed columns, each of which lists its rows in order, the diagonal first.
    fn packed(order: Vec<u32>, starts: &[u32], rows: &[u32], values: &[f64]) -> Self {
        let len = order.len();
        let column = |j: usize| starts[j] as usize..starts[j + 1] as usize;
        let continues = |j: usize| rows[column(j - 1)][1..] == rows[column(j)];
        let mut packed = Self {
            order,
            panels: Vec::new(),
            rows: Vec::new(),
            values: Vec::new(),
            unknowns: vec![0.0; len],
        };
        let mut first = 0;
        while first < len {
            let more = (first + 1..len.min(first + WIDEST_PANEL)).take_while(|&j| continues(j));
            let width = 1 + more.count();
            let below = &rows[column(first)][width..];
            for i in 0..width + below.len() {
                packed.values.extend((0..width).map(|j| match i.checked_sub(j) {
                    None => 0.0,
                    Some(0) => values[column(first + j).start].recip(),
                    Some(place) => values[column(first + j).start + place],
                }));
            }
            packed.rows.extend(below);
            packed.panels.push(Panel { width: width as u32, rows: below.len() as u32 });
            first += width;
        }
        packed
    }

    /// Writes A⁻¹ · load, and returns its product with the load.
    pub fn solve(&mut self, load: &[f64], out: &mut [f64]) -> f64 {
        let x = &mut self.unknowns[..];
        x.iter_mut().zip(&self.order).for_each(|(x, &cell)| *x = load[cell as usize]);

        let (mut first, mut row, mut value) = (0, 0, 0);
        for panel in &self.panels {
            let (width, count) = (panel.width as usize, panel.rows as usize);
            let rows = &self.rows[row..row + count];
            let values = &self.values[value..value + width * (width + count)];
            match width {
                1 => forward::<1>(first, rows, values, x),
                2 => forward::<2>(first, rows, values, x),
                3 => forward::<3>(first, rows, values, x),
                _ => forward::<WIDEST_PANEL>(first, rows, values, x),
            }
            (first, row, value) = (first + width, row + count, value + values.len());
        }
        let product = x.iter().map(|y| y * y).sum();
        for panel in self.panels.iter().rev() {
            let (width, count) = (panel.width as usize, panel.rows as usize);
            let rows = &self.rows[row - count..row];
            let values = &self.values[value - width * (width + count)..value];
            (first, row, value) = (first - width, row - count, value - values.len());
            match width {
                1 => backward::<1>(first, rows, values, x),
                2 => backward::<2>(first, rows, values, x),
                3 => backward::<3>(first, rows, values, x),
                _ => backward::<WIDEST_PANEL>(first, rows, values, x),
            }
        }

        x.iter().zip(&self.order).for_each(|(x, &cell)| out[cell as usize] = *x);
        product
    }
}

#[inline(always)]
fn forward<const W: usize>(first: usize, rows: &[u32], values: &[f64], x: &mut [f64]) {
    let (square, below) = values.as_chunks::<W>().0.split_at(W);
    let mut own = [0.0; W];
    for i in 0..W {
        own[i] = (0..i).fold(x[first + i], |rest, j| rest - square[i][j] * own[j]) * square[i][i];
    }
    (0..W).for_each(|i| x[first + i] = own[i]);
    let below = &below[..rows.len()];
    for i in 0..rows.len() {
        let (row, l) = (rows[i], &below[i]);
        x[row as usize] -= (1..W).fold(l[0] * own[0], |sum, j| sum + l[j] * own[j]);
    }
}

#[inline(always)]
fn backward<const W: usize>(first: usize, rows: &[u32], values: &[f64], x: &mut [f64]) {
    let (square, below) = values.as_chunks::<W>().0.split_at(W);
    let mut own: [f64; W] = std::array::from_fn(|j| x[first + j]);
    // From the last row up: the unknowns found last are needed last.
    let below = &below[..rows.len()];
    for i in (0..rows.len()).rev() {
        let (known, l) = (x[rows[i] as usize], &below[i]);
        (0..W).for_each(|j| own[j] -= l[j] * known);
    }
    for i in (0..W).rev() {
        own[i] = (i + 1..W).fold(own[i], |rest, j| rest - square[j][i] * own[j]) * square[i][i];
    }
    (0..W).for_each(|i| x[first + i] = own[i]);
}
