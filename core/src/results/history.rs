//! `probes.csv`, which grows by whole rows only.
//!
//! A kill or a full disk can cut an append short. So rows are appended to a hidden copy, which
//! then changes places with the file; that one becomes the copy, and catches up the next time.

use super::folder::{Folder, unwritable};
use crate::error::{Origin, Result};
use crate::output::{header, push_row};
use crate::state::{StateReader, StateWriter};
use crate::value::Variable;
use crc32fast::Hasher;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::iter::once;
use std::path::{Path, PathBuf};

pub(super) const PROBES: &str = "probes.csv";
const MOST_PENDING_BYTES: usize = 1 << 19;

pub(super) struct History {
    file: PathBuf,
    copy: PathBuf,
    /// The bytes in the file, and their checksum.
    length: u64,
    checksum: Hasher,
    pending: String,
    /// The time of the latest row.
    latest: Option<f64>,
    /// Whether the folder is this run's to change.
    has_begun: bool,
}

impl History {
    /// Touches no file yet.
    pub fn new(folder: &Folder, columns: &[Variable]) -> Self {
        Self {
            file: folder.file(PROBES),
            copy: folder.hidden(PROBES),
            length: 0,
            checksum: Hasher::new(),
            pending: header(once("time").chain(columns.iter().map(|column| &column.name[..]))),
            latest: None,
            has_begun: false,
        }
    }

    /// Takes over the file, and drops any rows that came after the restored state.
    pub fn begin(&mut self, folder: &mut Folder) -> Result<()> {
        folder.claim(PROBES)?;
        self.has_begun = true;
        self.discard_copy();
        if self.length > 0 {
            let file = File::options().write(true).open(&self.file);
            file.and_then(|file| file.set_len(self.length))
                .map_err(|error| unwritable(&self.file, error))?;
        }
        Ok(())
    }

    /// Adds a row, unless this time has one.
    pub fn add(&mut self, time: f64, columns: &[Variable]) -> Result<()> {
        if self.latest.replace(time) != Some(time) {
            push_row(&mut self.pending, once(time).chain(columns.iter().map(|probe| probe.value)));
        }
        if self.pending.len() > MOST_PENDING_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        self.publish().map_err(|error| {
            self.discard_copy();
            unwritable(&self.file, error)
        })?;
        self.length += self.pending.len() as u64;
        self.checksum.update(self.pending.as_bytes());
        self.pending.clear();
        Ok(())
    }

    /// Flushes right through to the disk, as a checkpoint that counts on the rows needs.
    pub fn sync(&mut self) -> Result<()> {
        self.flush()?;
        let file = File::options().append(true).open(&self.file);
        file.and_then(|file| file.sync_data()).map_err(|error| unwritable(&self.file, error))
    }

    /// Covers the rows that have been flushed.
    pub fn save(&self, state: &mut StateWriter) {
        state.put("length", &[self.length as f64]);
        state.put("checksum", &[self.checksum.clone().finalize().into()]);
        state.put("latest", self.latest.as_slice());
    }

    /// Checks that the file still begins with the saved rows, under the case's present header.
    pub fn restore(&mut self, state: &StateReader) -> Result<()> {
        let origin = Origin::file(&self.file);
        let afresh = "or run without `--resume` to start afresh";
        self.length = state.number("length")? as u64;
        self.latest = state.find("latest").and_then(|latest| latest.first().copied());
        let saved = state.number("checksum")?;
        let (first_line, checksum) = (read_start(&self.file, self.length).ok())
            .filter(|(_, checksum)| f64::from(checksum.clone().finalize()) == saved)
            .ok_or_else(|| {
                let problem = "this is missing, or has changed since the checkpoint was written";
                origin.error(problem, format!("put it back as it was, {afresh}"))
            })?;
        if first_line != self.pending {
            let problem = format!("the case's probes are no longer `{}`", first_line.trim_end());
            return Err(origin.error(problem, format!("put them back as they were, {afresh}")));
        }
        self.checksum = checksum;
        self.pending.clear();
        Ok(())
    }

    fn publish(&self) -> io::Result<()> {
        let mut copy = File::options().create(true).append(true).open(&self.copy)?;
        let copied = copy.metadata()?.len();
        if copied < self.length {
            let mut file = File::open(&self.file)?;
            file.seek(SeekFrom::Start(copied))?;
            io::copy(&mut file.take(self.length - copied), &mut copy)?;
        }
        copy.write_all(self.pending.as_bytes())?;
        // Without a link, the first time or on a file system that has none, all is copied anew.
        let is_linked = fs::hard_link(&self.file, self.link()).is_ok();
        fs::rename(&self.copy, &self.file)?;
        if is_linked { fs::rename(self.link(), &self.copy) } else { Ok(()) }
    }

    fn link(&self) -> PathBuf {
        self.copy.with_extension("link")
    }

    fn discard_copy(&self) {
        for path in [&self.copy, &self.link()] {
            let _ = fs::remove_file(path);
        }
    }
}

impl Drop for History {
    fn drop(&mut self) {
        if self.has_begun {
            self.discard_copy();
        }
    }
}

/// A file's first line, and the checksum of its first `length` bytes.
fn read_start(path: &Path, length: u64) -> io::Result<(String, Hasher)> {
    let mut reader = BufReader::new(File::open(path)?.take(length));
    let (mut first_line, mut checksum) = (String::new(), Hasher::new());
    reader.read_line(&mut first_line)?;
    checksum.update(first_line.as_bytes());
    while let bytes @ [_, ..] = reader.fill_buf()? {
        checksum.update(bytes);
        let read = bytes.len();
        reader.consume(read);
    }
    Ok((first_line, checksum))
}
