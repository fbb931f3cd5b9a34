//! Results and progress, in the form that the user asked for.

use super::args::Common;
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use std::{
    fmt,
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

/// How often a log, as against a terminal, hears of long work.
const LOG_EVERY: Duration = Duration::from_secs(5);

impl Common {
    /// Prints `value` with --json, and otherwise `text`.
    pub(super) fn print(&self, value: &impl Serialize, text: impl fmt::Display) -> Result<()> {
        let text = if self.json {
            serde_json::to_string(value)?
        } else {
            text.to_string()
        };
        Ok(writeln!(io::stdout(), "{}", text.trim_end())?)
    }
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
        let spinner = io::stderr().is_terminal().then(|| {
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

    /// Says where the work stands. It may be called often.
    pub fn update(&mut self, message: impl fmt::Display) {
        if self.spinner.is_some() || self.logged.elapsed() >= LOG_EVERY {
            self.stage(message);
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
