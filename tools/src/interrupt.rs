//! Ctrl-C and SIGTERM.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Ends the process on a signal until [`Interrupt::defer`]; from then on the first one is only noted.
#[derive(Clone, Default)]
pub(crate) struct Interrupt {
    is_deferred: Arc<AtomicBool>,
    is_asked: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn listen() -> Self {
        let interrupt = Self::default();
        #[cfg(unix)]
        interrupt.clone().serve();
        interrupt
    }

    pub fn defer(&self) {
        self.is_deferred.store(true, Ordering::Relaxed);
    }

    pub fn is_asked(&self) -> bool {
        self.is_asked.load(Ordering::Relaxed)
    }

    #[cfg(unix)]
    fn serve(self) {
        use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
        use std::time::{Duration, Instant};
        /// `timeout` signals both the process and its group, which is still one request.
        const ECHO: Duration = Duration::from_millis(100);

        // With SIGXFSZ caught, a limit on the size of files is an error like a full disk.
        let signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]);
        let Ok(mut signals) = signals else { return };
        std::thread::spawn(move || {
            let mut first = None;
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                let since = first.get_or_insert_with(Instant::now).elapsed();
                if !self.is_deferred.load(Ordering::Relaxed) || (signal == SIGINT && since > ECHO) {
                    leave(crate::INTERRUPTED);
                }
                self.is_asked.store(true, Ordering::Relaxed);
            }
        });
    }
}

/// Ends the process without its exit handlers: those of preCICE hang or abort in mid-run.
pub(crate) fn leave(status: u8) -> ! {
    #[cfg(unix)]
    signal_hook::low_level::exit(status.into());
    #[cfg(not(unix))]
    std::process::exit(status.into());
}
