//! Lists the files under `cases`, so that the binary can carry them, and tells the tests which
//! outside programs are at hand.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets this"));
    look_for_precice();
    look_for_chromium();
    let package = folder("CARGO_MANIFEST_DIR");
    // A checkout made without symbolic links has a plain file here.
    let linked = Some(package.join("cases")).filter(|cases| cases.is_dir());
    let cases = linked.unwrap_or_else(|| package.join("../cases"));
    println!("cargo::rerun-if-changed={}", cases.display());
    let mut entries = String::new();
    list(&cases, "", &mut entries)?;
    fs::write(folder("OUT_DIR").join("cases.rs"), format!("&[\n{entries}]\n"))
}

/// A test can be marked as ignored only when it is compiled. The binary is the same either way.
fn look_for_precice() {
    let variable = |name| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var_os(name).is_some_and(|value| !value.is_empty())
    };
    variable("LD_LIBRARY_PATH");
    if Path::new("/etc/ld.so.cache").exists() {
        println!("cargo::rerun-if-changed=/etc/ld.so.cache");
    }
    let name = if cfg!(target_os = "macos") { "libprecice.3.dylib" } else { "libprecice.so.3" };
    // SAFETY: loading runs the initialisers of a library that the user has installed.
    let is_installed = || unsafe { libloading::Library::new(name) }.map(std::mem::forget).is_ok();
    let library = variable("COUPLET_PRECICE_LIBRARY") || is_installed();
    let tutorials = variable("COUPLET_PRECICE_TUTORIALS") && library;
    let nutils = variable("COUPLET_NUTILS_PYTHON") && tutorials;
    for (name, is_found) in [("precice", library), ("tutorials", tutorials), ("nutils", nutils)] {
        println!("cargo::rustc-check-cfg=cfg(has_{name})");
        if is_found {
            println!("cargo::rustc-cfg=has_{name}");
        }
    }
}

fn look_for_chromium() {
    println!("cargo::rerun-if-env-changed=COUPLET_CHROMIUM");
    println!("cargo::rustc-check-cfg=cfg(has_chromium)");
    let path = env::var_os("PATH").unwrap_or_default();
    let is_installed = env::split_paths(&path).any(|folder| folder.join("chromium").is_file());
    if is_installed || env::var_os("COUPLET_CHROMIUM").is_some() {
        println!("cargo::rustc-cfg=has_chromium");
    }
}

fn list(folder: &Path, prefix: &str, entries: &mut String) -> io::Result<()> {
    let mut found: Vec<_> = fs::read_dir(folder)?.collect::<Result<_, _>>()?;
    found.sort_by_key(fs::DirEntry::file_name);
    for entry in found {
        let (path, name) = (entry.path(), entry.file_name().display().to_string());
        // Running a case in place leaves these behind.
        if name.starts_with('.')
            || ["results", "__pycache__", "precice-run", "precice-profiling"].contains(&&name[..])
        {
            continue;
        }
        let name = format!("{prefix}{name}");
        if path.is_dir() {
            list(&path, &format!("{name}/"), entries)?;
        } else {
            entries.push_str(&format!("({name:?}, include_bytes!({path:?})),\n"));
        }
    }
    Ok(())
}
