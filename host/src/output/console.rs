//! The standard streams: results on stdout, and notes, progress and the log on stderr.

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use std::{
    env::consts,
    fmt,
    io::{self, BufWriter, IsTerminal, Write},
    time::{Duration, Instant},
};
use tracing::Level;

/// How often progress is printed when stderr is not a terminal.
const LOG_EVERY: Duration = Duration::from_secs(5);

/// Writes a result. A reader that closes the pipe early, as `head` does, is not an error and does not change
/// the exit status.
pub fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            bail!("cannot write the result to stdout: {cause}; send it somewhere else")
        }
        _ => Ok(()),
    }
}

/// Starts the log on stderr, for `verbosity` times `-v`.
pub fn start_log(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => Level::INFO,
        _ => Level::DEBUG,
    };
    let log = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_target(false)
        // It would report a closed stderr there, and panic.
        .log_internal_errors(false)
        .with_writer(io::stderr);
    log.init();
    tracing::info!(
        "chainlight {} on {} {}",
        env!("CARGO_PKG_VERSION"),
        consts::OS,
        consts::ARCH
    );
}

pub fn warn(text: impl fmt::Display) {
    note(format_args!("warning: {text}"));
}

/// One line on stderr. Unlike `eprintln!`, it does not panic when stderr is closed.
pub fn note(text: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A spinner on a terminal, and a line now and then anywhere else.
pub struct Progress {
    spinner: Option<ProgressBar>,
    logged: Instant,
}

impl Progress {
    pub fn new(message: &str) -> Self {
        // The log's lines would break into the spinner's.
        let spins = io::stderr().is_terminal() && !tracing::enabled!(Level::INFO);
        let spinner = spins.then(|| {
            let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})")
                .unwrap_or(ProgressStyle::default_spinner());
            let spinner = ProgressBar::new_spinner()
                .with_style(style)
                .with_message(message.to_owned());
            spinner.enable_steady_tick(Duration::from_millis(120));
            spinner
        });
        Self {
            spinner,
            logged: Instant::now(),
        }
    }

    /// Reports progress. It may be called often.
    pub fn update(&mut self, message: impl fmt::Display) {
        if self.spinner.is_some() || self.logged.elapsed() >= LOG_EVERY {
            self.stage(message);
        }
    }

    /// Reports that the work is at item `number`. A `total` may be an estimate, and is left out once it is passed.
    pub fn count(&mut self, noun: &str, number: u64, total: Option<u64>) {
        match total.filter(|&total| total >= number) {
            Some(total) => self.update(format_args!("{noun} {number} of {total}")),
            None => self.update(format_args!("{noun} {number}")),
        }
    }

    /// Says that a new part of the work begins.
    pub fn stage(&mut self, message: impl fmt::Display) {
        self.logged = Instant::now();
        match &self.spinner {
            Some(spinner) => spinner.set_message(message.to_string()),
            None => note(message),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.spinner.iter().for_each(ProgressBar::finish_and_clear);
    }
}
