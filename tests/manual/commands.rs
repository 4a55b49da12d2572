//! The manual's `couplet` commands, typed into a shell page by page.

use super::{blocks, is_whole_case, pages, read};
use crate::openfoam::COUETTE;
use crate::support::{Table, assert_within, couplet, root};
use std::path::Path;
use std::process::Command;
use std::{env, fs};
use tempfile::TempDir;

const TUTORIAL: &str = "docs/first-case.md";
/// What the pages call a reader's own OpenFOAM case.
const OPENFOAM_CASES: [&str; 2] = ["cavity", "MY_OPENFOAM_CASE"];

fn commands(page: &str) -> impl Iterator<Item = &str> {
    let scripts = blocks(page).filter(|(language, _)| *language == "sh");
    let lines = scripts.flat_map(|(_, script)| script.lines());
    let own = lines.filter(|line| line.starts_with("couplet "));
    own.filter_map(|line| line.split(" #").next()?.split(" && ").next())
}

#[track_caller]
fn type_in(command: &str, folder: &Path) {
    let home = Path::new(env!("CARGO_BIN_EXE_couplet")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell.env("PATH", format!("{}:{}", home.display(), env::var("PATH").unwrap()));
    let output = shell.args(["-c", command]).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{command}\n{}", String::from_utf8_lossy(&output.stderr));
}

/// Puts there the case that a command names, as its reader would have.
fn provide(case: &str, folder: &Path) {
    if OPENFOAM_CASES.contains(&case) {
        for (name, text) in COUETTE {
            let path = folder.join(case).join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    } else if !folder.join(case).exists() {
        let name = case.trim_start_matches("cases/").split('/').next().unwrap();
        let copy = &case[..case.find(name).unwrap() + name.len()];
        couplet(["new", name, copy]).current_dir(folder).output().unwrap();
    }
}

/// The runs are cut short, since the cases have tests of their own.
#[test]
fn every_command_works() {
    let mut typed = 0;
    for (page, text) in pages().iter().filter(|(page, _)| !page.ends_with(TUTORIAL)) {
        let folder = TempDir::new().unwrap();
        // A case's own page is read in the case's folder.
        if let Ok(case) = page.parent().unwrap().strip_prefix(root().join("cases")) {
            couplet(["new"]).arg(case).arg(folder.path()).output().unwrap();
        }
        for command in commands(text) {
            let words: Vec<_> = command.split_whitespace().collect();
            if let [_, "run" | "check" | "fmu" | "import", case, ..] = words[..] {
                provide(case, folder.path());
            }
            let short = if words[1] == "run" { " --set time.end=1e-6 --threads 1" } else { "" };
            type_in(&format!("{command}{short}"), folder.path());
            typed += 1;
        }
    }
    assert!(typed >= 15);
}

#[test]
fn the_first_case_gives_what_its_page_says() {
    let (page, folder) = (read(&root().join(TUTORIAL)), TempDir::new().unwrap());
    let case = blocks(&page).find(|(_, yaml)| is_whole_case(yaml)).unwrap().1;
    fs::write(folder.path().join("chip.yaml"), case).unwrap();
    commands(&page).for_each(|command| type_in(command, folder.path()));
    let stated = |words: &str| -> f64 {
        page.split_once(words).unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    };
    let probes = |results: &str| Table::read(&folder.path().join(results).join("probes.csv"));
    assert_within(1e-3, probes("results").last("heat"), stated("`heat` is"));
    for (results, words) in
        [("results", "`hottest` is"), ("faster", "cools to"), ("study/mesh-3", "finest mesh gives")]
    {
        assert!((probes(results).last("hottest") - stated(words)).abs() < 0.06, "{words}");
    }
}
