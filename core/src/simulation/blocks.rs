//! The zones without a mesh, and the signals to and from them.
//!
//! In each window the blocks step first, in the order of the case, and then the other zones.
//! Whoever steps later sees a signal as the straight line between its values at the window's
//! ends; whoever steps earlier sees the line of the last window carried on. Both are of second
//! order, so an oscillation through a block keeps its amplitude.

use crate::block::{Block, OpenBlock, Port};
use crate::case::Case;
use crate::error::{Error, Origin, Result};
use crate::output::Probes;
use crate::state::{StateReader, StateWriter};
use crate::value::{Input, Variable};
use std::ops::Range;
use std::time::Instant;

#[derive(Default)]
pub(super) struct Blocks {
    pub members: Vec<BlockMember>,
    taps: Vec<Tap>,
    wires: Vec<Wire>,
    /// The probe column and the tap of each variable that is recorded.
    recorded: Vec<(usize, usize)>,
    /// The length of the last window.
    last_span: f64,
}

pub(crate) struct BlockMember {
    pub name: String,
    pub steps: u64,
    pub seconds: f64,
    block: Box<dyn Block>,
    origin: Origin,
}

/// A block's variable, read after each of its steps.
struct Tap {
    block: usize,
    port: usize,
    value: f64,
}

struct Wire {
    source: Source,
    target: Target,
    is_continuous: bool,
    /// The source at the start of the last window, and of this one.
    samples: [f64; 2],
}

#[derive(Clone, Copy)]
enum Source {
    Input(usize),
    Probe(usize),
    Tap(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Input(usize),
    Port { block: usize, port: usize },
}

impl Blocks {
    /// Opens the blocks, and adds their probes to the others.
    pub fn new(case: &Case, open: OpenBlock, probes: &mut Probes) -> Result<Self> {
        let mut blocks = Self::default();
        for zone in &case.blocks.zones {
            let (name, origin, block) = (zone.name.clone(), zone.origin.clone(), open(zone)?);
            blocks.members.push(BlockMember { name, steps: 0, seconds: 0.0, block, origin });
        }
        for (name, variable) in &case.blocks.probes {
            let tap = blocks.tap(&variable.value, &variable.origin)?;
            let unit = blocks.tapped(tap).unit.clone();
            blocks.recorded.push((probes.add_column(name, unit, &variable.origin)?, tap));
        }
        for (target, source) in &case.blocks.signals {
            let target = blocks.target(target, &case.inputs, &source.origin)?;
            let source = blocks.source(&source.value, case, probes.columns(), &source.origin)?;
            let is_continuous = match source {
                Source::Tap(tap) => blocks.tapped(tap).is_continuous,
                _ => true,
            };
            blocks.wires.push(Wire { source, target, is_continuous, samples: [0.0; 2] });
        }
        Ok(blocks)
    }

    /// The shortest step that any block asks for.
    pub fn preferred_step(&self) -> f64 {
        let steps = self.members.iter().filter_map(|member| member.block.preferred_step());
        steps.fold(f64::INFINITY, f64::min)
    }

    /// A block starts on the probes, the inputs, and the blocks before it.
    pub fn start(&mut self, probes: &[Variable], inputs: &mut [Input]) -> Result<()> {
        for index in 0..self.members.len() {
            for wire in &self.wires {
                let Target::Port { block, port } = wire.target else { continue };
                let is_known =
                    !matches!(wire.source, Source::Tap(tap) if self.taps[tap].block >= index);
                if block == index && is_known {
                    let value = self.read(wire.source, 0.0, probes, inputs);
                    self.members[index].block.set(port, value, 0.0, 0.0)?;
                }
            }
            self.members[index].block.start()?;
            self.refresh_taps(index, 0.0)?;
        }
        self.sample(0.0, probes, inputs);
        self.feed_inputs(&(0.0..0.0), inputs);
        Ok(())
    }

    /// Takes the blocks across a window, and sets the inputs for the other zones to follow.
    pub fn advance(
        &mut self,
        span: Range<f64>,
        probes: &[Variable],
        inputs: &mut [Input],
    ) -> Result<()> {
        let length = span.end - span.start;
        self.sample(span.start, probes, inputs);
        for index in 0..self.members.len() {
            let clock = Instant::now();
            for wire in &self.wires {
                if let Target::Port { block, port } = wire.target
                    && block == index
                {
                    let rate = self.rate(wire, index, length, inputs);
                    self.members[index].block.set(port, wire.samples[1], rate, length)?;
                }
            }
            let member = &mut self.members[index];
            member.block.step(span.start, span.end)?;
            member.steps += 1;
            member.seconds += clock.elapsed().as_secs_f64();
            self.refresh_taps(index, span.end)?;
        }
        self.feed_inputs(&span, inputs);
        self.last_span = length;
        Ok(())
    }

    pub fn record(&self, probes: &mut Probes) {
        self.recorded.iter().for_each(|&(column, tap)| probes.set(column, self.taps[tap].value));
    }

    /// Blames the first block whose state cannot be saved.
    pub fn check_saving(&self) -> Result<()> {
        let Some(member) = self.members.iter().find(|member| !member.block.can_save()) else {
            return Ok(());
        };
        Err(member.origin.error(
            "this FMU cannot serialise its state, so the case cannot be saved or resumed",
            "do without `checkpoint_every` and `--resume`, or export it with canSerializeFMUstate",
        ))
    }

    /// A block that cannot be saved is left out, and missed when the state is restored.
    pub fn save(&self, state: &mut StateWriter) {
        if self.members.is_empty() {
            return;
        }
        state.put("span", &[self.last_span]);
        state.put_each("taps", self.taps.iter().map(|tap| tap.value));
        state.put_each("samples", self.wires.iter().flat_map(|wire| wire.samples));
        for member in self.members.iter().filter(|member| member.block.can_save()) {
            let Ok(bytes) = member.block.save() else { continue };
            state.within(&member.name, |state| {
                state.put("steps", &[member.steps as f64]);
                state.put("length", &[bytes.len() as f64]);
                state.put_each("words", bytes.chunks(WORD).map(to_number));
            });
        }
    }

    pub fn restore(&mut self, state: &StateReader) -> Result<()> {
        if self.members.is_empty() {
            return Ok(());
        }
        self.check_saving()?;
        for member in &mut self.members {
            let state = state.within(&member.name);
            let length = state.number("length")? as usize;
            let words = state.get("words", length.div_ceil(WORD))?;
            let bytes = words.iter().flat_map(|&word| (word as u32).to_le_bytes());
            member.block.restore(&bytes.take(length).collect::<Vec<_>>())?;
            member.steps = state.number("steps")? as u64;
        }
        self.last_span = state.number("span")?;
        let values = state.get("taps", self.taps.len())?;
        self.taps.iter_mut().zip(values).for_each(|(tap, value)| tap.value = *value);
        let samples = state.get("samples", 2 * self.wires.len())?.as_chunks().0;
        self.wires.iter_mut().zip(samples).for_each(|(wire, samples)| wire.samples = *samples);
        Ok(())
    }

    fn read(&self, source: Source, time: f64, probes: &[Variable], inputs: &[Input]) -> f64 {
        match source {
            Source::Input(input) => inputs[input].at(time),
            Source::Probe(column) => probes[column].value,
            Source::Tap(tap) => self.taps[tap].value,
        }
    }

    fn sample(&mut self, time: f64, probes: &[Variable], inputs: &[Input]) {
        for index in 0..self.wires.len() {
            let value = self.read(self.wires[index].source, time, probes, inputs);
            let samples = &mut self.wires[index].samples;
            *samples = [if time == 0.0 { value } else { samples[1] }, value];
        }
    }

    /// A signal's slope over a window of `length`, which the first `stepped` blocks have crossed.
    fn rate(&self, wire: &Wire, stepped: usize, length: f64, inputs: &[Input]) -> f64 {
        let [before, now] = wire.samples;
        match wire.source {
            _ if !wire.is_continuous || length == 0.0 => 0.0,
            Source::Input(input) => inputs[input].rate,
            Source::Tap(tap) if self.taps[tap].block < stepped => {
                (self.taps[tap].value - now) / length
            }
            // The slope of a much shorter window says little about this one.
            _ => (now - before) / self.last_span.max(0.5 * length),
        }
    }

    fn feed_inputs(&self, span: &Range<f64>, inputs: &mut [Input]) {
        for wire in &self.wires {
            if let Target::Input(input) = wire.target {
                let rate = self.rate(wire, self.members.len(), span.end - span.start, inputs);
                inputs[input] = Input { value: wire.samples[1], rate, since: span.start };
            }
        }
    }

    fn refresh_taps(&mut self, block: usize, time: f64) -> Result<()> {
        let member = &mut self.members[block];
        for tap in self.taps.iter_mut().filter(|tap| tap.block == block) {
            tap.value = member.block.get(tap.port)?;
            if !tap.value.is_finite() {
                let (zone, name) = (&member.name, &member.block.ports()[tap.port].name);
                return Err(Error::failed(
                    format!("`{zone}.{name}` became {} at t = {time:.6e} s", tap.value),
                    "check the FMU's parameters and inputs, or lower `time.window`",
                ));
            }
        }
        Ok(())
    }

    fn tapped(&self, tap: usize) -> &Port {
        let Tap { block, port, .. } = self.taps[tap];
        &self.members[block].block.ports()[port]
    }

    fn tap(&mut self, name: &str, origin: &Origin) -> Result<usize> {
        let (block, port) = self.port(name, "variable", |_| true, origin)?;
        self.taps.push(Tap { block, port, value: 0.0 });
        Ok(self.taps.len() - 1)
    }

    fn source(
        &mut self,
        name: &str,
        case: &Case,
        probes: &[Variable],
        origin: &Origin,
    ) -> Result<Source> {
        if let Some(column) = position(probes, name) {
            let recorded = self.recorded.iter().find(|(known, _)| *known == column);
            return Ok(recorded.map_or(Source::Probe(column), |&(_, tap)| Source::Tap(tap)));
        }
        match position(&case.inputs, name) {
            Some(input) => Ok(Source::Input(input)),
            None if self.owner(name).is_some() => self.tap(name, origin).map(Source::Tap),
            None => Err(origin.unknown("probe", name, probes.iter().map(|probe| &probe.name))),
        }
    }

    fn target(&self, name: &str, inputs: &[Variable], origin: &Origin) -> Result<Target> {
        if self.owner(name).is_some() {
            let (block, port) = self.port(name, "input", |port| port.is_input, origin)?;
            return Ok(Target::Port { block, port });
        }
        let unknown = || origin.unknown("input", name, inputs.iter().map(|input| &input.name));
        position(inputs, name).map(Target::Input).ok_or_else(unknown)
    }

    /// The block and the variable that `ZONE.variable` names.
    fn owner<'a>(&self, name: &'a str) -> Option<(usize, &'a str)> {
        let (zone, variable) = name.split_once('.')?;
        Some((self.members.iter().position(|member| member.name == zone)?, variable))
    }

    fn port(
        &self,
        name: &str,
        what: &str,
        fits: fn(&Port) -> bool,
        origin: &Origin,
    ) -> Result<(usize, usize)> {
        let (block, variable) = self.owner(name).expect("the name begins with a block's");
        let ports = self.members[block].block.ports();
        let known = ports.iter().filter(|port| fits(port)).map(|port| &port.name);
        let port = ports.iter().position(|port| fits(port) && port.name == variable);
        Ok((block, port.ok_or_else(|| origin.unknown(&format!("FMU {what}"), variable, known))?))
    }
}

fn position(variables: &[Variable], name: &str) -> Option<usize> {
    variables.iter().position(|variable| variable.name == name)
}

/// A state holds numbers, so bytes go into it as whole ones.
const WORD: usize = size_of::<u32>();

fn to_number(bytes: &[u8]) -> f64 {
    f64::from(bytes.iter().rev().fold(0, |word: u32, &byte| word << 8 | u32::from(byte)))
}
