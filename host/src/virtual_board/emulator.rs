//! A virtual board behind a pseudo-terminal, which other programs open as they would a real port.

use super::{VirtualDisplay, pty::Pty};
use anyhow::{Result, anyhow};
use chainlight_sim::board::VirtualBoard;
use std::{io, path::Path, thread, time::Duration};

/// Board time between polls of the terminal.
const SLICE: Duration = Duration::from_micros(100);

/// Real time for the host to read its last reply before the terminal hangs up.
const HANG_UP_DELAY: Duration = Duration::from_millis(200);

/// Runs the board for one slice. `waiting` holds the host's bytes that it had no room for.
fn exchange(pty: &Pty, board: &mut dyn VirtualBoard, waiting: &mut Vec<u8>) -> io::Result<()> {
    let mut buffer = [0; 1024];
    if waiting.is_empty() {
        let count = pty.read(&mut buffer)?;
        waiting.extend(&buffer[..count]);
    }
    // A baud rate that the host sets takes effect at once, on bytes in the bridge too, as in the chip.
    board.set_baud(pty.baud()?.max(300));
    waiting.drain(..board.write(waiting));
    board.run(SLICE);
    let count = board.read(&mut buffer, Duration::ZERO);
    pty.write(&buffer[..count])?;
    pty.release()
}

/// Runs the one board of `display` on a terminal that `link` leads to, and calls `on_ready` once it is there.
///
/// It ends after `max_frames`, at a datasheet violation, or when cancelled. It gives the count of frames shown.
pub fn emulate(
    display: VirtualDisplay,
    link: &Path,
    max_frames: Option<u64>,
    on_ready: impl FnOnce(),
) -> Result<u64> {
    let name = link.display();
    let pty = Pty::create(link).map_err(|cause| anyhow!("cannot create a link to a pseudo-terminal at {name}: {cause}; give --link a new name in a folder that you can write to"))?;
    on_ready();
    let (mut waiting, mut logged) = (Vec::new(), 0);
    while !display.cancelled.now()
        && max_frames.is_none_or(|max| display.frames() < max)
        && display.check().is_ok()
    {
        let exchanged =
            (display.first_wire()).with_board(|board| exchange(&pty, board, &mut waiting));
        exchanged.map_err(|cause| {
            anyhow!("the pseudo-terminal at {name} failed: {cause}; start emulate again")
        })?;
        if display.frames() > logged {
            logged = display.frames();
            tracing::info!("frames shown: {logged}");
        }
    }
    if !display.cancelled.now() {
        thread::sleep(HANG_UP_DELAY);
    }
    drop(pty);
    display.first_wire().board().finish_exposure();
    let frames = display.frames();
    display.finish(Duration::ZERO)?;
    Ok(frames)
}
