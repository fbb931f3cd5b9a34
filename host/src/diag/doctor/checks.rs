//! The individual checks of `doctor`: the tools, and a board with its link.

use crate::{
    link::{BoardState, Channel, LinkError, StoredShow, describe, ports},
    toolchain::Tool,
};
#[cfg(feature = "sim")]
use chainlight_sim::engine::EngineKind;
use chainlight_spec::{display, layout::Layout, protocol::Identity};
use serde::Serialize;
use std::{fmt::Display, fs, io, path::Path, time::Duration};

/// Above a reply's time with the FTDI's latency timer at 1 ms, and well under that at its usual 16.
const SLOW_REPLY: Duration = Duration::from_millis(6);

const UDEV: &str = "run `chainlight system-file udev | sudo tee /etc/udev/rules.d/70-chainlight.rules`, and plug the board in again";

const TIMER_FIX: &str = if cfg!(windows) {
    "set the port's Latency Timer to 1 in the Device Manager, under Port Settings and Advanced"
} else if cfg!(target_os = "linux") {
    UDEV
} else {
    "this system's driver has no setting for it, which matters only for walls and for links with many errors"
};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Ok,
    /// The display works, but not at its best or not for every subcommand.
    Warn,
    Fail,
}

#[derive(Serialize)]
pub struct Finding {
    pub check: &'static str,
    pub verdict: Verdict,
    /// What was found, and for anything but `Ok` the fix.
    pub text: String,
}

impl Verdict {
    pub fn on(self, check: &'static str, text: impl Display) -> Finding {
        Finding {
            check,
            verdict: self,
            text: text.to_string(),
        }
    }
}

pub fn tools() -> impl Iterator<Item = Finding> {
    Tool::ALL.into_iter().map(|tool| match tool.command() {
        Ok(command) => {
            #[cfg(feature = "sim")]
            if tool == Tool::Verilator
                && let Err(missing) = EngineKind::Verilator.check_tools()
            {
                let text = format!("`--sim` would use the far slower rust-hdl engine: {missing}");
                return Verdict::Warn.on(tool.name(), text);
            }
            Verdict::Ok.on(tool.name(), command.get_program().display())
        }
        Err(missing) if matches!(tool, Tool::Ffmpeg | Tool::Ffprobe | Tool::Verilator) => {
            Verdict::Warn.on(tool.name(), missing)
        }
        Err(missing) => Verdict::Fail.on(tool.name(), missing),
    })
}

/// A board that cannot be found, opened or understood.
pub fn unreachable(error: &LinkError) -> Finding {
    let check = match error {
        LinkError::Denied(_) | LinkError::Busy(_) => "permission",
        LinkError::Silent(_) | LinkError::Protocol { .. } | LinkError::Bitstream { .. } => {
            "bitstream"
        }
        _ => "board",
    };
    Verdict::Fail.on(check, error)
}

/// Checks a board whose port is open, without changing its picture. With `exact`, its bitstream must suit
/// `wanted`. Also returns the state that the board reports.
pub fn board(
    channel: &mut Channel,
    wanted: &display::Display,
    exact: bool,
    max_baud: u32,
) -> (Vec<Finding>, Option<BoardState>) {
    let port = channel.name();
    let access =
        match ports::board_at(&port).and_then(|board| usb_denied(Path::new("/"), &board.port)) {
            Some(node) => Verdict::Fail.on(
                "permission",
                format!("iceprog has no permission to open {node}, so `flash` would fail; {UDEV}"),
            ),
            None => Verdict::Ok.on("permission", "the port opens"),
        };
    let mut findings = vec![Verdict::Ok.on("board", port), access];
    let mut state = None;
    let layout = &wanted.board.layout;
    let checked = BoardState::read(channel, layout).and_then(|found| {
        let found = state.insert(found);
        findings.push(bitstream(channel, found.identity, exact.then_some(wanted)));
        findings.push(gateware(
            found.gateware_hash,
            current_hash(found.identity, layout),
        ));
        findings.extend(found.show.as_ref().map(stored_show));
        findings.extend(link(channel, found.identity.core_hz, max_baud)?);
        found.baud = channel.baud();
        Ok(())
    });
    findings.extend(checked.err().as_ref().map(unreachable));
    (findings, state)
}

/// The hash that this chainlight's gateware has for the board's layout, if that is built in or is `own`.
#[cfg(feature = "gateware")]
fn current_hash(board: Identity, own: &Layout) -> Option<u32> {
    let mut layouts = Layout::builtins().into_iter().chain([own.clone()]);
    let layout = layouts.find(|layout| layout.id == board.layout)?;
    Some(chainlight_gateware::hash_of(&layout.pinout))
}

#[cfg(not(feature = "gateware"))]
fn current_hash(_: Identity, _: &Layout) -> Option<u32> {
    None
}

fn gateware(found: u32, current: Option<u32>) -> Finding {
    let (verdict, text) = match current {
        None => (
            Verdict::Ok,
            format!(
                "{found:08x}, not compared, since this chainlight cannot work out the hash for that layout"
            ),
        ),
        Some(current) if found == current => (
            Verdict::Ok,
            format!("{found:08x}, as this chainlight builds it"),
        ),
        Some(current) => (
            Verdict::Warn,
            format!(
                "the board reports hash {found:08x}, but this chainlight builds {current:08x}; `chainlight flash` brings it up to date"
            ),
        ),
    };
    verdict.on("gateware", text)
}

fn stored_show(show: &StoredShow) -> Finding {
    match show.is_faulty() {
        true => Verdict::Warn.on("show", show),
        false => Verdict::Ok.on("show", show),
    }
}

fn bitstream(channel: &mut Channel, found: Identity, wanted: Option<&display::Display>) -> Finding {
    let (wanted, remark) = match wanted {
        Some(display) => (display.board.identity(), ", as the display file needs"),
        None => (found, "; give -d to compare it with a display file"),
    };
    match channel.expect(found, wanted) {
        Ok(()) => Verdict::Ok.on("bitstream", describe(found) + remark),
        Err(error) => unreachable(&error),
    }
}

/// Checks the baud rate and the latency.
fn link(channel: &mut Channel, core_hz: u32, max_baud: u32) -> Result<[Finding; 2], LinkError> {
    let reply = channel.reply_time()?;
    let cable = "try a shorter USB cable, and no hub";
    let rate = match channel.fastest_clean_rate(core_hz, max_baud)? {
        Some(baud) if baud == max_baud => Verdict::Ok.on("rate", format!("{} Mbaud is error-free", baud / 1_000_000)),
        Some(baud) => Verdict::Warn.on("rate", format!("the highest error-free baud rate is {} Mbaud, which lowers the frame rate; {cable}. Some USB serial drivers go no faster", baud / 1_000_000)),
        None => Verdict::Fail.on("rate", format!("packets are lost at every baud rate; {cable}, and check the LED supply's ground")),
    };
    let time = format!("a reply takes {:.1} ms", reply.as_secs_f64() * 1e3);
    let latency = match reply < SLOW_REPLY {
        true => Verdict::Ok.on("latency", time),
        false => Verdict::Warn.on(
            "latency",
            format!("{time}, so the FTDI's latency timer is likely at its default; {TIMER_FIX}"),
        ),
    };
    Ok([rate, latency])
}

/// The USB device behind a Linux port, if it may not be opened. iceprog uses that, and not the port.
fn usb_denied(root: &Path, port: &str) -> Option<String> {
    let node = root.join("dev/bus/usb").join(ports::usb_node(root, port)?);
    let error = fs::File::options()
        .read(true)
        .write(true)
        .open(&node)
        .err()?;
    // A container may have the port and not the device.
    matches!(
        error.kind(),
        io::ErrorKind::PermissionDenied | io::ErrorKind::NotFound
    )
    .then(|| node.display().to_string())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn an_old_or_other_gateware_is_a_warning() {
        for (found, verdict) in [(7, Verdict::Ok), (8, Verdict::Warn), (0, Verdict::Warn)] {
            let finding = gateware(found, Some(7));
            assert!(finding.verdict == verdict, "{}", finding.text);
            assert_eq!(
                finding.text.contains("chainlight flash"),
                verdict == Verdict::Warn
            );
        }
    }

    #[test]
    fn the_usb_device_is_found_from_its_port() {
        let root = tempfile::tempdir().unwrap();
        let at = |path| root.path().join(path);
        for folder in [
            "sys/devices/1-2/1-2:1.1/ttyUSB1",
            "sys/class/tty/ttyUSB1",
            "dev/bus/usb/001",
        ] {
            fs::create_dir_all(at(folder)).unwrap();
        }
        std::os::unix::fs::symlink(
            at("sys/devices/1-2/1-2:1.1/ttyUSB1"),
            at("sys/class/tty/ttyUSB1/device"),
        )
        .unwrap();
        fs::write(at("sys/devices/1-2/busnum"), "1\n").unwrap();
        fs::write(at("sys/devices/1-2/devnum"), "12\n").unwrap();
        assert!(
            usb_denied(root.path(), "/dev/ttyUSB1")
                .unwrap()
                .ends_with("dev/bus/usb/001/012")
        );
        fs::write(at("dev/bus/usb/001/012"), "").unwrap();
        assert_eq!(usb_denied(root.path(), "/dev/ttyUSB1"), None);
    }
}
