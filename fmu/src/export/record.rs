//! What the host has told an instance, and an FMU state: that, with the simulation's own.

use crate::manifest::Manifest;
use couplet_core::{Error, Result, State};
use serde::{Deserialize, Serialize};

const MAGIC: &[u8] = b"couplet FMU state 1\0";

#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub(super) enum Phase {
    #[default]
    Instantiated,
    Initialising,
    Stepping,
    Terminated,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Record {
    pub phase: Phase,
    /// The host's time when the case's is zero.
    pub start: f64,
    pub stop: Option<f64>,
    /// By value reference; none where the case's own value stands.
    pub given: Vec<Option<Given>>,
    /// The parameters and inputs that the simulation is built with.
    pub initial: Vec<(String, String)>,
}

/// A value from the host, carried on at a constant rate.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Given {
    pub value: f64,
    pub rate: f64,
    /// The case's time at which it had `value`.
    pub since: f64,
}

#[derive(Default)]
pub(super) struct Snapshot {
    pub record: Record,
    /// Empty before the end of initialisation.
    pub state: State,
}

impl Record {
    pub fn new(manifest: &Manifest) -> Self {
        Self { given: vec![None; manifest.variables.len()], ..Self::default() }
    }
}

impl Given {
    pub fn at(&self, time: f64) -> f64 {
        if self.rate == 0.0 { self.value } else { self.value + self.rate * (time - self.since) }
    }
}

impl Snapshot {
    /// The magic bytes, a line of JSON with the GUID and the record, the simulation's state, and
    /// the CRC-32 of all that.
    pub fn to_bytes(&self, guid: &str) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        serde_json::to_writer(&mut bytes, &(guid, &self.record)).expect("a record is plain data");
        bytes.push(b'\n');
        bytes.extend(self.state.to_bytes());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub fn from_bytes(bytes: &[u8], manifest: &Manifest) -> Result<Self> {
        let refuse = |problem| Error::failed(problem, "use a state that this same FMU serialised");
        let ((guid, record), state) = split(bytes)
            .ok_or_else(|| refuse("the state is damaged, cut short, or not a couplet FMU's"))?;
        if guid != manifest.guid || record.given.len() != manifest.variables.len() {
            return Err(refuse("the state comes from another FMU"));
        }
        Ok(Self { record, state: State::from_bytes(state)? })
    }
}

fn split(bytes: &[u8]) -> Option<((String, Record), &[u8])> {
    let (checked, checksum) = bytes.split_last_chunk()?;
    let body = checked.strip_prefix(MAGIC)?;
    if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
        return None;
    }
    let (line, state) = body.split_at(body.iter().position(|&byte| byte == b'\n')? + 1);
    Some((serde_json::from_slice(line).ok()?, state))
}
