//! What crossed each coupling, and how hard the implicit ones were to iterate.

use super::TIME;
use super::page::Page;
use crate::coupling::{CouplingKind, Side};
use crate::drawing::{Chart, Curve, Stroke, rounded};
use crate::results::ledger::Ledger;
use crate::simulation::Simulation;

const MOST_CHARTS: usize = 24;

pub(super) fn balances(page: &mut Page, simulation: &Simulation, ledger: &Ledger) {
    let couplings = page.first(&simulation.settings().couplings, MOST_CHARTS, "couplings");
    let Some(last) = ledger.entries.last().filter(|_| !couplings.is_empty()) else { return };
    page.heading("Interface balances");
    page.paragraph(&format!(
        "What each side itself reckons, at {} moments. Forces leave out the ambient pressure. Sides that \
         take different steps can differ at a moment, and still agree over time.",
        ledger.entries.len()
    ));
    let mut rows = Vec::new();
    for (index, coupling) in couplings.iter().enumerate() {
        let [first, second] = coupling.sides.each_ref().map(|side| side_name(simulation, side));
        let mesh = simulation.zones()[coupling.sides[0].zone].zone.mesh();
        // Radial forces cancel around an axis.
        let axes = if mesh.axisymmetric { 1 } else { mesh.dim };
        let (parts, verbs) = match coupling.kind {
            CouplingKind::Thermal => (&["heat flow (W)"][..], ["out of", "into"]),
            CouplingKind::Flow => (&["mass flow (kg/s)"][..], ["out of", "into"]),
            CouplingKind::Mechanical => {
                (&["force in x (N)", "force in y (N)", "force in z (N)"][..axes], ["by", "on"])
            }
        };
        let balances = || ledger.entries.iter().map(|entry| (entry.time, entry.balances[index]));
        let sizes =
            balances().flat_map(|(_, sides)| sides).flat_map(|side| side.into_iter().take(axes));
        let peak = sizes.map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);
        for (part, &title) in parts.iter().enumerate() {
            let curve = |side: usize, stroke| Curve {
                name: format!("{} {}", verbs[side], [&first, &second][side]),
                points: balances().map(|(time, sides)| [time, sides[side][part]]).collect(),
                stroke,
            };
            let curves = vec![curve(0, Stroke::Solid), curve(1, Stroke::Dashed)];
            page.chart(&Chart {
                title: title.into(),
                across: TIME.into(),
                curves,
                ..Chart::default()
            });
            let misses = balances().map(|(_, [given, taken])| (given[part] - taken[part]).abs());
            let miss = misses.sum::<f64>() / (peak * ledger.entries.len() as f64);
            let [given, taken] = last.balances[index].map(|side| rounded(side[part], 6));
            rows.push([
                format!("{first} to {second}"),
                title.into(),
                given,
                taken,
                rounded(miss, 2),
            ]);
        }
    }
    page.table(["coupling", "", "last given", "last taken", "mean difference over the peak"], rows);
}

pub(super) fn iterations(page: &mut Page, simulation: &Simulation, ledger: &Ledger) {
    let efforts: Vec<_> = simulation.efforts().collect();
    if efforts.is_empty() {
        return;
    }
    page.heading("Coupling iterations");
    let mut rows = Vec::new();
    for (index, (zones, effort)) in
        page.first(&efforts, MOST_CHARTS, "iterated sets").iter().enumerate()
    {
        let mut before = [0.0; 2];
        let points = ledger.entries.iter().map(|entry| {
            let [spans, iterations] = std::mem::replace(&mut before, entry.efforts[index]);
            [entry.time, (before[1] - iterations) / (before[0] - spans)]
        });
        let name = zones.join(", ");
        page.chart(&Chart {
            title: "iterations a span".into(),
            across: TIME.into(),
            curves: vec![Curve {
                name: name.clone(),
                points: points.collect(),
                stroke: Stroke::Solid,
            }],
            ..Chart::default()
        });
        let mean = rounded(effort.iterations as f64 / effort.windows.max(1) as f64, 3);
        let [spans, most, retries] =
            [effort.windows, effort.most_iterations, effort.retries].map(|count| count.to_string());
        rows.push([name, spans, mean, most, retries]);
    }
    page.table(["zones", "spans", "mean iterations", "most iterations", "spans halved"], rows);
}

fn side_name(simulation: &Simulation, side: &Side) -> String {
    let member = &simulation.zones()[side.zone];
    let name =
        |&patch: &usize| format!("{}.{}", member.name, member.zone.mesh().patches[patch].name);
    side.patches.iter().map(name).collect::<Vec<_>>().join(", ")
}
