//! `emulate`.

use super::{
    Usage,
    args::{Common, Virtual},
    report::note,
    studio::Studio,
};
use crate::{interrupt, pty::Pty, wall::Part};
use anyhow::{Result, anyhow};
use chainlight_sim::board::Board;
use serde_json::json;
use std::{io, path::Path, time::Duration};

/// Board time between looks at the terminal.
const SLICE: Duration = Duration::from_micros(100);

/// Wall time for the host to read its last reply before the terminal hangs up.
const FAREWELL: Duration = Duration::from_millis(200);

/// Runs the board for one slice. `waiting` holds the host's bytes that it had no room for.
fn exchange(pty: &Pty, board: &mut Board, waiting: &mut Vec<u8>) -> io::Result<()> {
    let mut buffer = [0; 1024];
    if waiting.is_empty() {
        let count = pty.read(&mut buffer)?;
        waiting.extend(&buffer[..count]);
    }
    // A rate that the host sets takes effect at once, on bytes in the bridge too, as in the chip.
    board.set_baud(pty.baud()?.max(300));
    waiting.drain(..board.write(waiting));
    board.run(SLICE);
    let count = board.read(&mut buffer, Duration::ZERO);
    pty.write(&buffer[..count])?;
    pty.release()
}

pub fn run(common: &Common, link: &Path, frames: Option<u64>, options: &Virtual) -> Result<()> {
    if !common.port.is_empty() {
        return Err(
            Usage("emulate makes a port, and opens none; name it with --link".into()).into(),
        );
    }
    let display = common.one_board()?;
    let studio = Studio::open(common, options, &Part::all(&display)?)?;
    let name = link.display();
    let pty = Pty::create(link).map_err(|cause| anyhow!("cannot link a terminal at {name}: {cause}; give --link a new name in a folder that you can write"))?;
    note(format_args!(
        "The virtual board is on {name}. Use it with --port {name}; Ctrl-C ends it."
    ));
    let mut waiting = Vec::new();
    while !interrupt::asked()
        && frames.is_none_or(|most| studio.frames() < most)
        && studio.check().is_ok()
    {
        exchange(&pty, &mut studio.wires[0].board(), &mut waiting).map_err(|cause| {
            anyhow!("the terminal at {name} failed: {cause}; start emulate again")
        })?;
    }
    if !interrupt::asked() {
        std::thread::sleep(FAREWELL);
    }
    drop(pty);
    studio.wires[0].board().finish_exposure();
    let frames = studio.frames();
    studio.finish(Duration::ZERO)?;
    common.print(
        &json!({"frames": frames}),
        format_args!("{frames} frames shown"),
    )
}
