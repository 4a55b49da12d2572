//! The published figures that the built-in cases carry, each in its `benchmarks.yaml`.

use crate::examples;
use couplet_core::{Origin, Result};
use indexmap::IndexMap;
use serde::Deserialize;

const FILE: &str = "benchmarks.yaml";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Benchmark {
    #[serde(skip)]
    pub name: String,
    /// The built-in case.
    #[serde(skip)]
    pub case: &'static str,
    pub title: String,
    /// Who published the figures.
    pub source: String,
    /// What else a reader of the figures should know.
    pub remark: Option<String>,
    /// Its case file, if not `case.yaml`.
    pub file: Option<String>,
    /// As for `--set`.
    #[serde(default)]
    pub set: IndexMap<String, String>,
    /// As for `--refine`; one by default. The finest is judged.
    pub meshes: Option<u32>,
    /// Whether it runs only on request.
    #[serde(default)]
    pub long: bool,
    pub figures: Vec<Figure>,
    /// Curves to draw besides those that the figures compare.
    #[serde(default)]
    pub plots: Vec<Curve>,
}

/// A column of the results against time, or against the place on a line.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Curve {
    /// By default the column is one of the probes.
    pub line: Option<String>,
    pub column: String,
    /// Another column, to take off it.
    pub minus: Option<String>,
    /// Leaves out the times or places before this.
    pub after: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Figure {
    pub name: String,
    pub of: Curve,
    #[serde(default)]
    pub take: Take,
    /// A factor that brings the result to the source's units.
    pub times: Option<f64>,
    pub theirs: Theirs,
    /// The largest error that passes: a share of a value, or a distance from points. Without it
    /// the figure is only shown.
    pub within: Option<f64>,
}

#[derive(Deserialize)]
#[serde(untagged)]
pub(super) enum Theirs {
    Value(f64),
    Points(Vec<[f64; 2]>),
}

/// The number that a curve gives.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Take {
    #[default]
    Last,
    Min,
    Max,
    /// Halfway between those two.
    Middle,
    /// Half their difference.
    Amplitude,
    /// Of its rises through the middle.
    Frequency,
    /// Its value at this time or place.
    #[serde(untagged)]
    At(f64),
}

impl Benchmark {
    pub fn all() -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for case in examples::names() {
            let Some(text) = examples::file(case, FILE) else { continue };
            let named: IndexMap<String, Self> = serde_yaml::from_str(text).map_err(|error| {
                let origin = Origin::file(format!("cases/{case}/{FILE}"));
                origin.error(error.to_string(), "mend it, and build couplet again")
            })?;
            all.extend(named.into_iter().map(|(name, benchmark)| Self { name, case, ..benchmark }));
        }
        Ok(all)
    }
}
