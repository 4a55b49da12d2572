//! Reads the numbers of a Gmsh file, written as text or in binary.

use crate::error::{Error, Origin, Result};
use std::path::Path;
use std::str::FromStr;

pub(super) const EXPORT_AGAIN: &str = "export the mesh from Gmsh again, in format 4.1 or 2.2";

/// How numbers are stored in a binary file.
#[derive(Clone, Copy)]
pub(super) struct Binary {
    pub big_endian: bool,
    /// Whether counts and the tags of nodes take eight bytes rather than four.
    pub wide: bool,
}

pub(super) struct Scanner<'a> {
    path: &'a Path,
    bytes: &'a [u8],
    at: usize,
    line: usize,
    pub binary: Option<Binary>,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], path: &'a Path) -> Self {
        Self { path, bytes, at: 0, line: 1, binary: None }
    }

    /// The line reached; a binary file has none.
    pub fn line(&self) -> Option<usize> {
        self.binary.is_none().then_some(self.line)
    }

    pub fn error(&self, problem: impl Into<String>, remedy: &str) -> Error {
        let (origin, problem) = (Origin::file(self.path), problem.into());
        match self.line() {
            Some(line) => origin.at_line(line).error(problem, remedy),
            None => origin.error(format!("at byte {}: {problem}", self.at), remedy),
        }
    }

    /// The file does not follow the format.
    pub fn broken(&self, problem: impl Into<String>) -> Error {
        self.error(problem, EXPORT_AGAIN)
    }

    /// The name of the next section, passing over whatever stands before it.
    pub fn next_section(&mut self) -> Option<&'a [u8]> {
        while self.at < self.bytes.len() {
            if let Some(name) = self.rest_of_line().strip_prefix(b"$") {
                self.leave_line();
                return Some(name);
            }
            self.leave_line();
        }
        None
    }

    /// Passes over a section that is not needed.
    pub fn skip_section(&mut self, name: &[u8]) -> Result<()> {
        let unclosed = self.broken(format!("section `${}` has no end", excerpt(name)));
        while let Some(marker) = self.next_section() {
            if marker.strip_prefix(b"End") == Some(name) {
                return Ok(());
            }
        }
        Err(unclosed)
    }

    pub fn end_section(&mut self, name: &[u8]) -> Result<()> {
        match self.word() {
            word if word.strip_prefix(b"$End") == Some(name) => Ok(()),
            word => Err(self.unexpected(&format!("`$End{}`", excerpt(name)), word)),
        }
    }

    /// What is left of the line, trimmed.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        self.take_while(|byte| byte != b'\n').trim_ascii()
    }

    /// Steps over the line break that ends the line, and no further: binary data may follow.
    pub fn leave_line(&mut self) {
        self.rest_of_line();
        if self.at < self.bytes.len() {
            (self.at, self.line) = (self.at + 1, self.line + 1);
        }
    }

    /// Reads one node or element, which as text must fill one line.
    pub fn record(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.binary.is_some() {
            return read(self);
        }
        self.skip_space();
        let line = self.line;
        let outcome = read(self);
        if std::mem::replace(&mut self.line, line) != line {
            return Err(self.broken("this line has too few values"));
        }
        outcome?;
        match self.rest_of_line() {
            [] => Ok(()),
            _ => Err(self.broken("this line has too many values")),
        }
    }

    /// A number that is text even in a binary file.
    pub fn text<T: FromStr>(&mut self, what: &str) -> Result<T> {
        let word = self.word();
        let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
        number.ok_or_else(|| self.unexpected(what, word))
    }

    pub fn int(&mut self) -> Result<i32> {
        match self.binary {
            None => self.text("a whole number"),
            Some(binary) => self.raw(binary).map(i32::from_le_bytes),
        }
    }

    /// A count, or the tag of a node or an element.
    pub fn size(&mut self) -> Result<u64> {
        match self.binary {
            None => self.text("a count or a tag"),
            Some(binary) if binary.wide => self.raw(binary).map(u64::from_le_bytes),
            Some(binary) => self.raw(binary).map(u32::from_le_bytes).map(u64::from),
        }
    }

    pub fn real(&mut self) -> Result<f64> {
        match self.binary {
            None => self.text("a number with a decimal point, such as 0.5"),
            Some(binary) => self.raw(binary).map(f64::from_le_bytes),
        }
    }

    /// Passes over `count` values.
    pub fn skip<T>(&mut self, count: u64, read: fn(&mut Self) -> Result<T>) -> Result<()> {
        (0..count).try_for_each(|_| read(self).map(drop))
    }

    /// The next bytes, least significant first.
    fn raw<const N: usize>(&mut self, binary: Binary) -> Result<[u8; N]> {
        let Some(&(mut raw)) = self.bytes[self.at..].first_chunk::<N>() else {
            return Err(self.unexpected("a number", &[]));
        };
        self.at += N;
        if binary.big_endian {
            raw.reverse();
        }
        Ok(raw)
    }

    fn word(&mut self) -> &'a [u8] {
        self.skip_space();
        self.take_while(|byte| !byte.is_ascii_whitespace())
    }

    fn skip_space(&mut self) {
        let space = self.take_while(|byte| byte.is_ascii_whitespace());
        self.line += space.iter().filter(|&&byte| byte == b'\n').count();
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn unexpected(&self, expected: &str, found: &[u8]) -> Error {
        self.broken(match found {
            [] => format!("the file is cut short: expected {expected}"),
            _ => format!("expected {expected}, found `{}`", excerpt(found)),
        })
    }
}

/// The start of a word, safe to print.
fn excerpt(word: &[u8]) -> String {
    String::from_utf8_lossy(&word[..word.len().min(32)]).escape_debug().to_string()
}
