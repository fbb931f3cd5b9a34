//! `system-file`.

use crate::output::console::to_stdout;
use anyhow::Result;
use clap::{Args, ValueEnum};

/// Print a udev rule or a systemd unit. The comment at its top says where to install it
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight system-file udev > 70-chainlight.rules")]
pub struct SystemFileArgs {
    /// The file to print
    file: SystemFile,
}

#[derive(Clone, Copy, ValueEnum)]
enum SystemFile {
    /// A rule that gives users access to the board, and sets the FTDI latency timer to 1 ms
    Udev,
    /// A unit that starts `chainlight serve` at boot
    Systemd,
}

pub fn run(args: &SystemFileArgs) -> Result<()> {
    let text = match args.file {
        SystemFile::Udev => include_str!("70-chainlight.rules"),
        SystemFile::Systemd => include_str!("chainlight.service"),
    };
    to_stdout(|out| out.write_all(text.as_bytes()))
}
