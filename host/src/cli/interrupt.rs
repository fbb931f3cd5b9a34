//! Ctrl-C: the first asks the work to end cleanly, and a second ends the process.

use crate::link::Cancelled;
use std::sync::atomic::{AtomicBool, Ordering};

/// What a shell reports for a process that Ctrl-C ended.
const KILLED_STATUS: i32 = 130;

static ASKED: AtomicBool = AtomicBool::new(false);

/// Catches Ctrl-C and SIGTERM from now on.
pub fn catch() {
    // Without the handler the default one ends the process, which loses only the report.
    let _ = ctrlc::set_handler(|| {
        if ASKED.swap(true, Ordering::Relaxed) {
            std::process::exit(KILLED_STATUS);
        }
    });
}

/// Whether Ctrl-C has been caught.
pub const CTRL_C: Cancelled = Cancelled(|| ASKED.load(Ordering::Relaxed));
