//! `couplet run --refine`: a case on ever finer meshes, and an error bar for each probe.

use crate::arguments::{CaseArguments, RunArguments, RunOptions};
use crate::console;
use crate::convergence::Convergence;
use crate::interrupt::Interrupt;
use crate::run::{Ending, run_to_end};
use couplet_core::internal::{Folder, header, rounded};
use couplet_core::{Case, Origin, Result, Results, Simulation, Variable};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

const TABLE: &str = "refinement.csv";

/// A case on several meshes: its own, which is mesh 1, and then each twice as fine as the last.
pub(crate) struct Series<'a> {
    pub case: &'a CaseArguments,
    pub meshes: u32,
    pub folder: &'a Path,
    pub options: &'a RunOptions,
}

impl Series<'_> {
    pub fn results(&self, mesh: u32) -> PathBuf {
        self.folder.join(format!("mesh-{mesh}"))
    }

    /// The last values of the probes on each mesh; none if it was interrupted.
    pub fn run(&self, interrupt: &Interrupt) -> Result<Option<Vec<Vec<Variable>>>> {
        let mut probes = Vec::new();
        for mesh in 1..=self.meshes {
            let (began, mut simulation) = (Instant::now(), self.set_up(mesh)?);
            let ending =
                run_to_end(&mut simulation, &self.results(mesh), self.options, interrupt, began)?;
            if ending == Ending::Interrupted {
                return Ok(None);
            }
            probes.push(simulation.probes().to_vec());
        }
        Ok(Some(probes))
    }

    fn set_up(&self, mesh: u32) -> Result<Simulation> {
        let case = match mesh {
            1 => self.case.load()?,
            _ => Case::load_refined(&self.case.path, &self.case.settings, 1 << (mesh - 1))?,
        };
        Simulation::with_blocks(case, self.options.threads(), couplet_fmu::open)
    }
}

pub(crate) fn refine(arguments: &RunArguments, meshes: u32) -> Result<ExitCode> {
    let (interrupt, output) = (Interrupt::listen(), arguments.output());
    let series =
        Series { case: &arguments.case, meshes, folder: &output, options: &arguments.options };
    // The finest is set up first, so that a lack of memory does not wait to show.
    check(&mut series.set_up(meshes)?, &arguments.case.path)?;
    let mut folder = Folder::inspect(&output)?;
    folder.check_free(TABLE)?;
    folder.take()?;
    folder.clear(&[], |name| name != TABLE)?;
    let Some(probes) = series.run(&interrupt)? else {
        return Ok(ExitCode::from(crate::INTERRUPTED));
    };

    let mut head = vec!["probe".to_owned(), "unit".to_owned()];
    head.extend((1..=meshes).map(|mesh| format!("mesh-{mesh}")));
    head.extend(["order", "extrapolated", "error", "gci", "verdict"].map(String::from));
    let (mut csv, mut table) = (header(&head), vec![head]);
    for (column, probe) in probes[0].iter().enumerate() {
        let (numbers, verdict) = estimate(&probes, column);
        let names = [probe.name.clone(), probe.unit.clone().unwrap_or_default()];
        let exact =
            numbers.iter().map(|number| number.map_or(",".to_owned(), |it| format!(",{it:?}")));
        csv += &format!("{}{},{verdict}\n", header(&names).trim_end(), exact.collect::<String>());
        let digits = std::iter::repeat_n(7, probes.len()).chain([3, 7, 2, 2]);
        let short = numbers
            .iter()
            .zip(digits)
            .map(|(number, digits)| number.map_or(String::new(), |number| rounded(number, digits)));
        table.push(names.into_iter().chain(short).chain([verdict.to_owned()]).collect());
    }
    folder.write(TABLE, |out| out.write_all(csv.as_bytes()))?;
    console::table(&table).map(|()| ExitCode::SUCCESS)
}

fn check(simulation: &mut Simulation, path: &Path) -> Result<()> {
    let origin = Origin::file(path);
    if simulation.precice().is_some() {
        let remedy = "run it with its partners on each mesh in turn, without `--refine`";
        return Err(origin.error("a preCICE participant cannot be refined on its own", remedy));
    }
    if simulation.probes().is_empty() {
        let remedy = "add `probes` for the values that need an error bar";
        return Err(origin.error("the case has no probes to compare between meshes", remedy));
    }
    Results::limit(simulation).map(drop)
}

/// A column's value on each mesh, then its order, limit, error bar and index; and the verdict.
fn estimate(probes: &[Vec<Variable>], column: usize) -> (Vec<Option<f64>>, &'static str) {
    let values: Vec<f64> = probes.iter().map(|probes| probes[column].value).collect();
    let alike = probes.iter().flatten().filter(|probe| probe.unit == probes[0][column].unit);
    let scale = alike.map(|probe| probe.value.abs()).fold(0.0, f64::max);
    let finest = *values.last_chunk().expect("there are at least three meshes");
    let convergence = Convergence::of(finest, scale);
    let estimates = match convergence {
        Convergence::Converges { order, extrapolated, error } => {
            [order, extrapolated, error, error / finest[2].abs()].map(Some)
        }
        _ => [None; 4],
    };
    (values.into_iter().map(Some).chain(estimates).collect(), convergence.word())
}
