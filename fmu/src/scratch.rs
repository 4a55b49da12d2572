//! A private folder that is deleted when dropped.
//!
//! `tempfile` asks for the current thread, which leaves a destructor on it that would run after a
//! host has unloaded this library.

use couplet_core::{Error, Result};
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::{env, fs, path, process};

pub(crate) struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Result<Self> {
        let name = format!("couplet-{:016x}", RandomState::new().hash_one(process::id()));
        let create = |path: PathBuf| {
            let builder = &mut fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
            builder.create(&path).map(|()| Self(path))
        };
        path::absolute(env::temp_dir().join(name)).and_then(create).map_err(|cause| {
            let problem = format!("cannot make a folder in {}: {cause}", env::temp_dir().display());
            Error::failed(problem, "set TMPDIR to a folder that you may write to")
        })
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
