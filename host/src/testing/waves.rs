//! The waveforms of a test's virtual boards, for `make waves`.

use super::VirtualWire;
use chainlight_sim::board::VirtualBoard;
use std::{
    cell::RefCell,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    thread,
};

/// A test that starts more boards than this leaves waveforms of the first ones.
const MAX_BOARDS: usize = 4;

/// A waveform ends at this size, which is some tens of milliseconds of a running display.
const MAX_BYTES: usize = 32 << 20;

thread_local! {
    /// Each test has a thread of its own, whose end finishes these.
    static TRACED: RefCell<Vec<TracedBoard>> = const { RefCell::new(Vec::new()) };
}

struct TracedBoard {
    wire: VirtualWire,
    path: PathBuf,
}

impl Drop for TracedBoard {
    fn drop(&mut self) {
        if let Err(cause) = self.wire.board().finish_trace() {
            let _ = writeln!(io::stdout(), "{} ends early: {cause}", self.path.display());
        }
    }
}

/// The trace is written in whole lines, so a file that refuses a piece is still a valid VCD.
struct LimitedFile {
    file: File,
    room: usize,
}

impl Write for LimitedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let full = || io::Error::other(format!("it holds only the first {} MiB", MAX_BYTES >> 20));
        self.room = self.room.checked_sub(bytes.len()).ok_or_else(full)?;
        self.file.write_all(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Traces the board's pins until the running test ends, to a file in `folder` that has the test's name.
pub fn record(wire: &VirtualWire, folder: &Path) -> io::Result<()> {
    let test = thread::current()
        .name()
        .unwrap_or("test")
        .replace("::", "-");
    let path = folder.join(match TRACED.with_borrow(Vec::len) + 1 {
        1 => format!("{test}.vcd"),
        number @ ..=MAX_BOARDS => format!("{test}-{number}.vcd"),
        _ => return Ok(()),
    });
    fs::create_dir_all(folder)?;
    let file = File::create(&path)?;
    wire.board().trace(Box::new(LimitedFile {
        file,
        room: MAX_BYTES,
    }))?;
    let wire = wire.clone();
    TRACED.with_borrow_mut(|traced| traced.push(TracedBoard { wire, path }));
    Ok(())
}
