//! `emulate`.

use crate::cli::options::VirtualOptions;
use clap::{Args, value_parser};
use std::path::PathBuf;
#[cfg(all(feature = "sim", unix))]
use {
    crate::{
        cli::{interrupt::CTRL_C, options::Common},
        config::{Part, UsageError},
        output::console::note,
        toolchain::flash_image,
        virtual_board::{Setup, VirtualDisplay, emulate},
    },
    anyhow::{Result, ensure},
    serde_json::json,
};

/// Run the virtual board behind a pseudo-terminal, which programs open as a serial port, until Ctrl-C
#[derive(Args)]
#[command(
    after_help = "Example:\n  chainlight emulate -d examples/hub75-64x64.toml --link board.tty"
)]
pub struct EmulateArgs {
    /// Where to create a symbolic link to the pseudo-terminal. Give this path to another command's --port
    #[arg(long, value_name = "PATH")]
    link: PathBuf,
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    frames: Option<u64>,
    /// Start with this image in the flash, as `chainlight store --image` saves it
    #[arg(long, value_name = "FILE")]
    flash: Option<PathBuf>,
    #[command(flatten)]
    board: VirtualOptions,
}

#[cfg(all(feature = "sim", unix))]
pub fn run(common: &Common, args: &EmulateArgs) -> Result<()> {
    ensure!(
        common.port.is_empty(),
        UsageError("emulate creates a port and does not open one, so leave out --port; name the new port with --link".into())
    );
    let parts = Part::all(&common.one_board()?)?;
    let flash = (args.flash.iter()).map(|path| flash_image::read(path, flash_image::WITH_SHOW));
    let setup = Setup {
        flash: flash.collect::<Result<_, _>>()?,
        ..args.board.setup(common)
    };
    let display = VirtualDisplay::start(&setup, &parts, CTRL_C)?;
    let name = args.link.display();
    let on_ready = || {
        note(format_args!(
            "The virtual board is on {name}. Use it with --port {name}; Ctrl-C ends it."
        ))
    };
    let frames = emulate(display, &args.link, args.frames, on_ready)?;
    common.print(
        &json!({"frames": frames}),
        format_args!("{frames} frames shown"),
    )
}
