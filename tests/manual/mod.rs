//! The manual says what the binary does.

#[cfg(unix)]
mod commands;
mod links;
mod reference;
mod snippets;
mod validation;

use crate::support::{couplet, root};
use std::fs;
use std::path::{Path, PathBuf};

fn schema() -> serde_json::Value {
    serde_json::from_slice(&couplet(["schema"]).output().unwrap().stdout).unwrap()
}

/// The path and the text of the README, and of each page under `docs` and `cases`.
fn pages() -> Vec<(PathBuf, String)> {
    fn below(path: &Path) -> Vec<PathBuf> {
        let Ok(entries) = fs::read_dir(path) else { return vec![path.to_owned()] };
        entries.flat_map(|entry| below(&entry.unwrap().path())).collect()
    }
    let files = ["README.md", "docs", "cases"].into_iter().flat_map(|it| below(&root().join(it)));
    let pages = files.filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    pages.map(|path| (path.clone(), read(&path))).collect()
}

fn read(page: &Path) -> String {
    fs::read_to_string(page).unwrap().replace('\r', "")
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

fn is_whole_case(yaml: &str) -> bool {
    yaml.lines().any(|line| line.starts_with("couplet:"))
}
