//! One instance of someone else's FMU, behind its C functions.

use crate::abi::{self, Boolean, Callbacks, Reference, Status, Text};
use libloading::Library;
use std::cell::Cell;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::path::Path;
use std::ptr;

unsafe extern "C" {
    fn couplet_log(_: *mut c_void, _: Text, _: Status, _: Text, _: Text, ...);
    fn couplet_complaint() -> *mut c_char;
    fn calloc(count: usize, size: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
}

/// The error is the problem, in words.
pub(super) type Outcome<T = ()> = Result<T, String>;

type Handle = *mut c_void;
type Instantiate =
    unsafe extern "C" fn(Text, c_int, Text, Text, *const Callbacks, Boolean, Boolean) -> Handle;

/// Declares the functions that take the instance first and return a status. One that is missing
/// matters only if it is called, since exporters leave out what they do not support.
macro_rules! functions {
    ($($name:ident($($Type:ty),*);)*) => {
        #[allow(non_snake_case)]
        struct Functions {
            $($name: Option<unsafe extern "C" fn(Handle $(, $Type)*) -> Status>,)*
        }

        impl Functions {
            fn find(library: &Library) -> Self {
                // SAFETY: the standard fixes these signatures, and the library outlives the table.
                unsafe { Self { $($name: library.get(stringify!($name).as_bytes()).ok().map(|f| *f),)* } }
            }
        }
    };
}

functions! {
    fmi2SetupExperiment(Boolean, f64, f64, Boolean, f64);
    fmi2EnterInitializationMode();
    fmi2ExitInitializationMode();
    fmi2Terminate();
    fmi2DoStep(f64, f64, Boolean);
    fmi2GetReal(&Reference, usize, &mut f64);
    fmi2GetInteger(&Reference, usize, &mut c_int);
    fmi2GetBoolean(&Reference, usize, &mut Boolean);
    fmi2SetReal(&Reference, usize, &f64);
    fmi2SetInteger(&Reference, usize, &c_int);
    fmi2SetBoolean(&Reference, usize, &Boolean);
    fmi2SetString(&Reference, usize, &Text);
    fmi2SetRealInputDerivatives(&Reference, usize, &c_int, &f64);
    fmi2GetFMUstate(&mut Handle);
    fmi2SetFMUstate(Handle);
    fmi2FreeFMUstate(&mut Handle);
    fmi2SerializedFMUstateSize(Handle, &mut usize);
    fmi2SerializeFMUstate(Handle, *mut u8, usize);
    fmi2DeSerializeFMUstate(*const u8, usize, &mut Handle);
}

macro_rules! call {
    ($component:ident.$name:ident($($argument:expr),*)) => {
        match $component.functions.$name {
            None => Err(format!("its library has no {}", stringify!($name))),
            Some(function) => {
                take_complaint();
                // SAFETY: the instance is alive, and each argument is valid throughout the call.
                let status = unsafe { function($component.handle $(, $argument)*) };
                $component.judge(stringify!($name), status)
            }
        }
    };
}

pub(super) struct Component {
    handle: Handle,
    functions: Functions,
    free_instance: unsafe extern "C" fn(Handle),
    is_initialised: bool,
    /// The state that was last marked, or null.
    mark: Handle,
    /// The worst since the last restored state, which decides what may still be called.
    status: Cell<Status>,
    /// An FMU may keep pointers to these.
    _lent: (Box<Callbacks>, [CString; 3]),
    _library: Library,
}

// SAFETY: the standard lets any one thread at a time call an instance.
unsafe impl Send for Component {}

impl Component {
    pub fn new(library: &Path, name: &str, guid: &str, resources: &str) -> Outcome<Self> {
        let unloadable = |error: libloading::Error| {
            let cause = std::error::Error::source(&error).unwrap_or(&error);
            format!("its library cannot be loaded: {cause}")
        };
        // SAFETY: the case asks for this code to be run, and the standard fixes the signatures.
        let (instantiate, free_instance, library) = unsafe {
            let library = Library::new(library).map_err(unloadable)?;
            let instantiate: Instantiate = *library.get(b"fmi2Instantiate").map_err(unloadable)?;
            (instantiate, *library.get(b"fmi2FreeInstance").map_err(unloadable)?, library)
        };
        let callbacks = Box::new(Callbacks {
            logger: Some(couplet_log),
            allocate: Some(calloc),
            free: Some(free),
            step_finished: None,
            environment: ptr::null_mut(),
        });
        let texts = [name, guid, resources].map(|text| CString::new(text).unwrap_or_default());
        let [name, guid, resources] = texts.each_ref().map(|text| text.as_ptr());
        take_complaint();
        // SAFETY: all that it is lent lives as long as the instance.
        let handle =
            unsafe { instantiate(name, abi::CO_SIMULATION, guid, resources, &*callbacks, 0, 0) };
        if handle.is_null() {
            return Err(format!("fmi2Instantiate failed{}", take_complaint()));
        }
        Ok(Self {
            handle,
            functions: Functions::find(&library),
            free_instance,
            is_initialised: false,
            mark: ptr::null_mut(),
            status: Cell::new(abi::OK),
            _lent: (callbacks, texts),
            _library: library,
        })
    }

    pub fn enter_initialisation(&self) -> Outcome {
        call!(self.fmi2SetupExperiment(0, 0.0, 0.0, 0, 0.0))?;
        call!(self.fmi2EnterInitializationMode())
    }

    pub fn exit_initialisation(&mut self) -> Outcome {
        call!(self.fmi2ExitInitializationMode())?;
        self.is_initialised = true;
        Ok(())
    }

    pub fn step(&self, time: f64, length: f64) -> Outcome {
        call!(self.fmi2DoStep(time, length, 0))
    }

    pub fn real(&self, reference: Reference) -> Outcome<f64> {
        let mut value = 0.0;
        call!(self.fmi2GetReal(&reference, 1, &mut value)).map(|()| value)
    }

    pub fn integer(&self, reference: Reference) -> Outcome<c_int> {
        let mut value = 0;
        call!(self.fmi2GetInteger(&reference, 1, &mut value)).map(|()| value)
    }

    pub fn boolean(&self, reference: Reference) -> Outcome<bool> {
        let mut value = 0;
        call!(self.fmi2GetBoolean(&reference, 1, &mut value)).map(|()| value != 0)
    }

    pub fn set_real(&self, reference: Reference, value: f64) -> Outcome {
        call!(self.fmi2SetReal(&reference, 1, &value))
    }

    pub fn set_rate(&self, reference: Reference, rate: f64) -> Outcome {
        call!(self.fmi2SetRealInputDerivatives(&reference, 1, &1, &rate))
    }

    pub fn set_integer(&self, reference: Reference, value: c_int) -> Outcome {
        call!(self.fmi2SetInteger(&reference, 1, &value))
    }

    pub fn set_boolean(&self, reference: Reference, value: bool) -> Outcome {
        call!(self.fmi2SetBoolean(&reference, 1, &value.into()))
    }

    pub fn set_string(&self, reference: Reference, value: &str) -> Outcome {
        let value = CString::new(value).map_err(|_| "text cannot hold a null character")?;
        call!(self.fmi2SetString(&reference, 1, &value.as_ptr()))
    }

    pub fn mark(&mut self) -> Outcome {
        // A fresh state asks least of the FMU.
        self.forget_mark()?;
        let mut state = ptr::null_mut();
        call!(self.fmi2GetFMUstate(&mut state)).map(|()| self.mark = state)
    }

    pub fn roll_back(&self) -> Outcome {
        call!(self.fmi2SetFMUstate(self.mark)).map(|()| self.status.set(abi::OK))
    }

    fn forget_mark(&mut self) -> Outcome {
        let mut state = std::mem::replace(&mut self.mark, ptr::null_mut());
        if state.is_null() { Ok(()) } else { call!(self.fmi2FreeFMUstate(&mut state)) }
    }

    pub fn serialise(&self) -> Outcome<Vec<u8>> {
        let (mut state, mut size) = (ptr::null_mut(), 0);
        call!(self.fmi2GetFMUstate(&mut state))?;
        let bytes = call!(self.fmi2SerializedFMUstateSize(state, &mut size)).and_then(|()| {
            let mut bytes = vec![0; size];
            call!(self.fmi2SerializeFMUstate(state, bytes.as_mut_ptr(), size)).map(|()| bytes)
        });
        call!(self.fmi2FreeFMUstate(&mut state)).and(bytes)
    }

    pub fn deserialise(&self, bytes: &[u8]) -> Outcome {
        let mut state = ptr::null_mut();
        call!(self.fmi2DeSerializeFMUstate(bytes.as_ptr(), bytes.len(), &mut state))?;
        let restored = call!(self.fmi2SetFMUstate(state)).map(|()| self.status.set(abi::OK));
        restored.and(call!(self.fmi2FreeFMUstate(&mut state)))
    }

    fn judge(&self, function: &str, status: Status) -> Outcome {
        let verdict = match status {
            abi::OK | abi::WARNING => return Ok(()),
            abi::DISCARD => "was discarded",
            _ => "failed",
        };
        self.status.set(self.status.get().max(status));
        Err(format!("{function} {verdict}{}", take_complaint()))
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        if self.is_initialised && self.status.get() < abi::ERROR {
            // The results are in; a failure now changes nothing.
            let _ = call!(self.fmi2Terminate());
        }
        if self.status.get() != abi::FATAL {
            let _ = self.forget_mark();
            // SAFETY: the instance is alive, and is not used again.
            unsafe { (self.free_instance)(self.handle) }
        }
    }
}

/// What an FMU last complained of on this thread, after a colon; or nothing.
fn take_complaint() -> String {
    // SAFETY: the buffer is this thread's own, and always holds a terminated string.
    unsafe {
        let buffer = couplet_complaint();
        if *buffer == 0 {
            return String::new();
        }
        let text = format!(": {}", CStr::from_ptr(buffer).to_string_lossy().trim());
        *buffer = 0;
        text
    }
}
