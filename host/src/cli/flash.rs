//! `flash`.

use super::{
    Usage,
    args::Common,
    gateware::{design, make},
    report::{Progress, note},
};
use crate::{
    link::{self, Channel, LinkError, describe, ports},
    synth::{self, BITSTREAM, Choice, Chooser},
    tools::Tool,
};
use anyhow::{Result, anyhow, ensure};
use chainlight_spec::{
    display::{Address, Board, Display},
    protocol::Identity,
};
use serde_json::json;
use std::{
    io::{self, IsTerminal},
    path::Path,
    thread,
    time::Duration,
};

/// Some systems take the port away while iceprog has the chip.
const PORT_TRIES: usize = 8;
const PORT_PAUSE: Duration = Duration::from_millis(250);

/// Asks on a terminal whether a board with a generic name may be programmed.
fn confirm(board: &ports::Candidate) -> bool {
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        return false;
    }
    note(format_args!(
        "{} is an FT2232H with no name of its own. Is it your iCEBreaker? Its flash will be erased. [yes, no]",
        board.describe()
    ));
    let answer = io::stdin()
        .lines()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    matches!(&*answer.trim().to_lowercase(), "y" | "yes")
}

/// The boards to program: each of `devices`, or else those of the display, or else the only one.
fn choose(common: &Common, display: &Display, devices: &[String]) -> Result<Vec<Choice>> {
    let (addresses, boards) = (common.addresses(display), display.maps().count());
    let typed = !common.port.is_empty() || !common.serial.is_empty();
    if !devices.is_empty() {
        let paired = addresses.len() == devices.len();
        ensure!(
            paired || !typed,
            Usage("give --device as often as --port or --serial, and in the same order".into())
        );
        let mut addresses = addresses.into_iter().filter(|_| paired);
        return Ok(devices
            .iter()
            .map(|device| Choice::named(device, addresses.next()))
            .collect());
    }
    let chooser = Chooser {
        boards: ports::boards().unwrap_or_default(),
        answers: &ports::answers,
        confirm: &confirm,
        root: Path::new("/"),
    };
    let addresses = match addresses.len() {
        0 => vec![None],
        named if named == boards => addresses.iter().map(Some).collect(),
        named => return Err(LinkError::Unnamed { boards, named }.into()),
    };
    let chosen = addresses
        .into_iter()
        .map(|address| chooser.choose(address, typed));
    Ok(chosen.collect::<Result<_, _>>()?)
}

/// The port of the board, once it has said that it has this gateware for `board`.
fn greet(address: Option<Address>, board: &Board) -> Result<String> {
    let open = || link::wires(address.as_slice(), 1);
    let retry = |_| open().inspect_err(|_| thread::sleep(PORT_PAUSE)).ok();
    let mut wires = (1..PORT_TRIES).find_map(retry).map_or_else(open, Ok)?;
    let mut channel = Channel::new(wires.remove(0));
    let found = channel.identify()?;
    channel.expect(found, Identity::new(board.layout.id, board.core_hz))?;
    ensure!(
        channel.gateware_hash()? == Some(chainlight_gateware::hash(&board.layout.ports)),
        "{} has other gateware; check that it is the port of the board that was programmed",
        channel.name()
    );
    Ok(channel.name())
}

pub fn run(common: &Common, out: &Path, devices: &[String]) -> Result<()> {
    ensure!(
        common.sim.is_none(),
        Usage("the virtual board needs no flashing; leave out --sim".into())
    );
    let display = common.display()?;
    let choices = choose(common, &display, devices)?;
    Tool::Iceprog.command()?;

    let (board, design) = (&display.board, design(&display.board));
    // This removes a bitstream that was built from other sources.
    synth::write_sources(&design, out)?;
    let bitstream = out.join(BITSTREAM);
    if !bitstream.is_file() {
        make(&design, out, None)?;
    }
    let name = bitstream.display().to_string();
    let mut ports = Vec::new();
    for Choice { device, address } in choices {
        let _progress = Progress::new(&format!("Programming {device}"));
        synth::flash(&bitstream, &device)?;
        ports.push(greet(address, board).map_err(|error| {
            anyhow!("{name} is programmed and verified, but the board did not confirm it: {error}")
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
