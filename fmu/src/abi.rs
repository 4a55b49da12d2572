//! The types and constants of the FMI 2.0 C interface.

use std::env::consts::{DLL_SUFFIX, OS};
use std::ffi::{c_char, c_int, c_uint, c_void};

pub(crate) type Status = c_int;
pub(crate) type Boolean = c_int;
pub(crate) type Reference = c_uint;
pub(crate) type Text = *const c_char;

pub(crate) const OK: Status = 0;
pub(crate) const WARNING: Status = 1;
pub(crate) const DISCARD: Status = 2;
pub(crate) const ERROR: Status = 3;
pub(crate) const FATAL: Status = 4;

pub(crate) const CO_SIMULATION: c_int = 1;

/// Takes the host's environment, the instance's name, a status, a category and a printf format.
pub(crate) type Logger = unsafe extern "C" fn(*mut c_void, Text, Status, Text, Text, ...);

#[repr(C)]
pub(crate) struct Callbacks {
    pub logger: Option<Logger>,
    pub allocate: Option<unsafe extern "C" fn(usize, usize) -> *mut c_void>,
    pub free: Option<unsafe extern "C" fn(*mut c_void)>,
    pub step_finished: Option<unsafe extern "C" fn(*mut c_void, Status)>,
    pub environment: *mut c_void,
}

pub(crate) const DESCRIPTION: &str = "modelDescription.xml";
pub(crate) const RESOURCES: &str = "resources";

/// Where an archive keeps its library for this platform.
pub(crate) fn library_path(identifier: &str) -> String {
    let system = match OS {
        "macos" => "darwin",
        "windows" => "win",
        other => other,
    };
    format!("binaries/{system}{}/{identifier}{DLL_SUFFIX}", usize::BITS)
}
