//! The zones without a mesh, and the signals to and from them.
//!
//! In each window the blocks step first, in the order of the case, and then the other zones.
//! Whoever steps later sees a signal as the straight line between its values at the window's
//! ends; whoever steps earlier sees the line of the last window carried on. Both are of second
//! order, so an oscillation through a block keeps its amplitude. An iterated signal instead runs
//! to a guess of its value at the end.

mod wiring;

use crate::block::Block;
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
    /// That, the counts of steps, the taps and the samples, when the blocks were last marked.
    marked: Vec<f64>,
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
    is_iterated: bool,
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
    /// `guess` holds the iterated signals at its end, if there are any.
    pub fn advance(
        &mut self,
        span: Range<f64>,
        probes: &[Variable],
        inputs: &mut [Input],
        guess: &[f64],
    ) -> Result<()> {
        let length = span.end - span.start;
        self.sample(span.start, probes, inputs);
        for index in 0..self.members.len() {
            let clock = Instant::now();
            let mut guess = guess.iter();
            for wire in &self.wires {
                let guess = if wire.is_iterated { guess.next() } else { None };
                if let Target::Port { block, port } = wire.target
                    && block == index
                {
                    let (value, rate) = match guess {
                        // The first load is that on a wall that does not yield.
                        Some(&guess) if span.start == 0.0 => (guess, 0.0),
                        Some(guess) => (wire.samples[1], (guess - wire.samples[1]) / length),
                        None => (wire.samples[1], self.rate(wire, index, length, inputs)),
                    };
                    self.members[index].block.set(port, value, rate, length)?;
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

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| &*member.name)
    }

    pub fn can_vary_step(&self) -> bool {
        self.members.iter().all(|member| member.block.can_vary_step())
    }

    pub fn iterated_signals(&self) -> usize {
        self.iterated().count()
    }

    fn iterated(&self) -> impl Iterator<Item = &Wire> {
        self.wires.iter().filter(|wire| wire.is_iterated)
    }

    /// Carries the iterated signals on to the end of a window that has not begun.
    pub fn predict(&self, span: Range<f64>, probes: &[Variable], guess: &mut [f64]) {
        self.answer(probes, guess);
        let reach = ((span.end - span.start) / self.last_span).min(2.0);
        if span.start > self.last_span {
            let pairs = guess.iter_mut().zip(self.iterated());
            pairs.for_each(|(guess, wire)| *guess += reach * (*guess - wire.samples[1]));
        }
    }

    /// The iterated signals as they are now.
    pub fn answer(&self, probes: &[Variable], out: &mut [f64]) {
        for (out, wire) in out.iter_mut().zip(self.iterated()) {
            *out = self.read(wire.source, 0.0, probes, &[]);
        }
    }

    pub fn mark(&mut self) -> Result<()> {
        self.marked.clear();
        self.marked.push(self.last_span);
        self.marked.extend(self.members.iter().map(|member| member.steps as f64));
        self.marked.extend(self.taps.iter().map(|tap| tap.value));
        self.marked.extend(self.wires.iter().flat_map(|wire| wire.samples));
        self.members.iter_mut().try_for_each(|member| member.block.mark())
    }

    pub fn roll_back(&mut self) -> Result<()> {
        let mut marked = self.marked.iter().copied();
        let mut next = || marked.next().expect("the blocks have been marked");
        self.last_span = next();
        self.members.iter_mut().for_each(|member| member.steps = next() as u64);
        self.taps.iter_mut().for_each(|tap| tap.value = next());
        self.wires.iter_mut().for_each(|wire| wire.samples = [next(), next()]);
        self.members.iter_mut().try_for_each(|member| member.block.roll_back())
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
}

/// A state holds numbers, so bytes go into it as whole ones.
const WORD: usize = size_of::<u32>();

fn to_number(bytes: &[u8]) -> f64 {
    f64::from(bytes.iter().rev().fold(0, |word: u32, &byte| word << 8 | u32::from(byte)))
}
