//! The zones and their couplings, and the order in which they advance.
//!
//! Spans of time nest. Explicit thermal couplings exchange at each step of the slowest group.
//! Within that, each group exchanges at each step of its own slowest zone. Within that, each
//! zone takes its own steps.

use super::Member;
use super::group::{Group, Links, Stage, pair};
use super::pace::Pace;
use super::retry::WayBack;
use crate::coupling::{Coupling, Effort, Thermal};
use crate::error::Result;
use crate::fv::Workers;
use crate::state::{StateReader, StateWriter};
use crate::value::Surroundings;
use crate::zone::Context;
use std::ops::Range;

pub(super) struct System {
    pub members: Vec<Member>,
    pub surroundings: Surroundings,
    thermals: Vec<Thermal>,
    groups: Vec<Group>,
    /// None if no step would be retried: the case fixes them, or they are all iterated.
    way_back: Option<WayBack>,
}

impl System {
    /// `order` lists the zones so that every coupling's leader comes before its follower.
    /// Explicit `thermals` bind their zones into no group, as the other `couplings` do.
    pub fn new(
        members: Vec<Member>,
        surroundings: Surroundings,
        order: &[usize],
        thermals: Vec<Thermal>,
        couplings: Vec<Box<dyn Coupling>>,
    ) -> Self {
        let mut group_of: Vec<usize> = (0..members.len()).collect();
        for coupling in &couplings {
            let [kept, merged] = coupling.zones().map(|zone| group_of[zone]);
            group_of.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
        }
        let mut links: Vec<_> = members.iter().map(|_| Links::default()).collect();
        order.iter().for_each(|&zone| links[group_of[zone]].zones.push(zone));
        for (index, coupling) in couplings.into_iter().enumerate() {
            links[group_of[coupling.zones()[0]]].couplings.push((index.to_string(), coupling));
        }
        let groups = links.into_iter().filter(|links| !links.zones.is_empty()).map(Group::new);
        let groups: Vec<_> = groups.collect();
        let may_retry = groups.iter().any(|group| group.effort().is_none())
            && members.iter().all(|member| matches!(member.pace(), Pace::Within(_)));
        Self { members, surroundings, thermals, groups, way_back: may_retry.then(WayBack::default) }
    }

    /// The zones start on their own, exchange, and start again on their partners' data.
    pub fn start(&mut self, workers: &Workers) -> Result<()> {
        self.forget_the_way_back();
        let Self { members, surroundings, thermals, groups, .. } = self;
        let stage = &mut Stage { members, surroundings, workers };
        for thermal in thermals.iter_mut() {
            thermal.prime(pair(stage.members, thermal.zones()), stage.surroundings);
        }
        groups.iter_mut().for_each(|group| group.prime(stage));
        for member in stage.members.iter_mut() {
            member.start(Context { time: 0.0, surroundings: stage.surroundings, workers })?;
        }
        if thermals.is_empty() && !groups.iter().any(Group::is_coupled) {
            return Ok(());
        }
        for thermal in thermals {
            thermal.exchange(pair(stage.members, thermal.zones()), stage.surroundings);
            thermal.check()?;
        }
        groups.iter_mut().try_for_each(|group| group.start(stage))
    }

    /// The pace of the slowest group.
    pub fn pace(&self) -> Pace {
        Pace::slowest(self.groups.iter().map(|group| group.pace(&self.members)))
    }

    pub fn advance(&mut self, window: Range<f64>, workers: &Workers) -> Result<()> {
        let Some(mut way_back) = self.way_back.take() else { return self.cross(window, workers) };
        let outcome = way_back.advance(self, window, workers);
        self.way_back = Some(way_back);
        outcome
    }

    /// Call it after changing anything but the inputs between two windows.
    pub fn forget_the_way_back(&mut self) {
        self.way_back.iter_mut().for_each(WayBack::forget);
    }

    /// One attempt at a window.
    pub fn cross(&mut self, window: Range<f64>, workers: &Workers) -> Result<()> {
        let mut now = window.start;
        while now < window.end {
            let mut pace = self.pace();
            let Self { members, surroundings, thermals, groups, .. } = self;
            for thermal in thermals {
                let hold = thermal.exchange(pair(members, thermal.zones()), surroundings);
                // Between explicit zones, a fixed step is the user's to answer for.
                let is_free = matches!(pace, Pace::Within(_)) || thermal.limits_fixed_steps;
                if is_free && hold < pace.length() {
                    pace = Pace::Within(hold);
                }
            }
            let next = pace.next(now, window.end);
            let stage = &mut Stage { members, surroundings, workers };
            groups.iter_mut().try_for_each(|group| group.advance(stage, now..next))?;
            now = next;
        }
        Ok(())
    }

    /// How far the heat is from balance in and between the zones that iterate and are coupled by it.
    pub fn heat_imbalance(&mut self) -> f64 {
        let each = self.thermals.iter_mut().map(|thermal| {
            let zones = pair(&self.members, thermal.zones());
            if zones.iter().any(|zone| zone.stable_step().is_finite()) {
                return 0.0;
            }
            let own = zones.iter().filter_map(|zone| zone.progress()).map(|it| it.heat_imbalance);
            own.sum::<f64>() + thermal.mismatch(zones)
        });
        each.sum()
    }

    /// The zones' names and the effort of each iterated group.
    pub fn efforts(&self) -> impl Iterator<Item = (Vec<&str>, Effort)> {
        let names = |zones: &[usize]| zones.iter().map(|&zone| &*self.members[zone].name).collect();
        self.groups
            .iter()
            .filter_map(Group::effort)
            .map(move |(zones, effort)| (names(zones), effort))
    }

    pub fn save(&self, state: &mut StateWriter) {
        self.groups.iter().for_each(|group| group.save(&self.members, &self.surroundings, state));
    }

    pub fn restore(&mut self, state: &StateReader) -> Result<()> {
        self.forget_the_way_back();
        let zones = state.within("zones");
        self.members
            .iter()
            .try_for_each(|member| member.check_mesh(&zones.within(&member.name)))?;
        let Self { members, surroundings, groups, .. } = self;
        groups.iter_mut().try_for_each(|group| group.restore(members, surroundings, state))
    }
}
