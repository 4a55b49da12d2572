//! Lanes of numbers, and the choice of instruction set at run time.

use super::BATCH;
use crate::algebra::Real;
use std::marker::PhantomData;

/// `WIDTH` consecutive items' worth of one number.
pub(crate) trait Lane: Real {
    /// Divides the batch size.
    const WIDTH: usize;

    /// Lane i holds `number(i)`.
    fn from_fn(number: impl Fn(usize) -> f64) -> Self;

    /// The first `WIDTH` numbers.
    fn load(numbers: &[f64]) -> Self;

    fn store(self, numbers: &mut [f64]);
}

impl Lane for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn from_fn(number: impl Fn(usize) -> f64) -> Self {
        number(0)
    }

    #[inline(always)]
    fn load(numbers: &[f64]) -> Self {
        numbers[0]
    }

    #[inline(always)]
    fn store(self, numbers: &mut [f64]) {
        numbers[0] = self;
    }
}

/// The items that one lane covers. They never straddle two batches.
#[derive(Clone, Copy)]
pub(crate) struct At<L> {
    first: usize,
    lane: PhantomData<L>,
}

impl At<f64> {
    /// A single item, to use a kernel's formulas outside its loop.
    #[inline(always)]
    pub fn one(item: usize) -> Self {
        Self::new(item)
    }
}

impl<L: Lane> At<L> {
    /// `first` is a multiple of the lane's width.
    #[inline(always)]
    pub(super) fn new(first: usize) -> Self {
        Self { first: first / L::WIDTH * L::WIDTH, lane: PhantomData }
    }

    #[inline(always)]
    pub fn first(self) -> usize {
        self.first
    }

    #[inline(always)]
    pub(super) fn batch(self) -> usize {
        self.first / BATCH
    }

    #[inline(always)]
    pub(super) fn within_batch(self) -> usize {
        self.first % BATCH
    }
}

/// Work that is compiled for each kind of lane.
pub(super) trait LaneWork {
    fn run<L: Lane>(self);
}

/// Runs the work on the widest lanes that this processor has.
#[inline]
pub(super) fn dispatch(work: impl LaneWork) {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V4::try_new() {
        return simd.vectorize(
            #[inline(always)]
            || work.run::<x86::Avx512>(),
        );
    } else if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(
            #[inline(always)]
            || work.run::<x86::Avx2>(),
        );
    }
    work.run::<f64>();
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Lane, Real};
    use pulp::Simd;
    use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

    macro_rules! operator {
        ($name:ident $Op:ident $op:ident $method:ident) => {
            impl $Op for $name {
                type Output = Self;
                #[inline(always)]
                fn $op(self, other: Self) -> Self {
                    Self(Self::simd().$method(self.0, other.0))
                }
            }

            impl $Op<f64> for $name {
                type Output = Self;
                #[inline(always)]
                fn $op(self, other: f64) -> Self {
                    self.$op(Self::splat(other))
                }
            }
        };
    }

    macro_rules! lane {
        ($name:ident, $simd:ty, $width:literal) => {
            #[derive(Clone, Copy)]
            pub(super) struct $name(<$simd as Simd>::f64s);

            impl $name {
                #[inline(always)]
                fn simd() -> $simd {
                    // SAFETY: only `dispatch` can name this type, and it has detected the
                    // instruction set. Carrying the token instead would put it in every formula.
                    unsafe { <$simd>::new_unchecked() }
                }
            }

            operator!($name Add add add_f64s);
            operator!($name Sub sub sub_f64s);
            operator!($name Mul mul mul_f64s);
            operator!($name Div div div_f64s);

            impl Neg for $name {
                type Output = Self;
                #[inline(always)]
                fn neg(self) -> Self {
                    self * -1.0
                }
            }

            impl AddAssign for $name {
                #[inline(always)]
                fn add_assign(&mut self, other: Self) {
                    *self = *self + other;
                }
            }

            impl SubAssign for $name {
                #[inline(always)]
                fn sub_assign(&mut self, other: Self) {
                    *self = *self - other;
                }
            }

            impl Real for $name {
                #[inline(always)]
                fn splat(value: f64) -> Self {
                    Self(Self::simd().splat_f64s(value))
                }

                #[inline(always)]
                fn sqrt(self) -> Self {
                    Self(Self::simd().sqrt_f64s(self.0))
                }

                #[inline(always)]
                fn abs(self) -> Self {
                    Self(Self::simd().abs_f64s(self.0))
                }

                #[inline(always)]
                fn if_above(self, bound: Self, then: Self, otherwise: Self) -> Self {
                    let simd = Self::simd();
                    let above = simd.greater_than_f64s(self.0, bound.0);
                    Self(simd.select_f64s(above, then.0, otherwise.0))
                }

                #[inline(always)]
                fn any_above(self, bound: Self) -> bool {
                    let above = Self::simd().greater_than_f64s(self.0, bound.0);
                    bytemuck::bytes_of(&above).iter().fold(0, |any, byte| any | byte) != 0
                }
            }

            impl Lane for $name {
                const WIDTH: usize = $width;

                #[inline(always)]
                fn from_fn(number: impl Fn(usize) -> f64) -> Self {
                    let mut numbers = [0.0; $width];
                    for i in 0..$width {
                        numbers[i] = number(i);
                    }
                    Self(pulp::cast(numbers))
                }

                #[inline(always)]
                fn load(numbers: &[f64]) -> Self {
                    let numbers: &[f64; $width] = numbers.first_chunk().expect("a whole lane");
                    Self(pulp::cast(*numbers))
                }

                #[inline(always)]
                fn store(self, numbers: &mut [f64]) {
                    *numbers.first_chunk_mut::<$width>().expect("a whole lane") =
                        pulp::cast(self.0);
                }
            }
        };
    }

    lane!(Avx2, pulp::x86::V3, 4);
    lane!(Avx512, pulp::x86::V4, 8);
}
