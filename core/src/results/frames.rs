//! Every zone's fields through time: `ZONE/ZONE_000000.vtu` onward, listed in `ZONE.pvd`.
//! Each kind of particle has such a series too, named `ZONE.KIND`.

use super::folder::Folder;
use super::openfoam::TimeFolders;
use crate::error::Result;
use crate::output::{Grid, write_series, write_swarm};
use crate::simulation::Simulation;
use crate::zone::Swarm;
use std::fs;

pub(super) struct Frames {
    zones: Vec<(String, Grid)>,
    /// The names of all series.
    series: Vec<String>,
    /// One for each zone, if the case asks for them.
    time_folders: Vec<TimeFolders>,
    pub times: Vec<f64>,
    /// Whether the `.pvd` files are up to date.
    is_listed: bool,
}

impl Frames {
    pub fn new(simulation: &Simulation) -> Self {
        let zones = simulation.zones().iter();
        let zones = zones.map(|member| (member.name.clone(), Grid::new(member.zone.mesh())));
        let wanted = simulation.zones().iter().filter(|_| simulation.settings().output.openfoam);
        let time_folders =
            wanted.map(|member| TimeFolders::new(&member.name, &*member.zone)).collect();
        let names = simulation.zones().iter().map(|member| member.name.clone());
        let series = names.chain(swarms(simulation).map(|(name, _)| name)).collect();
        Self { zones: zones.collect(), series, time_folders, times: Vec::new(), is_listed: false }
    }

    /// Refuses a folder in which someone else's file has a name that the series may need.
    pub fn check_free(&self, folder: &Folder) -> Result<()> {
        for zone in &self.series {
            folder.check_free(&list_name(zone))?;
            folder.check_free(&frame_name(zone, 0))?;
            for entry in fs::read_dir(folder.file(zone)).into_iter().flatten().flatten() {
                let name = format!("{zone}/{}", entry.file_name().display());
                if frame_index(zone, &name).is_some() {
                    folder.check_free(&name)?;
                }
            }
        }
        Ok(())
    }

    /// Whether a file belongs to the series so far.
    pub fn holds(&self, name: &str) -> bool {
        let is_frame = |zone: &str| frame_index(zone, name).is_some_and(|k| k < self.times.len());
        let is_list = |zone: &str| !self.times.is_empty() && name == list_name(zone);
        self.series.iter().any(|zone| is_frame(zone) || is_list(zone))
            || self.time_folders.iter().any(|folders| folders.holds(name, &self.times))
    }

    /// Writes the present fields, unless they are the latest frame.
    pub fn add(&mut self, folder: &mut Folder, simulation: &Simulation) -> Result<()> {
        let time = simulation.time();
        if self.times.last() == Some(&time) {
            return Ok(());
        }
        for ((zone, grid), member) in self.zones.iter().zip(simulation.zones()) {
            let name = frame_name(zone, self.times.len());
            folder.write(&name, |out| grid.write(&*member.zone, time, out))?;
        }
        for (series, swarm) in swarms(simulation) {
            let name = frame_name(&series, self.times.len());
            folder.write(&name, |out| write_swarm(swarm, time, out))?;
        }
        for (folders, member) in self.time_folders.iter_mut().zip(simulation.zones()) {
            folders.add(folder, &*member.zone, time)?;
        }
        self.times.push(time);
        self.is_listed = false;
        Ok(())
    }

    /// Drops the frames after `time` from the series.
    pub fn rewind(&mut self, time: f64) {
        self.times.retain(|&frame| frame <= time);
        self.is_listed = false;
    }

    /// Brings the `.pvd` files up to date.
    pub fn list(&mut self, folder: &mut Folder) -> Result<()> {
        if self.is_listed || self.times.is_empty() {
            return Ok(());
        }
        for zone in &self.series {
            let frames =
                self.times.iter().enumerate().map(|(k, &time)| (time, frame_name(zone, k)));
            folder.write(&list_name(zone), |out| write_series(frames, out))?;
        }
        self.is_listed = true;
        Ok(())
    }
}

fn swarms(simulation: &Simulation) -> impl Iterator<Item = (String, &Swarm)> {
    simulation.zones().iter().flat_map(|member| {
        let swarms = (0..).map_while(|kind| member.zone.swarm(kind));
        swarms.map(|swarm| (format!("{}.{}", member.name, swarm.name), swarm))
    })
}

fn list_name(zone: &str) -> String {
    format!("{zone}.pvd")
}

fn frame_name(zone: &str, index: usize) -> String {
    format!("{zone}/{zone}_{index:06}.vtu")
}

fn frame_index(zone: &str, name: &str) -> Option<usize> {
    let index = name.strip_suffix(".vtu")?.rsplit_once('_')?.1.parse().ok()?;
    (name == frame_name(zone, index)).then_some(index)
}
