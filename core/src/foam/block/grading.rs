//! How cells are spread along the edges of a block.

use crate::error::Result;
use crate::foam::Items;

/// Parts of an edge: each one's share of the length, share of the cells, and last cell over first.
#[derive(Clone)]
pub(super) struct Grading(Vec<[f64; 3]>);

impl Grading {
    /// One for each of a block's twelve edges; even if the block gives none.
    pub fn of_block(items: &mut Items) -> Result<Vec<Self>> {
        let is_named = items.eat("simpleGrading") || items.eat("edgeGrading");
        let given = if is_named || items.clone().list().is_ok() {
            items.list()?.all(Self::read)?
        } else {
            vec![Self(vec![[1.0; 3]])]
        };
        if ![1, 3, 12].contains(&given.len()) {
            let problem = format!("the block has {} gradings", given.len());
            return Err(items.origin().error(problem, "give 3, or 12 with `edgeGrading`"));
        }
        Ok((0..12).map(|edge| given[edge * given.len() / 12].clone()).collect())
    }

    fn read(items: &mut Items) -> Result<Self> {
        let mut parts = match items.optional_number() {
            Some(ratio) => vec![[1.0, 1.0, ratio]],
            None => items.list()?.all(|part| match part.optional_number() {
                Some(ratio) => Ok([1.0, 1.0, ratio]),
                None => Ok(part.vector()?.0),
            })?,
        };
        // A negative ratio stands for its inverse.
        parts.iter_mut().filter(|part| part[2] < 0.0).for_each(|part| part[2] = -1.0 / part[2]);
        if parts.is_empty() || parts.as_flattened().iter().any(|&x| x <= 0.0) {
            let problem = "a grading is empty, or has a share or a ratio of zero";
            return Err(items.origin().error(problem, "give numbers above zero"));
        }
        Ok(Self(parts))
    }

    /// The positions from 0 to 1 that divide the edge into `cells`.
    pub fn ticks(&self, cells: usize) -> Vec<f64> {
        let parts = if cells < self.0.len() { &[[1.0; 3]][..] } else { &self.0 };
        let total = |column: usize| parts.iter().map(|part| part[column]).sum::<f64>();
        let (length, shares) = (total(0), total(1));
        let count = |part: &[f64; 3]| (part[1] / shares * cells as f64 + 0.5) as usize;
        let mut counts: Vec<usize> = parts.iter().map(count).collect();
        // The first of the largest shares takes up what rounding leaves.
        let largest = (0..parts.len()).rev().max_by(|&a, &b| parts[a][1].total_cmp(&parts[b][1]));
        let largest = largest.unwrap_or(0);
        counts[largest] = (counts[largest] + cells).saturating_sub(counts.iter().sum());

        let (mut ticks, mut start) = (vec![0.0], 0.0);
        for (&[share, _, ratio], count) in parts.iter().zip(counts) {
            let (n, growth) = (count as f64, ratio.ln() / (count.max(2) - 1) as f64);
            let fraction = |k: f64| {
                if growth == 0.0 { k / n } else { (growth * k).exp_m1() / (growth * n).exp_m1() }
            };
            ticks.extend((1..=count).map(|k| start + share / length * fraction(k as f64)));
            start += share / length;
        }
        ticks.resize(cells, 1.0);
        ticks.push(1.0);
        ticks
    }
}
