//! Lists the files under `cases`, so that the binary can carry them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets this"));
    let package = folder("CARGO_MANIFEST_DIR");
    // A checkout made without symbolic links has a plain file here.
    let linked = Some(package.join("cases")).filter(|cases| cases.is_dir());
    let cases = linked.unwrap_or_else(|| package.join("../cases"));
    println!("cargo::rerun-if-changed={}", cases.display());
    let mut entries = String::new();
    list(&cases, "", &mut entries)?;
    fs::write(folder("OUT_DIR").join("cases.rs"), format!("&[\n{entries}]\n"))
}

fn list(folder: &Path, prefix: &str, entries: &mut String) -> io::Result<()> {
    let mut found: Vec<_> = fs::read_dir(folder)?.collect::<Result<_, _>>()?;
    found.sort_by_key(fs::DirEntry::file_name);
    for entry in found {
        let (path, name) = (entry.path(), entry.file_name().display().to_string());
        // Running a case in place leaves these behind.
        if name.starts_with('.') || ["results", "__pycache__", "precice-run"].contains(&&name[..]) {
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
