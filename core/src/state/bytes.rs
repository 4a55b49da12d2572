//! A saved state as bytes, for checkpoints and FMU states.
//!
//! Version 1, little-endian: the magic bytes; the version (u32); the number of arrays (u64); for
//! each array the length of its name (u64), the name in UTF-8, the count of its numbers (u64) and
//! the numbers (f64); last, the CRC-32 of all that went before (u32).

use super::State;
use crate::error::{Origin, Result};

const MAGIC: &[u8; 8] = b"couplet\0";
const VERSION: u32 = 1;

impl State {
    /// The state in a portable form that every later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let count = |len: usize| (len as u64).to_le_bytes();
        let sizes = self.arrays.iter().map(|(name, numbers)| 16 + name.len() + 8 * numbers.len());
        let mut bytes = Vec::with_capacity(24 + sizes.sum::<usize>());
        bytes.extend(MAGIC);
        bytes.extend(VERSION.to_le_bytes());
        bytes.extend(count(self.arrays.len()));
        for (name, numbers) in &self.arrays {
            bytes.extend(count(name.len()));
            bytes.extend(name.as_bytes());
            bytes.extend(count(numbers.len()));
            bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads what [`State::to_bytes`] wrote, and refuses anything else.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::decode(bytes).map_err(|problem| {
            Origin::default().error(problem, "use another saved state, or start afresh")
        })
    }

    /// The error is the problem, in words.
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, String> {
        let damaged = || "the saved state is damaged or cut short".to_owned();
        let (checked, checksum) = bytes.split_last_chunk().ok_or_else(damaged)?;
        let mut rest = Cursor(checked);
        if rest.take(MAGIC.len()).ok_or_else(damaged)? != MAGIC {
            return Err("this is damaged, or is not a state that couplet saved".to_owned());
        }
        if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
            return Err(damaged());
        }
        match rest.word().map(u32::from_le_bytes).ok_or_else(damaged)? {
            VERSION => {
                rest.arrays().map(|arrays| Self { arrays, ..Self::default() }).ok_or_else(damaged)
            }
            other => Err(format!("the saved state has format {other}, from a newer couplet")),
        }
    }
}

/// The bytes not yet read. Nothing is allocated for a count until its items have been seen.
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    fn take(&mut self, len: usize) -> Option<&'a [u8]> {
        self.0.split_off(..len)
    }

    fn word<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    /// A count, then that many items of `size` bytes.
    fn counted(&mut self, size: usize) -> Option<&'a [u8]> {
        let count = usize::try_from(u64::from_le_bytes(self.word()?)).ok()?;
        self.take(count.checked_mul(size)?)
    }

    fn arrays(mut self) -> Option<Vec<(String, Vec<f64>)>> {
        let mut arrays = Vec::new();
        for _ in 0..u64::from_le_bytes(self.word()?) {
            let name = str::from_utf8(self.counted(1)?).ok()?.to_owned();
            let numbers = self.counted(size_of::<f64>())?.as_chunks().0;
            arrays.push((name, numbers.iter().copied().map(f64::from_le_bytes).collect()));
        }
        self.0.is_empty().then_some(arrays)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Never to be written again: it stands for the states that users have kept.
    const VERSION_1: &[u8] = include_bytes!("version-1.state");

    /// With a fresh checksum, so that only the change itself can be refused.
    fn altered(at: usize, with: &[u8]) -> Vec<u8> {
        let mut bytes = VERSION_1[..VERSION_1.len() - 4].to_vec();
        bytes[at..at + with.len()].copy_from_slice(with);
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    #[test]
    fn version_1_opens() {
        let state = State::from_bytes(VERSION_1).unwrap();
        let expected =
            [("time", vec![0.25]), ("zones/gas/ρ", vec![1.0, -2.5e-300]), ("none", vec![])];
        assert_eq!(state.arrays, expected.map(|(name, numbers)| (name.to_owned(), numbers)));
        assert_eq!(State::from_bytes(&state.to_bytes()).unwrap(), state);
    }

    #[test]
    fn every_flipped_bit_and_every_cut_is_refused() {
        for at in 0..VERSION_1.len() {
            assert!(State::from_bytes(&VERSION_1[..at]).is_err());
            for bit in 0..8 {
                let mut bytes = VERSION_1.to_vec();
                bytes[at] ^= 1 << bit;
                assert!(State::from_bytes(&bytes).is_err());
            }
        }
    }

    #[test]
    fn counts_and_versions_are_not_trusted() {
        for (at, count) in [(12, u64::MAX), (12, 1), (20, 1 << 40), (32, 1 << 61), (32, 1 << 40)] {
            assert!(State::from_bytes(&altered(at, &count.to_le_bytes())).is_err());
        }
        assert!(State::decode(&altered(8, &[2])).unwrap_err().contains("newer"));
    }
}
