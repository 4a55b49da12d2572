//! The loops over cells and sites. Every set of columns here has one column.

use crate::fv::{At, Columns, Kernel, Lane, Slot, Stencil, Tally, Workers};

/// The heat that a cell gains through its inner faces, less `shift` times its temperature.
pub(super) struct Gain<'a> {
    pub inner: &'a Stencil,
    pub sites: &'a Columns,
    pub shift: f64,
}

impl Kernel<1> for Gain<'_> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut out]: [Slot<L>; 1]) -> L {
        let own = self.sites.get(at, 0);
        let mut gain = own * -self.shift;
        for term in 0..self.inner.terms(at) {
            let (places, weights) = self.inner.term(at, term);
            gain += (self.sites.gather::<L, 1>(places, 0)[0] - own) * weights.get(0);
        }
        out.set(0, gain);
        L::zero()
    }
}

/// Adds `factor` · (`plus` − `minus`) to the first `len` items.
pub(super) fn add(
    workers: &Workers,
    len: usize,
    out: &mut Columns,
    factor: f64,
    (plus, minus): (&Columns, Option<&Columns>),
) {
    workers.run(0..len, [out], &Add { factor, plus, minus });
}

struct Add<'a> {
    factor: f64,
    plus: &'a Columns,
    minus: Option<&'a Columns>,
}

impl Kernel<1> for Add<'_> {
    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, [mut out]: [Slot<L>; 1]) -> L {
        let mut term = self.plus.get(at, 0);
        if let Some(minus) = self.minus {
            term -= minus.get(at, 0);
        }
        out.set(0, out.get(0) + term * self.factor);
        L::zero()
    }
}

/// The sum of the products of `N` sets of columns.
pub(super) struct Product<'a, const N: usize>(pub [&'a Columns; N]);

impl<const N: usize> Kernel<0> for Product<'_, N> {
    const TALLY: Tally = Tally::Sum;

    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, []: [Slot<L>; 0]) -> L {
        let mut product = self.0[0].get(at, 0);
        for factor in 1..N {
            product = product * self.0[factor].get(at, 0);
        }
        product
    }
}

/// The largest distance from other columns, or from a level.
pub(super) struct Distance<'a> {
    pub values: &'a Columns,
    pub from: Option<&'a Columns>,
    pub level: f64,
}

impl Kernel<0> for Distance<'_> {
    const TALLY: Tally = Tally::Largest;

    #[inline(always)]
    fn at<L: Lane>(&self, at: At<L>, []: [Slot<L>; 0]) -> L {
        let from = match self.from {
            Some(from) => from.get(at, 0),
            None => L::splat(self.level),
        };
        (self.values.get(at, 0) - from).abs()
    }
}

pub(super) fn copy(from: &Columns, to: &mut Columns) {
    to.column_mut(0).copy_from_slice(from.column(0));
}
