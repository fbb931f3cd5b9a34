//! The `chainlight` command. Results go to stdout, and progress to stderr.

mod allocator;
mod args;
mod boards;
mod check;
mod diag;
mod doctor;
#[cfg(all(feature = "sim", unix))]
mod emulate;
mod fault;
#[cfg(feature = "gateware")]
mod flash;
mod gain;
#[cfg(feature = "gateware")]
mod gateware;
mod identify;
mod init;
mod job;
mod live;
mod map;
mod pcf;
mod play;
mod questions;
mod report;
mod serve;
#[cfg(feature = "sim")]
mod studio;
mod system;
mod target;
mod text;

use crate::{
    device::Recovery,
    display_file::{self, Loaded},
    interrupt,
};
use anyhow::Result;
use args::{Cli, Common, Verb};
use chainlight_spec::display::{Address, Display};
use std::process::ExitCode;

/// A mistake in the command line that its parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// A test or a check found faults, and has printed them.
#[derive(Debug, thiserror::Error)]
#[error("faults were found")]
struct Faults;

fn choose_board(display: Display, board: Option<usize>) -> Result<Display> {
    let Some(board) = board else {
        return Ok(display);
    };
    let last = display.maps().count() - 1;
    let absent = || {
        Usage(format!(
            "there is no board {board}; give --board 0 to {last}"
        ))
        .into()
    };
    display.alone(board).ok_or_else(absent)
}

impl Common {
    fn load(&self) -> Result<Loaded> {
        let missing = || {
            let example = args::stray_display_file().unwrap_or("examples/hub75-64x64.toml".into());
            Usage(format!(
                "this needs a display file; give one with -d, such as -d {example}"
            ))
        };
        let path = self.display.as_ref().ok_or_else(missing)?;
        let Loaded { display, warnings } = display_file::load(path, &self.set)?;
        let display = choose_board(display, self.only_board)?;
        Ok(Loaded { display, warnings })
    }

    /// As [`Common::load`], with the warnings on stderr.
    fn display(&self) -> Result<Display> {
        let loaded = self.load()?;
        loaded.warnings.iter().for_each(report::warn);
        Ok(loaded.display)
    }

    /// For the verbs that work on one board at a time.
    fn one_board(&self) -> Result<Display> {
        let display = self.display()?;
        match display.maps().count() {
            1 => Ok(display),
            boards => Err(Usage(format!(
                "this works on one board at a time; choose one with --board, from 0 to {}",
                boards - 1
            ))
            .into()),
        }
    }

    /// The boards that the command line names, or else those of the display file.
    fn addresses(&self, display: &Display) -> Vec<Address> {
        let ports = self.port.iter().cloned().map(Address::Port);
        let named = Vec::from_iter(ports.chain(self.serial.iter().cloned().map(Address::Serial)));
        if named.is_empty() {
            display.wall.addresses.clone()
        } else {
            named
        }
    }

    /// Carries on through an outage, with notes, until `--patience` runs out or Ctrl-C.
    fn recovery(&self) -> Recovery {
        Recovery {
            patience: self.patience,
            notify: Box::new(|port, cause| match cause {
                Some(cause) => report::note(format_args!("Reconnecting: {cause}")),
                None => report::note(format_args!("The board is back: {port}")),
            }),
            cancelled: Box::new(interrupt::asked),
        }
    }

    /// For the verbs that work without a display file.
    fn display_or_demo(&self) -> Result<Display> {
        if self.display.is_some() {
            self.display()
        } else {
            choose_board(display_file::demo(&self.set)?, self.only_board)
        }
    }
}

fn run(Cli { verb, common }: Cli) -> Result<()> {
    match verb {
        Verb::Demo(playback) => play::demo(&common, &playback),
        Verb::Play(options) => play::file(&common, &options),
        Verb::Text(options) => text::run(&common, &options),
        Verb::Serve(options) => serve::run(&common, &options),
        Verb::Pattern { pattern, playback } => play::pattern(&common, pattern, &playback),
        Verb::Off(board) => boards::off(&common, &board),
        Verb::Init(options) => init::run(&common, &options),
        Verb::Identify(options) => identify::run(&common, &options),
        Verb::Check { ma } => check::run(&common, ma),
        Verb::Map => map::print(&common),
        Verb::Pcf { layout } => pcf::print(&common, layout.as_deref()),
        Verb::Gain { rules, board } => gain::run(&common, &rules, &board),
        Verb::Diag(verb) => diag::run(&common, &verb),
        Verb::Doctor(board) => doctor::run(&common, &board),
        Verb::Completions { shell } => system::completions(shell),
        Verb::Man => system::man(),
        Verb::SystemFile { file } => system::file(file),
        Verb::Ports => boards::ports(&common),
        Verb::Status => boards::status(&common),
        #[cfg(feature = "gateware")]
        Verb::Generate { out, core: false } => gateware::generate(&common, &out),
        #[cfg(feature = "gateware")]
        Verb::Generate { out, core: true } => gateware::generate_core(&common, &out),
        #[cfg(feature = "gateware")]
        Verb::Build { out, seed } => gateware::build(&common, &out, seed),
        #[cfg(feature = "gateware")]
        Verb::Flash { out, device } => flash::run(&common, &out, &device),
        #[cfg(all(feature = "sim", unix))]
        Verb::Emulate {
            link,
            frames,
            board,
        } => emulate::run(&common, &link, frames, &board),
        #[cfg(not(all(feature = "sim", unix)))]
        _ => anyhow::bail!(
            "this build lacks that verb; install chainlight with its default features (`emulate` also needs Linux or macOS)"
        ),
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    allocator::fit_address_space();
    let cli = Cli::read();
    report::start_log(cli.common.verbose);
    match run(cli) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<Faults>() => ExitCode::from(3),
        Err(error) => {
            report::note(format_args!("error: {error}"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}
