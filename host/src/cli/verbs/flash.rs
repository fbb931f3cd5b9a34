//! `flash`.

use crate::cli::options::ProgrammerOptions;
use clap::Args;
use std::path::PathBuf;
#[cfg(feature = "gateware")]
use {
    crate::{
        cli::{options::Common, programming},
        config::UsageError,
        link::{ShowState, describe},
        output::console::warn,
        toolchain::flash::Answer,
    },
    anyhow::{Result, ensure},
    serde_json::json,
};

/// Build the bitstream if needed, program and verify the board's flash, and read back its identity
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight flash -d examples/hub75-64x64.toml")]
pub struct FlashArgs {
    /// The folder that the bitstream is built in
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,
    #[command(flatten)]
    programmer: ProgrammerOptions,
}

#[cfg(feature = "gateware")]
pub fn run(common: &Common, FlashArgs { out, programmer }: &FlashArgs) -> Result<()> {
    ensure!(
        common.sim.is_none(),
        UsageError("the virtual board needs no flashing; leave out --sim".into())
    );
    let display = common.display()?;
    programming::check_safety(&display.board)?;
    let choices = programmer.choose(common, &display)?;
    let board = &display.board;
    let bitstream = programming::bitstream(board, out)?;
    let name = bitstream.display().to_string();
    let identity = describe(board.identity());
    let mut text = format!("Programmed and verified {name}");
    let (mut ports, mut shows) = (Vec::new(), Vec::new());
    for choice in &choices {
        // The bitstream ends before the erase block in which a show begins.
        let Answer { port, show } =
            programming::program(common, choice, (&bitstream, &name), board)?;
        text += &format!("\n{port} answers as {identity}");
        match show.as_ref().filter(|show| show.state != ShowState::None) {
            Some(show) if show.is_faulty() => warn(format_args!("{port} holds {show}")),
            Some(show) => text += &format!("\n{port} keeps its stored show: {show}"),
            None => {}
        }
        ports.push(port);
        shows.push(show);
    }
    common.print(
        &json!({"bitstream": name, "ports": ports, "shows": shows}),
        text,
    )
}
