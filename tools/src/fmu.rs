//! `couplet fmu`.

use crate::arguments::CaseArguments;
use crate::console::tell;
use couplet_core::{Error, Result};
use std::path::Path;

static LIBRARY: &[u8] = couplet_fmu_embed::library!();

pub(crate) fn pack(case: &CaseArguments, output: &Path) -> Result<()> {
    if LIBRARY.is_empty() {
        let problem = "this build of couplet has no library to put in an FMU";
        return Err(Error::failed(problem, "build it for a target that has shared libraries"));
    }
    couplet_fmu::pack(&case.path, &case.settings, LIBRARY, output)?;
    tell(format!("packed {}", output.display()));
    Ok(())
}
