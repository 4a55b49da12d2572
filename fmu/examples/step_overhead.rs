//! Prints what `fmi2SetReal` and `fmi2DoStep` cost beyond the solver's own work.
//!
//! The same case takes the same steps through the C functions and through `Simulation`, in
//! alternating batches. Each figure is that of the fastest batch, which others' load spares.

use couplet_core::{Case, Simulation};
use std::error::Error;
use std::ffi::{CString, c_char, c_void};
use std::fs::{self, File};
use std::path::Path;
use std::time::Instant;

const CASE: &str = "
inputs: {speed: 0}
zones:
  air:
    model: qgd
    mesh: {box: {min: [0], max: [1], cells: [10]}}
    material: {gamma: 1.4, gas_constant: 287, viscosity: 0}
    initial: {pressure: 1.0e5, temperature: 300}
    boundaries: {xmin: {type: wall, velocity: [speed]}, xmax: wall}
";
/// Short enough for one step of the solver.
const STEP: f64 = 1e-7;
const BATCH: u32 = 200;
const BATCHES: u32 = 500;

unsafe extern "C" {
    fn fmi2Instantiate(
        name: *const c_char,
        kind: i32,
        guid: *const c_char,
        resources: *const c_char,
        callbacks: &[usize; 5],
        visible: i32,
        logging: i32,
    ) -> *mut c_void;
    fn fmi2EnterInitializationMode(instance: *mut c_void) -> i32;
    fn fmi2ExitInitializationMode(instance: *mut c_void) -> i32;
    fn fmi2SetReal(instance: *mut c_void, reference: &u32, count: usize, value: &f64) -> i32;
    fn fmi2DoStep(instance: *mut c_void, from: f64, length: f64, is_final: i32) -> i32;
    fn fmi2FreeInstance(instance: *mut c_void);
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::temp_dir().join(format!("step-overhead-{}", std::process::id()));
    fs::create_dir(&folder)?;
    fs::write(folder.join("case.yaml"), CASE)?;
    let measured = [10, 1000].into_iter().try_for_each(|cells| measure(&folder, cells));
    fs::remove_dir_all(folder)?;
    measured
}

fn measure(folder: &Path, cells: usize) -> Result<(), Box<dyn Error>> {
    let overrides = [("zones.air.mesh.box.cells".to_owned(), format!("[{cells}]"))];
    let mut simulation = Simulation::new(Case::load(folder, &overrides)?, 1)?;
    // This program has the library's code linked in, and needs only the resources.
    couplet_fmu::pack(folder, &overrides, &[], &folder.join("air.fmu"))?;
    zip::ZipArchive::new(File::open(folder.join("air.fmu"))?)?.extract(folder)?;
    let manifest: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.join("resources/manifest.json"))?)?;
    let guid = CString::new(manifest["guid"].as_str().unwrap_or_default())?;
    let resources = CString::new(format!("file://{}/resources", folder.display()))?;

    // SAFETY: here and below, the arguments are as the standard asks.
    let fmu = unsafe {
        let fmu =
            fmi2Instantiate(c"air".as_ptr(), 1, guid.as_ptr(), resources.as_ptr(), &[0; 5], 0, 0);
        assert_eq!([fmi2EnterInitializationMode(fmu), fmi2ExitInitializationMode(fmu)], [0, 0]);
        fmu
    };
    let [mut direct, mut packed] = [f64::INFINITY; 2];
    for batch in 0..BATCHES {
        direct = direct.min(microseconds(batch, |time| {
            simulation.set_input("speed", time, 0.0).unwrap();
            simulation.advance_to(time + STEP).unwrap();
        }));
        // SAFETY: as above.
        packed = packed.min(microseconds(batch, |time| unsafe {
            assert_eq!([fmi2SetReal(fmu, &0, 1, &time), fmi2DoStep(fmu, time, STEP, 0)], [0, 0]);
        }));
    }
    // SAFETY: as above.
    unsafe { fmi2FreeInstance(fmu) };
    let overhead = packed - direct;
    println!("{cells} cells: solver {direct:.2} µs, FMU {packed:.2} µs, overhead {overhead:.2} µs");
    Ok(())
}

/// The mean time that a step of the batch takes.
fn microseconds(batch: u32, mut step: impl FnMut(f64)) -> f64 {
    let clock = Instant::now();
    (batch * BATCH..(batch + 1) * BATCH).for_each(|index| step(f64::from(index) * STEP));
    clock.elapsed().as_secs_f64() * 1e6 / f64::from(BATCH)
}
