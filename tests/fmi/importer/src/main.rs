//! Runs the packed tube in the `fmi` crate, and prints what comes out as CSV. Each step is taken
//! twice, with a return to a serialised state between.

use fmi::fmi2::import::Fmi2Import;
use fmi::fmi2::instance::{CoSimulation, Common};
use fmi::traits::{FmiImport, FmiStatus};

const STEP: f64 = 1.0 / 512.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name an FMU")?;
    let import: Fmi2Import = fmi::import::from_path(path)?;
    let reference = |name| {
        let variable = import.model_description().model_variable_by_name(name);
        variable.map(|variable| variable.value_reference)
    };
    let mut tube = import.instantiate_cs("tube", false, false)?;
    tube.set_real(&[reference("ambient")?, reference("speed")?], &[2e5, 0.25])?;
    tube.setup_experiment(None, 0.0, None)?;
    tube.enter_initialization_mode()?;
    tube.exit_initialization_mode()?;
    println!("near");
    for step in 0..32 {
        let state = tube.get_fmu_state()?;
        let bytes = tube.serialize_fmu_state(&state)?;
        tube.do_step(f64::from(step) * STEP, STEP, false)?;
        let state = tube.deserialize_fmu_state(&bytes)?;
        tube.set_fmu_state(&state).ok()?;
        tube.do_step(f64::from(step) * STEP, STEP, false)?;
        let mut near = [0.0];
        tube.get_real(&[reference("near")?], &mut near)?;
        println!("{:?}", near[0]);
    }
    tube.terminate()?;
    Ok(())
}
