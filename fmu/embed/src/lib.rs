//! Cargo builds a dependency's shared library beside its rlib, but tells nobody where. This macro
//! reads the place off the compiler's own arguments, so nothing is built twice.

use proc_macro::TokenStream;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The bytes of `couplet-fmu`'s shared library, as a `&[u8]`. They are empty where no library is
/// built: under `cargo check`, and for targets that link statically.
#[proc_macro]
pub fn library(_: TokenStream) -> TokenStream {
    let code = match shared_library() {
        Some(path) => format!("include_bytes!({:?})", path.display().to_string()),
        None => "&[]".to_owned(),
    };
    code.parse().expect("this is an expression")
}

fn shared_library() -> Option<PathBuf> {
    let rlib = arguments().find_map(|argument| {
        let path = argument.trim_start_matches("--extern=").strip_prefix("couplet_fmu=")?;
        Some(path.strip_suffix(".rlib")?.to_owned())
    })?;
    let stem = Path::new(&rlib).file_name()?.to_str()?;
    let windows = format!("{}.dll", stem.strip_prefix("lib")?);
    let names = [format!("{stem}.so"), format!("{stem}.dylib"), windows];
    names.iter().find_map(|name| Path::new(&rlib).with_file_name(name).canonicalize().ok())
}

/// A long command line is passed in a file, as `@FILE`.
fn arguments() -> impl Iterator<Item = String> {
    env::args_os().filter_map(|argument| argument.into_string().ok()).flat_map(|argument| {
        match argument.strip_prefix('@').and_then(|file| fs::read_to_string(file).ok()) {
            Some(text) => text.lines().map(str::to_owned).collect(),
            None => vec![argument],
        }
    })
}
