//! Values that vary in space and time: expressions, tables and partners' data.

mod cloud;
mod csv;
mod expression;
mod surroundings;
mod syntax;
mod table;
mod variable;

pub(crate) use cloud::Cloud;
pub(crate) use expression::{Expression, Symbol};
pub(crate) use surroundings::{FeedId, Input, Surroundings};
pub(crate) use syntax::{BUILT_IN_NAMES, excerpt};
pub(crate) use table::Table;
pub use variable::Variable;

use crate::algebra::Vec3;
use crate::error::Origin;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub source: ValueSource,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) enum ValueSource {
    /// One for each component.
    Expressions(Vec<Expression>),
    Table(Arc<Table>),
    Cloud(Arc<Cloud>),
    /// A partner's data for one patch.
    Fed {
        feed: FeedId,
        width: usize,
    },
}

impl Value {
    #[inline]
    pub fn width(&self) -> usize {
        match &self.source {
            ValueSource::Expressions(components) => components.len(),
            ValueSource::Table(table) => table.width(),
            ValueSource::Cloud(cloud) => cloud.width(),
            ValueSource::Fed { width, .. } => *width,
        }
    }

    pub fn is_fed(&self) -> bool {
        matches!(self.source, ValueSource::Fed { .. })
    }

    pub fn varies_in_space(&self) -> bool {
        match &self.source {
            ValueSource::Expressions(components) => components.iter().any(Expression::uses_space),
            ValueSource::Table(_) => false,
            ValueSource::Cloud(_) | ValueSource::Fed { .. } => true,
        }
    }

    pub fn varies_in_time(&self) -> bool {
        match &self.source {
            ValueSource::Expressions(components) => {
                components.iter().any(Expression::uses_time_or_inputs)
            }
            ValueSource::Cloud(_) => false,
            ValueSource::Table(_) | ValueSource::Fed { .. } => true,
        }
    }

    /// Fills `out` with the value at each position, or with its one value if there are none.
    pub fn evaluate(
        &self,
        positions: &[Vec3],
        time: f64,
        surroundings: &Surroundings,
        out: &mut [f64],
    ) {
        match &self.source {
            ValueSource::Expressions(components) => {
                for (place, numbers) in out.chunks_exact_mut(components.len()).enumerate() {
                    let position = positions.get(place).copied().unwrap_or(Vec3::zero());
                    for (number, component) in numbers.iter_mut().zip(components) {
                        *number = component.evaluate(position, time, &surroundings.inputs);
                    }
                }
            }
            ValueSource::Table(table) => table.evaluate(time, out),
            ValueSource::Cloud(cloud) => cloud.evaluate(positions, out),
            ValueSource::Fed { feed, .. } => surroundings.feed(*feed).evaluate(time, out),
        }
    }
}
