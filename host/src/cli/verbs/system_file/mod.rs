//! `system-file`.

use crate::output::console::to_stdout;
use anyhow::Result;
use clap::{Args, ValueEnum};

/// Print a udev rule or a systemd unit. Its first lines say where it goes
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight system-file udev > 70-chainlight.rules")]
pub struct SystemFileArgs {
    file: SystemFile,
}

#[derive(Clone, Copy, ValueEnum)]
enum SystemFile {
    /// Access to the board, and a short latency timer
    Udev,
    /// Runs `serve` from boot
    Systemd,
}

pub fn run(args: &SystemFileArgs) -> Result<()> {
    let text = match args.file {
        SystemFile::Udev => include_str!("70-chainlight.rules"),
        SystemFile::Systemd => include_str!("chainlight.service"),
    };
    to_stdout(|out| out.write_all(text.as_bytes()))
}
