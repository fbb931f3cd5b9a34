//! The `chainlight` command: it parses the arguments, calls the other modules, and prints the result.
//!
//! Results go to stdout, and progress to stderr.

mod allocator;
mod interrupt;
mod options;
#[cfg(feature = "gateware")]
mod programming;
mod streaming;
mod verbs;

use crate::{
    config::UsageError,
    output::{console, inputs::IsInput},
};
use clap::{
    Parser,
    error::{ContextKind, ContextValue},
};
use options::{Common, stray_display_file};
use std::process::ExitCode;
use verbs::Verb;

/// LED display controller for the iCEBreaker.
#[derive(Parser)]
#[command(
    name = "chainlight",
    version,
    after_help = "Exit status: 0 done, 1 failed, 2 wrong usage, 3 a test or check found faults."
)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    #[command(flatten)]
    common: Common,
}

impl Cli {
    /// Parses the process's arguments, and exits with a usage error if they are wrong.
    fn read() -> Self {
        let mut cli = Self::try_parse().unwrap_or_else(|mut error| {
            let blames = |file: &String| {
                error
                    .context()
                    .any(|(_, value)| *value == ContextValue::String(file.clone()))
            };
            if let Some(file) = stray_display_file().filter(blames) {
                let tip = format!("a display file goes after -d, as in '-d {file}'");
                error.insert(
                    ContextKind::Suggested,
                    ContextValue::StyledStrs(vec![tip.into()]),
                );
            }
            error.exit()
        });
        let brightness = cli
            .common
            .brightness
            .map(|share| format!("color.brightness={share}"));
        cli.common.set.extend(brightness);
        cli
    }
}

/// A test or a check found faults, and has printed them.
#[derive(Debug, thiserror::Error)]
#[error("faults were found")]
struct FaultsFound;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    allocator::fit_address_space();
    let Cli { verb, common } = Cli::read();
    console::start_log(common.verbose);
    match verb.run(&common) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<FaultsFound>() => ExitCode::from(3),
        Err(error) => {
            console::note(format_args!("error: {error}"));
            let mut causes = error.chain().filter_map(|cause| cause.downcast_ref());
            let is_usage = error.is::<UsageError>() || causes.any(IsInput::is_cause_of);
            ExitCode::from(if is_usage { 2 } else { 1 })
        }
    }
}
