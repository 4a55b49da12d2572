//! Long lists of numbers, in text or binary. A stated count is checked, and never allocated for.

use super::scanner::{Scanner, number};
use crate::error::{Error, Result};
use crate::mesh::Rows;

/// A list may repeat one value this often, as `5{0}` does.
const MOST_REPEATS: usize = 100_000_000;

impl<'a> Scanner<'a> {
    /// A list of entries with `width` numbers each, end to end. A repeated entry comes once.
    pub fn scalars(&mut self, width: usize) -> Result<Vec<f64>> {
        let count = self.count()?;
        let mut numbers = Vec::new();
        if self.eat(b'{')? {
            self.entry(width, &mut numbers)?;
            self.expect(b'}')?;
        } else if let (Some(binary), Some(count)) = (self.binary, count) {
            let words = self.block(count.saturating_mul(width), binary.scalar_bytes)?;
            numbers.extend(words.map(|bits| match binary.scalar_bytes {
                4 => f64::from(f32::from_bits(bits as u32)),
                _ => f64::from_bits(bits),
            }));
            if !numbers.iter().all(|number| number.is_finite()) {
                return Err(self.damaged("holds a number that is not finite"));
            }
        } else {
            self.listed(count, |scanner| scanner.entry(width, &mut numbers))?;
        }
        Ok(numbers)
    }

    /// A list of indices. A repeated one may stand for at most `most_repeats`.
    pub fn labels(&mut self, most_repeats: usize) -> Result<Vec<u32>> {
        let mut labels = Vec::new();
        self.append_labels(&mut labels, most_repeats.min(MOST_REPEATS))?;
        Ok(labels)
    }

    /// A list of lists of indices. A `compact` one gives where each starts, and then all indices.
    pub fn rows(&mut self, compact: bool) -> Result<Rows> {
        let mut rows = Rows::default();
        if compact {
            let (starts, labels) = (self.labels(1)?, self.labels(1)?);
            for ends in starts.windows(2) {
                let row = labels.get(ends[0] as usize..ends[1] as usize);
                let row = row.ok_or_else(|| self.damaged("has offsets that are out of order"))?;
                rows.push(row.iter().copied());
            }
        } else {
            let (count, mut row) = (self.count()?, Vec::new());
            self.listed(count, |scanner| {
                scanner.append_labels(&mut row, 1)?;
                rows.push(row.drain(..));
                Ok(())
            })?;
        }
        Ok(rows)
    }

    fn append_labels(&mut self, labels: &mut Vec<u32>, most_repeats: usize) -> Result<()> {
        let count = self.count()?;
        if self.eat(b'{')? {
            let count = count.filter(|&count| count <= most_repeats);
            let count = count.ok_or_else(|| self.damaged("repeats its entry too often"))?;
            labels.extend(std::iter::repeat_n(self.label()?, count));
            self.expect(b'}')
        } else if let (Some(binary), Some(count)) = (self.binary, count) {
            for bits in self.block(count, binary.label_bytes)? {
                let label = i32::try_from(bits);
                labels.push(label.map_err(|_| self.damaged("holds an index out of range"))? as u32);
            }
            Ok(())
        } else {
            self.listed(count, |scanner| scanner.label().map(|label| labels.push(label)))
        }
    }

    fn count(&mut self) -> Result<Option<usize>> {
        let is_counted = self.peek()?.is_some_and(|byte| byte.is_ascii_digit());
        is_counted.then(|| Ok(self.label()? as usize)).transpose()
    }

    fn listed(
        &mut self,
        count: Option<usize>,
        mut entry: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.expect(b'(')?;
        let mut found = 0;
        while !self.eat(b')')? {
            entry(self)?;
            found += 1;
        }
        match count.filter(|&count| count != found) {
            Some(count) => Err(self.damaged(&format!("announces {count} entries but has {found}"))),
            None => Ok(()),
        }
    }

    /// The bits of `count` binary numbers of `size` bytes each.
    fn block(&mut self, count: usize, size: usize) -> Result<impl Iterator<Item = u64> + use<'a>> {
        let mut bytes: &'a [u8] = &[];
        // An empty binary list may go without its brackets.
        if count > 0 || self.peek()? == Some(b'(') {
            self.expect(b'(')?;
            match self.rest.split_at_checked(count.saturating_mul(size)) {
                Some((block, [b')', rest @ ..])) => (bytes, self.rest) = (block, rest),
                _ => return Err(self.damaged("is not as long as its count and `arch` say")),
            }
        }
        let big_endian = self.binary.is_some_and(|binary| binary.big_endian);
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        Ok(bytes.chunks_exact(size).map(move |word| {
            if big_endian { word.iter().fold(0, push) } else { word.iter().rfold(0, push) }
        }))
    }

    fn entry(&mut self, width: usize, numbers: &mut Vec<f64>) -> Result<()> {
        if width > 1 {
            self.expect(b'(')?;
        }
        for _ in 0..width {
            numbers.push(self.parsed("a number", number)?);
        }
        if width > 1 { self.expect(b')') } else { Ok(()) }
    }

    fn label(&mut self) -> Result<u32> {
        self.parsed("a whole number below 2^32", |word| str::from_utf8(word).ok()?.parse().ok())
    }

    fn parsed<T>(&mut self, wanted: &str, parse: impl Fn(&[u8]) -> Option<T>) -> Result<T> {
        self.peek()?;
        let before = self.rest;
        parse(self.word()).ok_or_else(|| {
            self.rest = before;
            self.unexpected(wanted)
        })
    }

    fn damaged(&self, fault: &str) -> Error {
        let remedy = "correct the list, or have the file written again";
        self.origin().error(format!("the list {fault}"), remedy)
    }
}
