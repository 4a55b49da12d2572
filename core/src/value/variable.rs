//! A number that hosts know by name.

/// A named number: a parameter, an input or one column of a probe.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    pub name: String,
    /// At the start of the run.
    pub value: f64,
    pub unit: Option<String>,
}
