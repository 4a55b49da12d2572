//! `couplet new`: the cases that the binary carries.

use crate::console;
use couplet_core::{Origin, Result};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Each file's path under `cases`, and its contents.
static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/cases.rs"));

pub(crate) fn list() -> Result<()> {
    let row = |name: &str| vec![name.to_owned(), title(name).unwrap_or_default().to_owned()];
    console::table(&names().into_iter().map(row).collect::<Vec<_>>())
}

pub(crate) fn copy(name: &str, folder: Option<PathBuf>) -> Result<()> {
    if !names().contains(name) {
        return Err(Origin::default().unknown("built-in case", name, names()));
    }
    let folder = folder.unwrap_or_else(|| name.into());
    let targets = || files(name).map(|(path, contents)| (folder.join(path), contents));
    if let Some((path, _)) = targets().find(|(path, _)| path.symlink_metadata().is_ok()) {
        let remedy = format!("name another folder, as in `couplet new {name} DIR`");
        return Err(Origin::file(path).error("this file exists, and would be overwritten", remedy));
    }
    for (index, (path, contents)) in targets().enumerate() {
        if let Err(error) = write(&path, contents) {
            targets().take(index).for_each(|(written, _)| drop(fs::remove_file(written)));
            let remedy = "name a folder that you may write to";
            return Err(Origin::file(path).error(format!("cannot write this: {error}"), remedy));
        }
    }
    let next = if file(name, "case.yaml").is_some() {
        format!("run it with `couplet run {}`", folder.display())
    } else {
        "its README.md says how to run it".to_owned()
    };
    console::tell(format!("copied `{name}` to {}; {next}", folder.display()));
    Ok(())
}

pub(crate) fn names() -> BTreeSet<&'static str> {
    FILES.iter().filter_map(|(path, _)| Some(path.split_once('/')?.0)).collect()
}

/// With paths from the case's folder.
pub(crate) fn files(name: &str) -> impl Iterator<Item = (&'static str, &'static [u8])> {
    FILES.iter().filter_map(move |&(path, contents)| {
        Some((path.strip_prefix(name)?.strip_prefix('/')?, contents))
    })
}

pub(crate) fn file(name: &str, path: &str) -> Option<&'static str> {
    str::from_utf8(files(name).find(|file| file.0 == path)?.1).ok()
}

/// The case's title, or the heading of its README where it has no case file of its own.
fn title(name: &str) -> Option<&'static str> {
    let after = |path, key| file(name, path)?.lines().find_map(|line| line.strip_prefix(key));
    let title = after("case.yaml", "title:").or_else(|| after("README.md", "# "))?.trim();
    let unquoted = |quote| title.strip_prefix(quote)?.strip_suffix(quote);
    unquoted('"').or(unquoted('\'')).or(Some(title))
}

fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut options = File::options();
    #[cfg(unix)]
    if contents.starts_with(b"#!") {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    }
    let written = options.write(true).create_new(true).open(path)?.write_all(contents);
    written.inspect_err(|_| drop(fs::remove_file(path)))
}
