//! A packed case in the hands of a careless host.

use super::exported::drive;
use super::host::{Fmu, Handle, Text, call};
use super::tube;
use std::ptr::{null, null_mut};

#[test]
fn a_bad_instantiation_says_why() {
    let fmu = Fmu::of(tube());
    let (guid, resources) = (fmu.guid(), &fmu.resources()[..]);
    for (kind, guid, resources, words) in [
        (0, guid, resources, "no model exchange"),
        (1, "%s #1#", resources, "%%s ##1##"),
        (1, guid, "resources", "no file URI"),
        (1, guid, &format!("{resources}/elsewhere"), "cannot read"),
    ] {
        let instance = fmu.instance_with(kind, guid, resources);
        assert!(instance.handle.is_null());
        instance.refused(instance.try_step(0.0, 1.0), words);
    }
}

#[test]
fn a_bad_call_gets_a_message_and_changes_nothing() {
    let fmu = Fmu::of(tube());
    let it = fmu.instance();
    it.refused(it.try_step(0.0, 1e-4), "before initialisation");
    it.refused(call!(it.fmi2ExitInitializationMode()), "before initialisation");
    it.refused(call!(it.fmi2Terminate()), "before initialisation");
    it.refused(it.set_threads(0), "`threads` was given 0");
    it.refused(it.try_set("length", 2.0), "no input or parameter");
    it.set("ambient", -1.0);
    it.ok(call!(it.fmi2SetupExperiment(0 => i32, 0.0 => f64, 0.0 => f64, 1 => i32, 1.0 => f64)));
    it.ok(call!(it.fmi2EnterInitializationMode()));
    it.refused(call!(it.fmi2ExitInitializationMode()), "initial.pressure");
    it.set("ambient", 1e5);
    it.ok(call!(it.fmi2ExitInitializationMode()));

    it.refused(call!(it.fmi2EnterInitializationMode()), "after initialisation");
    it.refused(it.try_set("ambient", 2e5), "fixed after initialisation");
    it.refused(it.set_threads(2), "fixed after initialisation");
    it.refused(it.try_set("near", 1.0), "no input or parameter");
    it.refused(it.try_set("speed", f64::NAN), "`speed` was given NaN");
    it.refused(it.try_step(0.5, 1e-4), "the FMU is at 0 s");
    it.refused(it.try_step(0.0, 2.0), "past the stop time");
    for (from, length) in [(0.0, 0.0), (0.0, -1.0), (0.0, f64::INFINITY), (f64::NAN, 1e-4)] {
        it.refused(it.try_step(from, length), "finite, positive step");
    }
    let (speed, mut real, mut whole) = (fmu.reference("speed"), 0.0, 0);
    it.refused(call!(it.fmi2GetReal(&999 => &u32, 1 => usize, &mut real => &mut f64)), "999");
    it.refused(
        call!(it.fmi2GetInteger(&speed => &u32, 1 => usize, &mut whole => &mut i32)),
        "no Integer",
    );
    it.refused(call!(it.fmi2SetBoolean(&speed => &u32, 1 => usize, &1 => &i32)), "no Boolean");
    it.refused(
        call!(it.fmi2SetReal(&[speed, 999] => &[u32; 2], 2 => usize, &[9.0; 2] => &[f64; 2])),
        "999",
    );
    it.refused(call!(it.fmi2GetReal(&speed => &u32, 1 => usize, null_mut() => *mut f64)), "null");
    it.refused(call!(it.fmi2SetReal(null() => *const u32, 1 => usize, &real => &f64)), "null");
    it.refused(call!(it.fmi2GetFMUstate(null_mut() => *mut Handle)), "null");
    it.refused(call!(it.fmi2SetFMUstate(null_mut() => Handle)), "null");
    it.refused(call!(it.fmi2CancelStep()), "pending");
    let category = c"logStep".as_ptr();
    it.refused(
        call!(it.fmi2SetDebugLogging(1 => i32, 1 => usize, &category => &Text)),
        "`logSteps`",
    );

    let mut it = it;
    assert_eq!(drive(&mut it, 5), drive(&mut fmu.instance().started(), 5));
    it.ok(call!(it.fmi2Terminate()));
    it.refused(it.try_step(it.time, 1e-4), "after fmi2Terminate");
}

#[test]
fn a_damaged_or_foreign_state_is_refused() {
    let [fmu, other] = [tube(), tube().set("length", 2)].map(Fmu::of);
    let (it, other) = (fmu.instance().started(), other.instance().started());
    let mut state = it.state();
    let bytes = it.serialise(state);
    for at in (0..bytes.len()).step_by(7) {
        let mut flipped = bytes.clone();
        flipped[at] ^= 4;
        it.refused(it.deserialise(&flipped).0, "damaged");
        it.refused(it.deserialise(&bytes[..at]).0, "damaged");
    }
    other.refused(other.deserialise(&bytes).0, "another FMU");
    other.refused(call!(other.fmi2SetFMUstate(state => Handle)), "another instance's");
    it.refused(
        call!(it.fmi2SerializeFMUstate(state => Handle, &mut 0 => &mut u8, 1 => usize)),
        "bytes",
    );
    let freed = state;
    it.ok(call!(it.fmi2FreeFMUstate(&mut state => &mut Handle)));
    assert!(state.is_null());
    it.refused(call!(it.fmi2SetFMUstate(freed => Handle)), "freed");
}
