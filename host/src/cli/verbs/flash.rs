//! `flash`.

use clap::Args;
use std::path::PathBuf;
#[cfg(feature = "gateware")]
use {
    super::build::{design, make},
    crate::{
        cli::options::Common,
        config::UsageError,
        link::{describe, ports::BoardPort},
        output::console::{Progress, note},
        toolchain::{
            Tool,
            build::{self, BITSTREAM},
            choice::{Choice, Chooser},
            flash,
        },
        wall::Opener,
    },
    anyhow::{Result, anyhow, ensure},
    chainlight_spec::protocol::Identity,
    serde_json::json,
    std::io::{self, IsTerminal},
};

/// Build the bitstream if needed, program and verify the board's flash, and read back its identity
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight flash -d examples/hub75-64x64.toml")]
pub struct FlashArgs {
    /// The folder that the bitstream is built in
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,
    /// Erase and program this device without checking that it is an iCEBreaker. Use the notation of iceprog's
    /// -d: s:0x0403:0x6010:SERIAL, d:BUS/DEVICE or i:0x0403:0x6010. Can be repeated
    #[arg(long, value_parser = iceprog_device)]
    device: Vec<String>,
}

#[cfg(feature = "gateware")]
pub fn run(common: &Common, FlashArgs { out, device }: &FlashArgs) -> Result<()> {
    ensure!(
        common.sim.is_none(),
        UsageError("the virtual board needs no flashing; leave out --sim".into())
    );
    let display = common.display()?;
    let addresses = common.addresses(&display);
    let typed = !common.port.is_empty() || !common.serial.is_empty();
    let choices = if device.is_empty() {
        Chooser::new(&ask_if_icebreaker).choose_all(&addresses, display.maps().count(), typed)?
    } else {
        Choice::all_named(device, addresses, typed)?
    };
    Tool::Iceprog.command()?;

    let board = &display.board;
    let design = design(board);
    if !build::is_built(&design, out)? {
        make(&design, out, None)?;
    }
    let bitstream = out.join(BITSTREAM);
    let name = bitstream.display().to_string();
    let mut ports = Vec::new();
    for Choice { device, address } in choices {
        let _progress = Progress::new(&format!("Programming {device}"));
        flash::flash(&bitstream, &device)?;
        let open = || Opener::real_board(address.clone(), common.link());
        ports.push(flash::confirm(open, board).map_err(|error| {
            anyhow!("{name} is programmed and verified, but the board did not confirm it when its identity was read back: {error}")
        })?);
    }
    let identity = describe(Identity::new(board.layout.id, board.core_hz));
    let answers: String = ports
        .iter()
        .map(|port| format!("\n{port} answers as {identity}"))
        .collect();
    common.print(
        &json!({"bitstream": name, "ports": ports}),
        format_args!("Programmed and verified {name}{answers}"),
    )
}

/// Asks on a terminal whether a board with a generic name may be programmed.
#[cfg(feature = "gateware")]
fn ask_if_icebreaker(board: &BoardPort) -> bool {
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        return false;
    }
    note(format_args!(
        "{} is an FT2232H with FTDI's generic USB name. Is it your iCEBreaker? Its flash will be erased. [yes, no]",
        board.describe()
    ));
    let answer = io::stdin()
        .lines()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    matches!(&*answer.trim().to_lowercase(), "y" | "yes")
}

fn iceprog_device(text: &str) -> Result<String, &'static str> {
    let is_device =
        matches!(text.split_once(':'), Some(("s" | "d" | "i", rest)) if !rest.is_empty());
    is_device.then(|| text.to_owned()).ok_or("write s:VENDOR:PRODUCT:SERIAL, d:BUS/DEVICE or i:VENDOR:PRODUCT, such as s:0x0403:0x6010:ib7k2")
}
