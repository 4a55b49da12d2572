//! A bare FMI host, which can also call as no sound host would.

use crate::support::Case;
use libloading::Library;
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_void};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::ptr;
use tempfile::TempDir;

pub type Handle = *mut c_void;
pub type Text = *const c_char;
type Messages = RefCell<Vec<(String, String)>>;

/// Calls a function of an instance by name. The arguments' types must be the standard's.
macro_rules! call {
    ($instance:ident.$name:ident($($argument:expr => $Type:ty),*)) => {{
        let instance = &$instance;
        type Function = unsafe extern "C" fn($crate::fmi::host::Handle $(, $Type)*) -> i32;
        let function: Function = instance.fmu.function(stringify!($name));
        // SAFETY: the caller gives the standard's signature, and pointers that are null or valid.
        unsafe { function(instance.handle $(, $argument)*) }
    }};
}
pub(super) use call;

/// An archive, unpacked and loaded.
pub struct Fmu {
    library: Library,
    pub description: String,
    pub folder: TempDir,
}

pub struct Instance<'a> {
    pub fmu: &'a Fmu,
    pub handle: Handle,
    /// The category and the text of each.
    pub messages: Box<Messages>,
    pub time: f64,
}

/// Runs `couplet fmu`. The archive lasts as long as the case.
#[track_caller]
pub fn pack(case: &Case, name: &str) -> PathBuf {
    let path = case.results().with_file_name(name);
    case.pack(&path).exited(0);
    path
}

impl Fmu {
    /// The case's own files are gone by the time that this returns.
    #[track_caller]
    pub fn of(case: Case) -> Self {
        Self::open(&pack(&case, "model.fmu"))
    }

    pub fn open(archive: &Path) -> Self {
        let folder = TempDir::with_prefix("50% ü").unwrap();
        zip::ZipArchive::new(File::open(archive).unwrap()).unwrap().extract(&folder).unwrap();
        let description = fs::read_to_string(folder.path().join("modelDescription.xml")).unwrap();
        Self { library: load(folder.path()), description, folder }
    }

    /// Unloads the library and loads it again.
    pub fn reloaded(self) -> Self {
        drop(self.library);
        Self { library: load(self.folder.path()), ..self }
    }

    pub fn function<F: Copy>(&self, name: &str) -> F {
        // SAFETY: the callers name the standard's types.
        *unsafe { self.library.get::<F>(name.as_bytes()) }.unwrap()
    }

    #[track_caller]
    pub fn reference(&self, name: &str) -> u32 {
        self.quoted_after(&format!("name=\"{name}\" valueReference=")).parse().unwrap()
    }

    pub fn guid(&self) -> &str {
        self.quoted_after("guid=")
    }

    pub fn resources(&self) -> String {
        let path = self.folder.path().display().to_string();
        format!("file://{}/resources", path.replace('%', "%25").replace(' ', "%20"))
    }

    pub fn instance(&self) -> Instance<'_> {
        self.instance_with(1, self.guid(), &self.resources())
    }

    /// Its handle is null if the FMU refuses.
    pub fn instance_with(&self, kind: i32, guid: &str, resources: &str) -> Instance<'_> {
        type Instantiate = unsafe extern "C" fn(Text, i32, Text, Text, Handle, i32, i32) -> Handle;
        let messages = Box::<Messages>::default();
        let mut callbacks = [ptr::null(); 5];
        (callbacks[0], callbacks[4]) = (log as *const c_void, (&raw const *messages).cast());
        let [guid, resources] = [guid, resources].map(|text| CString::new(text).unwrap());
        let (name, callbacks) = (c"test".as_ptr(), callbacks.as_mut_ptr().cast());
        let instantiate: Instantiate = self.function("fmi2Instantiate");
        // SAFETY: every pointer is valid for the call, and the messages outlive the instance.
        let handle =
            unsafe { instantiate(name, kind, guid.as_ptr(), resources.as_ptr(), callbacks, 0, 0) };
        Instance { fmu: self, handle, messages, time: 0.0 }
    }

    #[track_caller]
    fn quoted_after(&self, key: &str) -> &str {
        let (_, rest) = self.description.split_once(key).expect(key);
        rest.split('"').nth(1).unwrap()
    }
}

pub fn library_in(folder: &Path) -> PathBuf {
    fs::read_dir(folder.join("binaries/linux64")).unwrap().next().unwrap().unwrap().path()
}

fn load(folder: &Path) -> Library {
    // SAFETY: the library is the one under test.
    unsafe { Library::new(library_in(folder)) }.unwrap()
}

/// couplet passes no arguments after the format, so this need not be variadic.
unsafe extern "C" fn log(messages: &Messages, _: Text, _: i32, category: Text, message: Text) {
    // SAFETY: the FMU passes terminated strings.
    let text = |text| unsafe { CStr::from_ptr(text) }.to_str().unwrap().to_owned();
    messages.borrow_mut().push((text(category), text(message)));
}

impl Instance<'_> {
    #[track_caller]
    pub fn ok(&self, status: i32) {
        assert_eq!(status, 0, "{:?}", self.messages.borrow().last());
    }

    /// Asserts `fmi2Error`, and a message with these words.
    #[track_caller]
    pub fn refused(&self, status: i32, words: &str) {
        let (category, message) = self.messages.take().pop().expect("a message");
        assert_eq!((status, &category[..]), (3, "logStatusError"));
        assert!(message.contains(words), "no `{words}` in: {message}");
    }

    #[track_caller]
    pub fn started(self) -> Self {
        let time = self.time;
        self.ok(call!(self.fmi2SetupExperiment(0 => i32, 0.0 => f64, time => f64, 0 => i32, 0.0 => f64)));
        self.ok(call!(self.fmi2EnterInitializationMode()));
        self.ok(call!(self.fmi2ExitInitializationMode()));
        self
    }

    pub fn try_set(&self, name: &str, value: f64) -> i32 {
        let reference = self.fmu.reference(name);
        call!(self.fmi2SetReal(&reference => &u32, 1 => usize, &value => &f64))
    }

    #[track_caller]
    pub fn set(&self, name: &str, value: f64) {
        self.ok(self.try_set(name, value));
    }

    #[track_caller]
    pub fn set_rate(&self, name: &str, rate: f64) {
        let at = self.fmu.reference(name);
        self.ok(call!(self.fmi2SetRealInputDerivatives(&at => &u32, 1 => usize, &1 => &i32, &rate => &f64)));
    }

    pub fn set_threads(&self, count: i32) -> i32 {
        let reference = self.fmu.reference("threads");
        call!(self.fmi2SetInteger(&reference => &u32, 1 => usize, &count => &i32))
    }

    #[track_caller]
    pub fn get(&self, name: &str) -> f64 {
        let (reference, mut value) = (self.fmu.reference(name), f64::NAN);
        self.ok(call!(self.fmi2GetReal(&reference => &u32, 1 => usize, &mut value => &mut f64)));
        value
    }

    pub fn try_step(&self, from: f64, length: f64) -> i32 {
        call!(self.fmi2DoStep(from => f64, length => f64, 0 => i32))
    }

    #[track_caller]
    pub fn step_to(&mut self, time: f64) {
        self.ok(self.try_step(self.time, time - self.time));
        self.time = time;
    }

    #[track_caller]
    pub fn state(&self) -> Handle {
        let mut state = ptr::null_mut();
        self.ok(call!(self.fmi2GetFMUstate(&mut state => &mut Handle)));
        state
    }

    #[track_caller]
    pub fn restore(&mut self, state: Handle) {
        self.ok(call!(self.fmi2SetFMUstate(state => Handle)));
        self.time = self.last_successful_time();
    }

    #[track_caller]
    pub fn last_successful_time(&self) -> f64 {
        let mut time = f64::NAN;
        self.ok(call!(self.fmi2GetRealStatus(2 => i32, &mut time => &mut f64)));
        time
    }

    #[track_caller]
    pub fn serialise(&self, state: Handle) -> Vec<u8> {
        let mut size = 0;
        self.ok(call!(self.fmi2SerializedFMUstateSize(state => Handle, &mut size => &mut usize)));
        let mut bytes = vec![0; size];
        let first = bytes.as_mut_ptr();
        self.ok(
            call!(self.fmi2SerializeFMUstate(state => Handle, first => *mut u8, size => usize)),
        );
        bytes
    }

    /// The status and the state.
    pub fn deserialise(&self, bytes: &[u8]) -> (i32, Handle) {
        let (first, size, mut state) = (bytes.as_ptr(), bytes.len(), ptr::null_mut());
        let status = call!(self.fmi2DeSerializeFMUstate(first => *const u8, size => usize, &mut state => &mut Handle));
        (status, state)
    }
}

impl Drop for Instance<'_> {
    fn drop(&mut self) {
        let free: unsafe extern "C" fn(Handle) = self.fmu.function("fmi2FreeInstance");
        // SAFETY: the handle is null or alive.
        unsafe { free(self.handle) }
    }
}
