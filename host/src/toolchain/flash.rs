//! Programming the board's flash, with iceprog.

use std::{
    io,
    path::{self, Path},
    process::Command,
    thread,
    time::Duration,
};

use crate::toolchain::{
    Tool,
    flash_image::{self, BITSTREAM, ImageError},
    tools::{self, MissingTool},
};

use crate::link::{Channel, StoredShow};
use chainlight_spec::{
    display::Board,
    protocol::player::{ERASED, SHOW_ADDRESS},
};

/// The bytes that iceprog erases at once.
const BLOCK_BYTES: usize = 1 << 16;

/// Some systems take the port away while iceprog has the chip.
const PORT_TRIES: usize = 8;
const PORT_PAUSE: Duration = Duration::from_millis(250);

const ACCESS_ADVICE: &str = if cfg!(windows) {
    "use Zadig to give the board's interface 0, and only that one, the libusbK driver"
} else if cfg!(target_os = "macos") {
    "close other programs that use it, and unload FTDI's own serial driver"
} else {
    "you may lack permission: `chainlight doctor` checks it"
};

/// A board that was not programmed, or did not start.
#[derive(Debug, thiserror::Error)]
pub enum FlashError {
    #[error(transparent)]
    MissingTool(#[from] MissingTool),

    #[error(transparent)]
    Image(#[from] ImageError),

    #[error("cannot start iceprog: {0}; install it again")]
    Start(io::Error),

    /// iceprog says the same for a board that is absent and one that it may not open.
    #[error(
        "iceprog cannot open the board {device}: connect it with a USB cable that carries data. \
         If it is connected, {ACCESS_ADVICE}"
    )]
    NoBoard { device: String },

    #[error(
        "the flash does not read back as written; try another USB cable or port, and flash again"
    )]
    Verify,

    #[error(
        "the flash is written, but the FPGA did not start (CDONE is low); check that the board \
         is an iCEBreaker with its jumpers set for flash, and plug it in again"
    )]
    NotStarted,

    #[error(
        "iceprog failed: {0}; the flash may be half written, so plug the board in again and repeat"
    )]
    Failed(String),
}

/// What a board says once it has been programmed.
pub struct Answer {
    pub port: String,
    pub show: Option<StoredShow>,
}

/// Writes `bin`, which is a bitstream or begins with one, to the board's flash, reads it back, and checks that
/// the FPGA starts. `progress` is told how far that is.
///
/// `device` is the board in iceprog's notation, such as `s:0x0403:0x6010:SERIAL`. It is never left
/// out, since iceprog would then erase the flash behind the first FT2232H or FT232H that it finds.
pub fn flash(bin: &Path, device: &str, progress: &mut dyn FnMut(&str)) -> Result<(), FlashError> {
    flash_with(Tool::Iceprog.command()?, bin, device, progress)
}

/// Erases the block in which a show begins, and checks that it reads as erased.
pub fn erase_show(device: &str) -> Result<(), FlashError> {
    let mut iceprog = Tool::Iceprog.command()?;
    iceprog.args(["-d", device, "-o", &SHOW_ADDRESS.to_string()]);
    let block = flash_image::temporary(&vec![ERASED; BLOCK_BYTES])?;
    match run_iceprog(iceprog.arg(&block), device, BLOCK_BYTES, &mut |_| ()) {
        // The board need not have a bitstream.
        Err(FlashError::NotStarted) => Ok(()),
        outcome => outcome,
    }
}

/// Checks that a board which has just been programmed runs this gateware for `board`.
pub fn confirm(
    open: impl Fn() -> anyhow::Result<Channel>,
    board: &Board,
) -> anyhow::Result<Answer> {
    let retry = |_| open().inspect_err(|_| thread::sleep(PORT_PAUSE)).ok();
    let mut channel = (1..PORT_TRIES).find_map(retry).map_or_else(&open, Ok)?;
    let found = channel.identify()?;
    channel.expect(found, board.identity())?;
    anyhow::ensure!(
        channel.gateware_hash()? == chainlight_gateware::hash_of(&board.layout.pinout),
        "{} reports a different gateware hash; check that it is the port of the board that was programmed",
        channel.name()
    );
    Ok(Answer {
        port: channel.name(),
        show: channel.stored_show(found)?,
    })
}

fn flash_with(
    mut iceprog: Command,
    bin: &Path,
    device: &str,
    progress: &mut dyn FnMut(&str),
) -> Result<(), FlashError> {
    let length = flash_image::read(bin, BITSTREAM)?.len();
    // An absolute path cannot be taken for an option. With no mode given, iceprog verifies.
    let file = path::absolute(bin).map_err(FlashError::Start)?;
    run_iceprog(
        iceprog.args(["-d", device]).arg(file),
        device,
        length,
        progress,
    )
}

/// Follows iceprog's log while it writes `length` bytes.
struct IceprogProgress {
    length: usize,
    stage: &'static str,
}

impl IceprogProgress {
    /// How far it is, if `line` has an address.
    fn read(&mut self, line: &str) -> Option<String> {
        self.stage = match line.trim().split([' ', '.']).next()? {
            "erase" => "erasing",
            "programming" => "writing",
            "reading" => "verifying",
            _ => self.stage,
        };
        let digits = line.split_once(" 0x")?.1.get(..6)?;
        let address = usize::from_str_radix(digits, 16).ok()?;
        Some(format!(
            "{} {} %",
            self.stage,
            100 * address / self.length.max(address + 1)
        ))
    }
}

fn run_iceprog(
    iceprog: &mut Command,
    device: &str,
    length: usize,
    progress: &mut dyn FnMut(&str),
) -> Result<(), FlashError> {
    let stage = "erasing";
    let mut follower = IceprogProgress { length, stage };
    let mut on_line = |line: &str| follower.read(line).iter().for_each(|text| progress(text));
    let output = tools::run_following(iceprog, &mut on_line).map_err(FlashError::Start)?;
    let log = String::from_utf8_lossy(&output.stderr);
    // Progress is redrawn in place, with carriage returns.
    let mut lines = log
        .split(['\r', '\n'])
        .map(str::trim)
        .filter(|line| !line.is_empty());

    if output.status.success() {
        // CDONE is also reported during programming, when it should be low.
        match lines.rfind(|line| line.starts_with("cdone:")) {
            Some("cdone: low") => Err(FlashError::NotStarted),
            _ => Ok(()),
        }
    } else if log.contains("Can't find iCE FTDI USB device") {
        Err(FlashError::NoBoard {
            device: device.to_owned(),
        })
    } else if log.contains("Found difference between flash and file") {
        Err(FlashError::Verify)
    } else {
        let last = lines
            .rfind(|&line| line != "ABORT.")
            .unwrap_or("no message");
        Err(FlashError::Failed(format!("{last} ({})", output.status)))
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use flash_image::SYNC_WORD;
    use std::fs;

    /// Flashes `bytes` with a fake iceprog. Also returns its arguments, if it ran.
    fn flash_fake(bytes: &[u8], log: &str, status: u8) -> (Result<(), FlashError>, Option<String>) {
        let folder = tempfile::tempdir().unwrap();
        let bin = folder.path().join("my top.bin");
        fs::write(&bin, bytes).unwrap();
        let script =
            format!(r#"printf '[%s]' "$@" >arguments; printf %s "$LOG" >&2; exit {status}"#);
        let mut fake = Command::new("sh");
        fake.args(["-c", &script, "iceprog"])
            .env("LOG", log)
            .current_dir(&folder);
        let result = flash_with(fake, &bin, "d:002/005", &mut |_| ());
        let arguments = fs::read_to_string(folder.path().join("arguments")).ok();
        (
            result,
            arguments.map(|text| text.replace(bin.to_str().unwrap(), "BIN")),
        )
    }

    fn error(log: &str, status: u8) -> FlashError {
        flash_fake(&SYNC_WORD, log, status).0.unwrap_err()
    }

    #[test]
    fn the_chosen_board_is_written_and_verified() {
        let log = "init..\ncdone: high\nreset..\ncdone: low\nVERIFY OK\ncdone: high\nBye.\n";
        let (result, arguments) = flash_fake(&SYNC_WORD, log, 0);
        result.unwrap();
        assert_eq!(arguments.as_deref(), Some("[-d][d:002/005][BIN]"));
    }

    #[test]
    fn progress_follows_each_stage_of_iceprog() {
        let folder = tempfile::tempdir().unwrap();
        let bin = folder.path().join("image.bin");
        fs::write(&bin, SYNC_WORD.repeat(1 << 16)).unwrap();
        let log = "flash ID: 0xEF 0x70\nerase 64kB sector at 0x010000..\nprogramming..\n   \r\
                   addr 0x020000  50%\r   \rdone.\nreading..\n   \raddr 0x030000  75%\rVERIFY OK\n";
        let mut fake = Command::new("sh");
        fake.args(["-c", r#"printf %s "$LOG" >&2"#]).env("LOG", log);
        let mut seen = Vec::new();
        flash_with(fake, &bin, "d:002/005", &mut |text| {
            seen.push(text.to_owned())
        })
        .unwrap();
        assert_eq!(seen, ["erasing 25 %", "writing 50 %", "verifying 75 %"]);
    }

    #[test]
    fn a_board_that_cannot_be_opened_gets_both_remedies() {
        let log = "init..\nCan't find iCE FTDI USB device (vendor_id 0x0403, device_id 0x6010 or 0x6014).\nABORT.\n";
        let message = error(log, 2).to_string();
        assert!(
            message.contains("USB cable") && message.contains(ACCESS_ADVICE),
            "{message}"
        );
    }

    #[test]
    fn a_difference_in_the_flash_fails() {
        let log = "reading..\nFound difference between flash and file!\nABORT.\n";
        assert!(matches!(error(log, 3), FlashError::Verify));
    }

    #[test]
    fn an_fpga_that_does_not_start_fails() {
        let log = "cdone: high\nVERIFY OK\ncdone: low\nBye.\n";
        assert!(matches!(error(log, 0), FlashError::NotStarted));
    }

    #[test]
    fn another_failure_is_quoted() {
        let message =
            error("init..\nFailed to reset iCE FTDI USB device.\nABORT.\n", 2).to_string();
        assert!(message.contains("Failed to reset"), "{message}");
    }

    #[test]
    fn a_file_that_is_no_bitstream_never_reaches_the_board() {
        let (result, arguments) = flash_fake(b"module top;", "", 0);
        assert!(matches!(result, Err(FlashError::Image(_))));
        assert_eq!(arguments, None);
    }
}
