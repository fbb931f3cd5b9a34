//! What stands between this computer and a lit display, each with its fix.

use crate::{
    link::{Channel, LinkError, describe, ports},
    tools::Tool,
};
use chainlight_spec::protocol::Identity;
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
    "this system's driver has no setting for it, and only walls and noisy lines suffer"
};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Ok,
    /// The display works, but not at its best or not for every verb.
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
        Ok(command) => Verdict::Ok.on(tool.name(), command.get_program().display()),
        Err(missing) if matches!(tool, Tool::Ffmpeg | Tool::Verilator) => {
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

/// Checks a board whose port is open, and leaves its picture alone. Without `wanted`, any bitstream will do.
pub fn board(channel: &mut Channel, wanted: Option<Identity>, max_baud: u32) -> Vec<Finding> {
    let port = channel.name();
    let access =
        match ports::board_at(&port).and_then(|board| usb_denied(Path::new("/"), &board.port)) {
            Some(node) => Verdict::Fail.on(
                "permission",
                format!("iceprog may not open {node}, so `flash` would fail; {UDEV}"),
            ),
            None => Verdict::Ok.on("permission", "the port opens"),
        };
    let mut findings = vec![Verdict::Ok.on("board", port), access];
    if let Err(error) = link(channel, wanted, max_baud, &mut findings) {
        findings.push(unreachable(&error));
    }
    findings
}

fn link(
    channel: &mut Channel,
    wanted: Option<Identity>,
    max_baud: u32,
    findings: &mut Vec<Finding>,
) -> Result<(), LinkError> {
    let found = channel.identify()?;
    findings.push(match wanted.map(|wanted| channel.expect(found, wanted)) {
        None => Verdict::Ok.on(
            "bitstream",
            format!(
                "{}; give -d to compare it with a display file",
                describe(found)
            ),
        ),
        Some(Ok(())) => Verdict::Ok.on(
            "bitstream",
            format!("{}, as the display file needs", describe(found)),
        ),
        Some(Err(error)) => unreachable(&error),
    });
    let reply = channel.reply_time()?;
    let cable = "try a shorter USB cable, and no hub";
    findings.push(match channel.fastest_clean_rate(found.core_hz, max_baud)? {
        Some(baud) if baud == max_baud => Verdict::Ok.on("rate", format!("{} Mbaud is clean", baud / 1_000_000)),
        Some(baud) => Verdict::Warn.on("rate", format!("the fastest clean rate is {} Mbaud, which lowers the frame rate; {cable}. Some drivers go no faster", baud / 1_000_000)),
        None => Verdict::Fail.on("rate", format!("packets are lost at every rate; {cable}, and check the LED supply's ground")),
    });
    let time = format!("a reply takes {:.1} ms", reply.as_secs_f64() * 1e3);
    findings.push(match reply < SLOW_REPLY {
        true => Verdict::Ok.on("latency", time),
        false => Verdict::Warn.on(
            "latency",
            format!("{time}, so the FTDI's latency timer is likely at its default; {TIMER_FIX}"),
        ),
    });
    Ok(())
}

/// The USB device behind a Linux port, if it may not be opened. iceprog uses that, and not the port.
fn usb_denied(root: &Path, port: &str) -> Option<String> {
    let device = root
        .join("sys/class/tty")
        .join(Path::new(port).file_name()?)
        .join("device/../..");
    let number = |name| {
        fs::read_to_string(device.join(name))
            .ok()?
            .trim()
            .parse::<u32>()
            .ok()
    };
    let node = root.join(format!(
        "dev/bus/usb/{:03}/{:03}",
        number("busnum")?,
        number("devnum")?
    ));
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
