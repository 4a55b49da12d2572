//! One index for each item, such as each face's owner.

use super::{At, BATCH, Lane};
use std::marker::PhantomData;

/// Marks a batch whose indices are listed, rather than consecutive.
const LISTED: u32 = 1 << 31;

#[derive(Debug, Default)]
pub(crate) struct Links {
    /// For each batch, its first index, or `LISTED` and its place in `listed`.
    batches: Vec<u32>,
    listed: Vec<[u32; BATCH]>,
    /// Above every index; the kernels' unchecked reads rely on it.
    bound: usize,
}

impl Links {
    pub fn new(len: usize, index: impl Fn(usize) -> usize) -> Self {
        let mut links = Self::default();
        for first in (0..len).step_by(BATCH) {
            links.push(std::array::from_fn(|lane| index((first + lane).min(len - 1))));
        }
        links
    }

    pub(super) fn push(&mut self, batch: [usize; BATCH]) {
        self.bound = batch.iter().fold(self.bound, |bound, index| bound.max(index + 1));
        assert!(self.bound <= LISTED as usize, "meshes are limited to far fewer items");
        if (0..BATCH).all(|lane| batch[lane] == batch[0] + lane) {
            self.batches.push(batch[0] as u32);
        } else {
            self.batches.push(LISTED | self.listed.len() as u32);
            self.listed.push(batch.map(|index| index as u32));
        }
    }

    #[inline(always)]
    pub fn at<L: Lane>(&self, at: At<L>) -> Places<'_, L> {
        let (entry, lane) = (self.batches[at.batch()], at.within_batch());
        let scatter = if entry & LISTED == 0 {
            Scatter::Run(entry as usize + lane)
        } else {
            Scatter::Each(&self.listed[(entry & !LISTED) as usize][lane..lane + L::WIDTH])
        };
        Places { scatter, bound: self.bound, lane: PhantomData }
    }
}

/// The items that one lane links to.
#[derive(Clone, Copy)]
pub(crate) struct Places<'a, L> {
    pub(super) scatter: Scatter<'a>,
    pub(super) bound: usize,
    lane: PhantomData<L>,
}

impl<L> Places<'_, L> {
    /// The lane's first item: outside a kernel, the only one.
    #[inline(always)]
    pub fn item(self) -> usize {
        match self.scatter {
            Scatter::Run(item) => item,
            Scatter::Each(items) => items[0] as usize,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Scatter<'a> {
    Run(usize),
    Each(&'a [u32]),
}
