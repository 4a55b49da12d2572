//! Makes the calls that may wait for a partner, on a thread of their own.
//!
//! The C API cannot be interrupted, and answers any error with `abort`, as when a partner dies.
//! Either way only that thread is lost, and the run can still close its results and say why.

use super::{Interruption, gave_up};
use couplet_core::{Error, Result};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

const LOOK_EVERY: Duration = Duration::from_millis(100);
/// As much as a main thread has, since Eigen and PETSc work on the stack.
const STACK_BYTES: usize = 16 << 20;

static HAS_ABORTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_WAITER: Cell<bool> = const { Cell::new(false) };
}

type Call = Box<dyn FnOnce() + Send>;

pub(super) struct Waiter {
    calls: Sender<Call>,
    returns: Receiver<()>,
    is_interrupted: Interruption,
    is_lost: bool,
}

impl Waiter {
    pub fn new(is_interrupted: Interruption) -> Result<Self> {
        let ((calls, queue), (done, returns)) = (channel::<Call>(), channel());
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            IS_WAITER.set(true);
            for call in queue {
                call();
                // Nobody listens once the run has been interrupted.
                let _ = done.send(());
            }
        });
        thread.and_then(|_| catch_abort()).map_err(|cause| {
            Error::failed(format!("cannot start a thread for preCICE: {cause}"), "ask for fewer")
        })?;
        Ok(Self { calls, returns, is_interrupted, is_lost: false })
    }

    /// Whether a call has never returned, so that no other may be made.
    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub fn wait_for(&mut self, call: impl FnOnce() + Send + 'static) -> Result<()> {
        self.calls.send(Box::new(call)).map_err(|_| gave_up())?;
        let error = loop {
            match self.returns.recv_timeout(LOOK_EVERY) {
                Ok(()) => return Ok(()),
                Err(RecvTimeoutError::Disconnected) => break gave_up(),
                Err(_) if HAS_ABORTED.load(Ordering::Acquire) => break gave_up(),
                Err(_) if (self.is_interrupted)() => {
                    break Error::failed("interrupted while waiting for preCICE", "run it again");
                }
                Err(_) => {}
            }
        };
        self.is_lost = true;
        Err(error)
    }
}

/// Parks the waiter for good if it aborts. An abort on any other thread takes its usual course.
fn catch_abort() -> std::io::Result<()> {
    #[cfg(unix)]
    {
        let park = || {
            while IS_WAITER.get() {
                HAS_ABORTED.store(true, Ordering::Release);
                std::thread::sleep(Duration::from_secs(60));
            }
        };
        // SAFETY: the handler reads a constant-initialised thread-local, stores an atomic and
        // sleeps, none of which locks, allocates or panics.
        unsafe { signal_hook::low_level::register(signal_hook::consts::SIGABRT, park) }?;
    }
    Ok(())
}
