//! Where a mesh's cells are linked, row by row, and how they merge into ever coarser nodes.

use super::face_conductance;
use super::network::{Link, Network};
use crate::mesh::{Mesh, Rows};
use std::ops::Range;

/// In place of an entry, for a link that lies within one coarser node.
pub(super) const WITHIN: u32 = u32::MAX;
/// A coarse link that kept less than half of its parts' conductance would make corrections grow.
const LEAST_SHARE: f64 = 0.55;

pub(crate) struct Pattern {
    /// The cells first. The last has no links: a node for each separate part of the mesh.
    pub(super) tiers: Vec<Tier>,
}

#[derive(Default)]
pub(super) struct Tier {
    /// Each row's first entry, and its first one to a later node. One more row ends the list.
    bounds: Vec<[u32; 2]>,
    pub columns: Vec<u32>,
    /// Each link's entries: in the row of its first end, and in that of its second.
    pub entries: Vec<[u32; 2]>,
    /// What each link conducts, over the sum of the finer links that it replaces.
    pub shares: Vec<f64>,
    /// Each node's own in the next tier, and each entry's.
    pub parent: Vec<u32>,
    pub coarse_entry: Vec<u32>,
}

impl Pattern {
    pub fn new(mesh: &Mesh) -> Self {
        let conductance = |face| face_conductance(mesh, face);
        let mut network = Network::of(mesh, conductance);
        let face = |face: usize| ([mesh.owner[face], mesh.neighbour[face]], conductance(face));
        let mut links: Vec<_> = (0..mesh.inner_faces()).map(face).collect();
        let mut tiers = vec![Tier::new(mesh.cells(), &links)];
        while !links.is_empty() {
            let (coarse, merger) = network.coarsened();
            let pair = |link: &Link| (link.ends, link.conductance);
            let merged: Vec<_> = coarse.links.iter().map(pair).collect();
            let mut next = Tier::new(coarse.volume.len(), &merged);
            let tier = tiers.last_mut().expect("the cells' own tier");
            let mut sums = vec![0.0; merged.len()];
            tier.coarse_entry = vec![WITHIN; tier.columns.len()];
            for ((ends, conductance), entries) in links.iter().zip(&tier.entries) {
                let [a, b] = ends.map(|end| merger.parent[end as usize]);
                if let Ok(link) = merged.binary_search_by_key(&[a.min(b), a.max(b)], |it| it.0) {
                    sums[link] += conductance;
                    for side in 0..2 {
                        let coarse_entry = next.entries[link][side ^ usize::from(a > b)];
                        tier.coarse_entry[entries[side] as usize] = coarse_entry;
                    }
                }
            }
            let share = |(link, sum): (&(_, f64), f64)| (link.1 / sum).clamp(LEAST_SHARE, 1.0);
            next.shares = merged.iter().zip(sums).map(share).collect();
            tier.parent = merger.parent;
            tiers.push(next);
            (network, links) = (coarse, merged);
        }
        Self { tiers }
    }

    /// How many parts the mesh has that no face joins.
    pub fn parts(&self) -> usize {
        self.tiers[self.tiers.len() - 1].len()
    }

    pub fn part(&self, cell: usize) -> usize {
        let finer = &self.tiers[..self.tiers.len() - 1];
        finer.iter().fold(cell, |node, tier| tier.parent[node] as usize)
    }
}

impl Tier {
    fn new(len: usize, links: &[([u32; 2], f64)]) -> Self {
        let ends = links.iter().flat_map(|link| link.0).zip(0..);
        let mut rows = Rows::grouped(len, ends);
        let other = |end: u32| links[end as usize / 2].0[1 - end as usize % 2];
        let mut tier = Self { entries: vec![[0; 2]; links.len()], ..Self::default() };
        for node in 0..len {
            rows[node].sort_by_key(|&end| other(end));
            let first = tier.columns.len();
            let earlier = rows[node].partition_point(|&end| (other(end) as usize) < node);
            tier.bounds.push([first as u32, (first + earlier) as u32]);
            for &end in &rows[node] {
                tier.entries[end as usize / 2][end as usize % 2] = tier.columns.len() as u32;
                tier.columns.push(other(end));
            }
        }
        tier.bounds.push([tier.columns.len() as u32; 2]);
        tier
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline(always)]
    pub fn row(&self, node: usize) -> Range<usize> {
        self.bounds[node][0] as usize..self.bounds[node + 1][0] as usize
    }

    /// The entries to earlier nodes.
    #[inline(always)]
    pub fn lower(&self, node: usize) -> Range<usize> {
        self.bounds[node][0] as usize..self.bounds[node][1] as usize
    }

    #[inline(always)]
    pub fn upper(&self, node: usize) -> Range<usize> {
        self.bounds[node][1] as usize..self.bounds[node + 1][0] as usize
    }
}
