//! `flash`.

use super::{Usage, args::Common, gateware::make, report::Progress};
use crate::{
    link::{self, Channel, LinkError, describe, ports},
    synth::{self, BITSTREAM, Design},
};
use anyhow::{Result, anyhow, ensure};
use chainlight_spec::{display::Address, protocol::Identity};
use serde_json::json;
use std::{path::Path, thread, time::Duration};

/// Some systems take the port away while iceprog has the chip.
const PORT_TRIES: usize = 8;
const PORT_PAUSE: Duration = Duration::from_millis(250);

/// The board at `address` in iceprog's notation. Left to itself, iceprog programs the first FT2232H
/// or FT232H that it finds, so `None` is given only where no other board is in sight.
fn programmer(address: Option<&Address>) -> Result<Option<String>> {
    let port = match address {
        Some(Address::Port(port)) => Ok(port.clone()),
        Some(Address::Serial(serial)) => ports::find(Some(serial)),
        None => ports::find(None),
    };
    let board = match port {
        Ok(port) => ports::board_at(&port),
        Err(error @ (LinkError::SeveralBoards(_) | LinkError::NoSuchSerial { .. })) => {
            return Err(error.into());
        }
        // iceprog needs no serial port.
        Err(_) => None,
    };
    let named = match address {
        Some(Address::Serial(serial)) => Some(&**serial),
        _ => None,
    };
    let serial = board
        .as_ref()
        .and_then(ports::Candidate::usb_serial)
        .or(named);
    ensure!(
        serial.is_some() || ports::boards().unwrap_or_default().len() <= 1,
        "iceprog cannot tell this board from the others, since it shows no serial number; unplug the others"
    );
    Ok(serial.map(|serial| format!("s:0x0403:0x6010:{serial}")))
}

/// The port of the board, once it has said that it is `wanted`.
fn greet(address: Option<&Address>, wanted: Identity) -> Result<String, LinkError> {
    let open = || link::wires(address.cloned().as_slice(), 1);
    let retry = |_| open().inspect_err(|_| thread::sleep(PORT_PAUSE)).ok();
    let mut wires = (1..PORT_TRIES).find_map(retry).map_or_else(open, Ok)?;
    let mut channel = Channel::new(wires.remove(0));
    let found = channel.identify()?;
    channel.expect(found, wanted).map(|()| channel.name())
}

pub fn run(common: &Common, out: &Path) -> Result<()> {
    ensure!(
        common.sim.is_none(),
        Usage("the virtual board needs no flashing; leave out --sim".into())
    );
    let display = common.display()?;
    let (addresses, boards) = (common.addresses(&display), display.maps().count());
    let addresses = match addresses.len() {
        0 => vec![None],
        named if named == boards => addresses.iter().map(Some).collect(),
        named => return Err(LinkError::Unnamed { boards, named }.into()),
    };
    let programmers = addresses
        .iter()
        .map(|&address| programmer(address))
        .collect::<Result<Vec<_>>>()?;

    let design = Design::new(&display.board.layout, display.board.core_hz);
    // This removes a bitstream that was built from other sources.
    synth::write_sources(&design, out)?;
    let bitstream = out.join(BITSTREAM);
    if !bitstream.is_file() {
        make(&design, out, synth::Options::default().seed)?;
    }
    let (name, wanted) = (
        bitstream.display().to_string(),
        Identity::new(display.board.layout.id, display.board.core_hz),
    );
    let mut ports = Vec::new();
    for (address, programmer) in addresses.into_iter().zip(programmers) {
        let _progress = Progress::new("Programming the board");
        synth::flash(&bitstream, programmer.as_deref())?;
        ports.push(greet(address, wanted).map_err(|error| {
            anyhow!("{name} is programmed and verified, but the board did not confirm it: {error}")
        })?);
    }
    let answers = String::from_iter(
        ports
            .iter()
            .map(|port| format!("\n{port} answers as {}", describe(wanted))),
    );
    common.print(
        &json!({"bitstream": name, "ports": ports}),
        format_args!("Programmed and verified {name}{answers}"),
    )
}
