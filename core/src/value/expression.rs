//! Arithmetic in position, time and inputs, compiled to a short program for a stack.

use super::Input;
use crate::algebra::Vec3;

/// The most values that may wait on the stack at once.
pub(super) const STACK: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    /// In postfix order, with constant parts already worked out.
    pub(super) program: Vec<Operation>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Push(Symbol),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    If,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symbol {
    Constant(f64),
    Coordinate(usize),
    Time,
    Input(usize),
}

impl Operation {
    pub fn arity(self) -> usize {
        match self {
            Self::Push(_) => 0,
            Self::Unary(_) => 1,
            Self::Binary(_) => 2,
            Self::If => 3,
        }
    }
}

impl Expression {
    pub fn constant(value: f64) -> Self {
        Self { program: vec![Operation::Push(Symbol::Constant(value))] }
    }

    /// The value, if it depends on nothing.
    pub fn as_constant(&self) -> Option<f64> {
        match self.program[..] {
            [Operation::Push(Symbol::Constant(value))] => Some(value),
            _ => None,
        }
    }

    pub fn uses_space(&self) -> bool {
        self.uses(|symbol| matches!(symbol, Symbol::Coordinate(_)))
    }

    pub fn uses_time_or_inputs(&self) -> bool {
        self.uses(|symbol| matches!(symbol, Symbol::Time | Symbol::Input(_)))
    }

    pub fn evaluate(&self, position: Vec3, time: f64, inputs: &[Input]) -> f64 {
        let mut stack = [0.0; STACK];
        let mut top = 0;
        for &operation in &self.program {
            top -= operation.arity();
            stack[top] = match operation {
                Operation::Push(Symbol::Constant(value)) => value,
                Operation::Push(Symbol::Coordinate(axis)) => position[axis],
                Operation::Push(Symbol::Time) => time,
                Operation::Push(Symbol::Input(index)) => inputs[index].at(time),
                Operation::Unary(function) => function(stack[top]),
                Operation::Binary(function) => function(stack[top], stack[top + 1]),
                Operation::If if stack[top].is_nan() => f64::NAN,
                Operation::If => stack[top + if stack[top] != 0.0 { 1 } else { 2 }],
            };
            top += 1;
        }
        stack[0]
    }

    fn uses(&self, wanted: impl Fn(Symbol) -> bool) -> bool {
        self.program.iter().any(|step| matches!(step, Operation::Push(symbol) if wanted(*symbol)))
    }
}
