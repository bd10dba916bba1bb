//! Ctrl-C.

use std::process;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::terminal;

/// `timeout` and some other wrappers deliver one interrupt twice.
const ECHO: Duration = Duration::from_millis(500);
pub(crate) const EXIT_INTERRUPTED: u8 = 130;

/// Ctrl-C came before there was a result.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub(crate) struct Interrupted;

/// A flag that the first Ctrl-C raises. A second Ctrl-C ends the process.
pub(crate) fn cancel_flag() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let raised = Arc::clone(&flag);
    let mut first: Option<Instant> = None;
    let installed = ctrlc::set_handler(move || match first {
        None => {
            first = Some(Instant::now());
            terminal::note("\nstopping; press Ctrl-C again to quit at once");
            raised.store(true, Ordering::Relaxed);
        }
        Some(first) if first.elapsed() > ECHO => process::exit(EXIT_INTERRUPTED.into()),
        Some(_) => {}
    });
    if let Err(error) = installed {
        terminal::warn(format_args!("Ctrl-C will quit without a result: {error}"));
    }
    flag
}
