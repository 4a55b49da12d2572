//! The page that `couplet validate` writes, in Markdown.

use super::benchmark::Benchmark;
use super::comparison::{Comparison, Finding};
use crate::convergence::Convergence;
use couplet_core::internal::rounded;

const INTRODUCTION: &str = "# Validation

This page is the output of `couplet validate`, which reruns published benchmarks on the built-in cases.

*Ours* is the value on the finest mesh. An *error* is ours over theirs, less one; against a table of points, it is the
largest distance from any. A figure beyond its *limit* is a miss, and one with no limit is only shown. The *order* and
the *extrapolated* value come from our three finest meshes alone, as those of `couplet run --refine` do.
";

pub(super) fn page(comparisons: &[Comparison]) -> String {
    let mut text = INTRODUCTION.to_owned()
        + "\n| benchmark | is | figures within their limits |\n| --- | --- | --- |\n";
    for Comparison { benchmark: Benchmark { name, title, .. }, findings, .. } in comparisons {
        let verdicts = findings.iter().filter_map(Finding::passes);
        let (judged, passed) =
            (verdicts.clone().count(), verdicts.filter(|&passes| passes).count());
        text += &format!("| [{name}](#{name}) | {title} | {passed} of {judged} |\n");
    }
    text + &comparisons.iter().map(section).collect::<String>()
}

pub(super) fn plot_name(benchmark: &Benchmark, index: usize) -> String {
    format!("{}-{}.svg", benchmark.name, index + 1)
}

fn section(Comparison { benchmark, cells, findings, charts }: &Comparison) -> String {
    let Benchmark { name, title, source, remark, .. } = benchmark;
    let remark = remark.as_ref().map_or(String::new(), |remark| format!(" {remark}"));
    let cells: Vec<_> = cells.iter().map(u64::to_string).collect();
    let columns = if cells.len() < 3 { 5 } else { 7 };
    let row = |cells: &[String]| format!("| {} |\n", cells[..columns].join(" | "));
    let head = ["figure", "theirs", "ours", "error", "limit", "order", "extrapolated"];
    let mut text = format!(
        "\n## {name}\n\n{title}. Theirs: {source}.{remark}\n\n`{}`, on {} cells.\n\n{}{}",
        command(benchmark),
        cells.join(", "),
        row(&head.map(String::from)),
        row(&head.map(|_| "---".to_owned())),
    );
    text.extend(findings.iter().map(|finding| row(&describe(finding))));
    for (index, chart) in charts.iter().enumerate() {
        let gap = if index == 0 { "\n" } else { "" };
        text += &format!(
            "{gap}![{} against {}]({})\n",
            chart.title,
            chart.across,
            plot_name(benchmark, index)
        );
    }
    text
}

fn describe(finding: &Finding) -> Vec<String> {
    let mut cells = finding.describe().to_vec();
    if finding.passes() == Some(false) {
        cells[3] += " **miss**";
    }
    cells.extend(match finding.convergence() {
        Some(Convergence::Converges { order, extrapolated, .. }) => {
            [format!("{order:.2}"), rounded(extrapolated, 5)]
        }
        other => [other.map_or("", |other| other.word()).to_owned(), String::new()],
    });
    cells
}

/// What makes the same runs from a copy of the case.
fn command(Benchmark { case, file, set, meshes, .. }: &Benchmark) -> String {
    let file = file.as_ref().map_or(String::new(), |file| format!("/{file}"));
    let settings = set.iter().map(|(name, value)| {
        let quote = if value.contains([' ', '[', '(', '{']) { "\"" } else { "" };
        format!(" --set {quote}{name}={value}{quote}")
    });
    let refine = meshes.map_or(String::new(), |meshes| format!(" --refine {meshes}"));
    format!("couplet run {case}{file}{}{refine}", settings.collect::<String>())
}
