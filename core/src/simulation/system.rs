//! The zones and their couplings, and the order in which they advance.
//!
//! Spans of time nest. Heat is exchanged at each step of the slowest zone. Within that, each
//! group of zones that waves pass between exchanges at each step of its own slowest. Within
//! that, each zone takes its own steps.

use super::Member;
use super::pace::Pace;
use crate::coupling::{Thermal, WaveCoupling};
use crate::error::Result;
use crate::fv::Workers;
use crate::state::{StateReader, StateWriter};
use crate::value::Surroundings;
use crate::zone::{Context, Zone};
use std::ops::Range;

pub(super) struct System {
    pub members: Vec<Member>,
    pub surroundings: Surroundings,
    thermals: Vec<Thermal>,
    groups: Vec<Group>,
}

/// A wave coupling, with its place among those of the case, which names its saved state.
type Wave = (String, Box<dyn WaveCoupling>);

/// Zones that wave couplings join, leaders before their followers.
#[derive(Default)]
struct Group {
    zones: Vec<usize>,
    waves: Vec<Wave>,
}

impl System {
    /// `order` lists the zones so that every coupling's leader comes before its follower.
    pub fn new(
        members: Vec<Member>,
        surroundings: Surroundings,
        order: &[usize],
        thermals: Vec<Thermal>,
        waves: Vec<Box<dyn WaveCoupling>>,
    ) -> Self {
        let mut group_of: Vec<usize> = (0..members.len()).collect();
        for wave in &waves {
            let [kept, merged] = wave.zones().map(|zone| group_of[zone]);
            group_of.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
        }
        let mut groups: Vec<_> = members.iter().map(|_| Group::default()).collect();
        order.iter().for_each(|&zone| groups[group_of[zone]].zones.push(zone));
        for (index, wave) in waves.into_iter().enumerate() {
            groups[group_of[wave.zones()[0]]].waves.push((index.to_string(), wave));
        }
        groups.retain(|group| !group.zones.is_empty());
        Self { members, surroundings, thermals, groups }
    }

    /// The zones start on their own, exchange, and start again on their partners' data.
    pub fn start(&mut self, workers: &Workers) -> Result<()> {
        let Self { members, surroundings, thermals, groups } = self;
        thermals.iter_mut().for_each(|thermal| thermal.prime(surroundings));
        for (_, wave) in groups.iter_mut().flat_map(|group| &mut group.waves) {
            wave.prime(pair(members, wave.zones()), surroundings);
        }
        for member in members.iter_mut() {
            member.start(Context { time: 0.0, surroundings, workers })?;
        }
        if thermals.is_empty() && groups.len() == members.len() {
            return Ok(());
        }
        for thermal in thermals {
            thermal.exchange(pair(members, thermal.zones()), surroundings);
            thermal.check()?;
        }
        groups
            .iter_mut()
            .try_for_each(|group| group.exchange(members, surroundings, 0.0..0.0, workers))
    }

    /// The pace of the slowest zone.
    pub fn pace(&self) -> Pace {
        slowest(self.members.iter())
    }

    pub fn advance(&mut self, window: Range<f64>, workers: &Workers) -> Result<()> {
        let mut now = window.start;
        while now < window.end {
            let mut pace = self.pace();
            let Self { members, surroundings, thermals, groups } = self;
            for thermal in thermals {
                let hold = thermal.exchange(pair(members, thermal.zones()), surroundings);
                // Between explicit zones, a fixed step is the user's to answer for.
                let is_free = matches!(pace, Pace::Within(_)) || thermal.limits_fixed_steps;
                if is_free && hold < pace.length() {
                    pace = Pace::Within(hold);
                }
            }
            let next = pace.next(now, window.end);
            for group in groups {
                group.advance(members, surroundings, now..next, workers)?;
            }
            now = next;
        }
        Ok(())
    }

    pub fn save(&self, state: &mut StateWriter) {
        state.within("zones", |state| {
            for member in &self.members {
                state.within(&member.name, |state| member.save(state));
            }
        });
        state.within("couplings", |state| {
            for (name, wave) in self.groups.iter().flat_map(|group| &group.waves) {
                state.within(name, |state| wave.save(&self.surroundings, state));
            }
        });
    }

    pub fn restore(&mut self, state: &StateReader) -> Result<()> {
        let zones = state.within("zones");
        self.members
            .iter()
            .try_for_each(|member| member.check_mesh(&zones.within(&member.name)))?;
        for member in &mut self.members {
            member.restore(&zones.within(&member.name))?;
        }
        for (name, wave) in self.groups.iter_mut().flat_map(|group| &mut group.waves) {
            wave.restore(&mut self.surroundings, &state.within("couplings").within(name))?;
        }
        Ok(())
    }
}

impl Group {
    fn advance(
        &mut self,
        members: &mut [Member],
        surroundings: &mut Surroundings,
        span: Range<f64>,
        workers: &Workers,
    ) -> Result<()> {
        let mut now = span.start;
        while now < span.end {
            let next = slowest(self.zones.iter().map(|&zone| &members[zone])).next(now, span.end);
            self.exchange(members, surroundings, now..next, workers)?;
            now = next;
        }
        Ok(())
    }

    /// Takes each zone across the span in turn; over an empty one, starts it.
    fn exchange(
        &mut self,
        members: &mut [Member],
        surroundings: &mut Surroundings,
        span: Range<f64>,
        workers: &Workers,
    ) -> Result<()> {
        for (_, wave) in &mut self.waves {
            wave.open(pair(members, wave.zones()), span.clone(), surroundings, workers);
        }
        for &zone in &self.zones {
            let (member, mut time) = (&mut members[zone], span.start);
            if span.is_empty() {
                member.start(Context { time, surroundings, workers })?;
            }
            while time < span.end {
                let next = member.step(Context { time, surroundings, workers }, span.end)?;
                for wave in led_by(&mut self.waves, zone) {
                    wave.observe(&*member.zone, next - time);
                }
                time = next;
            }
            for wave in led_by(&mut self.waves, zone) {
                wave.hand_over(&*member.zone, span.clone(), surroundings);
            }
        }
        Ok(())
    }
}

fn led_by(waves: &mut [Wave], zone: usize) -> impl Iterator<Item = &mut Box<dyn WaveCoupling>> {
    waves.iter_mut().map(|(_, wave)| wave).filter(move |wave| wave.zones()[0] == zone)
}

fn pair(members: &[Member], zones: [usize; 2]) -> [&dyn Zone; 2] {
    zones.map(|zone| &*members[zone].zone)
}

/// A zone with no time scale of its own keeps pace with the others.
fn slowest<'a>(members: impl Iterator<Item = &'a Member>) -> Pace {
    let paces = members.map(Member::pace).filter(|pace| pace.length().is_finite());
    paces.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(Pace::Within(f64::INFINITY))
}
