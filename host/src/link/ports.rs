//! Which serial ports are likely to be an iCEBreaker's UART. No other is ever written to.

use super::{Channel, LinkError, SerialWire};
use serde::Serialize;
use serialport::{SerialPortInfo, SerialPortType};

/// The FT2232H.
const USB_ID: (u16, u16) = (0x0403, 0x6010);

/// The first interface programs the flash, and the second is the UART.
const UART_INTERFACE: u8 = 1;

/// A port that is likely to be a board.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Candidate {
    pub port: String,
    pub serial: Option<String>,
    pub product: Option<String>,
    /// False where the system does not say which of the chip's two interfaces this is.
    #[serde(skip)]
    pub(super) is_uart: bool,
}

fn system_ports() -> Result<Vec<SerialPortInfo>, LinkError> {
    // Without libudev, `serialport` panics where this folder is missing, as in some containers.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    serialport::available_ports().map_err(|error| LinkError::Listing(error.to_string()))
}

pub(super) fn is_listed(path: &str) -> bool {
    system_ports().is_ok_and(|ports| ports.iter().any(|port| port.port_name == path))
}

fn likely(ports: Vec<SerialPortInfo>) -> Vec<Candidate> {
    let mut boards: Vec<_> = ports
        .into_iter()
        .filter_map(|port| {
            let SerialPortType::UsbPort(usb) = port.port_type else {
                return None;
            };
            let named = usb.product.as_deref().is_none_or(|name| {
                name.starts_with("iCEBreaker") || name.starts_with("Dual RS232")
            });
            // macOS lists each port twice, and the `tty` one waits for a carrier.
            let usable = usb
                .interface
                .is_none_or(|interface| interface == UART_INTERFACE)
                && !port.port_name.starts_with("/dev/tty.");
            ((usb.vid, usb.pid) == USB_ID && named && usable).then_some(Candidate {
                port: port.port_name,
                serial: usb.serial_number,
                product: usb.product,
                is_uart: usb.interface.is_some(),
            })
        })
        .collect();
    boards.sort_by(|a, b| a.port.cmp(&b.port));
    boards
}

/// The likely boards on this machine.
pub fn boards() -> Result<Vec<Candidate>, LinkError> {
    system_ports().map(likely)
}

/// The board behind `port`, which may be a link to it, if the system lists one.
pub fn board_at(port: &str) -> Option<Candidate> {
    let real = |path: &str| std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
    boards()
        .ok()?
        .into_iter()
        .find(|board| real(&board.port) == real(port))
}

/// The port of the board with this serial number, or else of the only board on this machine.
pub fn find(serial: Option<&str>) -> Result<String, LinkError> {
    let answers = |port: &str| {
        SerialWire::open(port).is_ok_and(|wire| Channel::new(Box::new(wire)).greet().is_ok())
    };
    choose(boards()?, serial, answers)
}

impl Candidate {
    /// The serial number as USB has it, which iceprog wants.
    #[cfg(feature = "gateware")]
    pub fn usb_serial(&self) -> Option<&str> {
        let serial = self.serial.as_deref()?;
        Some(
            serial
                .strip_suffix('B')
                .filter(|_| cfg!(windows))
                .unwrap_or(serial),
        )
    }

    /// FTDI's Windows driver adds A or B, for the interface.
    fn has_serial(&self, wanted: &str) -> bool {
        let rest = self
            .serial
            .as_deref()
            .and_then(|serial| serial.strip_prefix(wanted));
        matches!(rest, Some("" | "A" | "B"))
    }

    fn describe(&self) -> String {
        match &self.serial {
            Some(serial) => format!("{} with serial number {serial}", self.port),
            None => self.port.clone(),
        }
    }
}

fn choose(
    mut boards: Vec<Candidate>,
    serial: Option<&str>,
    answers: impl Fn(&str) -> bool,
) -> Result<String, LinkError> {
    let list =
        |boards: &[Candidate]| Vec::from_iter(boards.iter().map(Candidate::describe)).join(", ");
    let all = list(&boards);
    boards.retain(|board| serial.is_none_or(|wanted| board.has_serial(wanted)));
    if boards.len() > 1 {
        let silent = list(&boards);
        boards.retain(|board| board.is_uart || answers(&board.port));
        if boards.is_empty() {
            return Err(LinkError::Silent(silent));
        }
    }
    match (&boards[..], serial) {
        ([], Some(wanted)) if !all.is_empty() => Err(LinkError::NoSuchSerial {
            wanted: wanted.into(),
            found: all,
        }),
        ([], _) => Err(LinkError::NoBoard),
        ([board], _) => Ok(board.port.clone()),
        (several, _) => Err(LinkError::SeveralBoards(list(several))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serialport::UsbPortInfo;

    fn usb(name: &str, pid: u16, product: Option<&str>, interface: Option<u8>) -> SerialPortInfo {
        SerialPortInfo {
            port_name: name.into(),
            port_type: SerialPortType::UsbPort(UsbPortInfo {
                vid: 0x0403,
                pid,
                serial_number: None,
                manufacturer: None,
                product: product.map(String::from),
                interface,
            }),
        }
    }

    #[test]
    fn only_the_uart_of_a_board_is_offered() {
        let board = Some("iCEBreaker V1.0e");
        let ports = vec![
            usb("/dev/ttyUSB0", 0x6010, board, Some(0)),
            usb("/dev/ttyUSB1", 0x6010, board, Some(1)),
            usb("/dev/ttyUSB2", 0x6001, None, Some(1)),
            usb("/dev/ttyUSB3", 0x6010, Some("JTAG probe"), Some(1)),
            usb("/dev/tty.usbserial-1", 0x6010, board, Some(1)),
            usb("/dev/cu.usbserial-1", 0x6010, None, None),
            SerialPortInfo {
                port_name: "/dev/ttyS0".into(),
                port_type: SerialPortType::PciPort,
            },
        ];
        let names = Vec::from_iter(likely(ports).into_iter().map(|board| board.port));
        assert_eq!(names, ["/dev/cu.usbserial-1", "/dev/ttyUSB1"]);
    }

    fn two_boards(interface: Option<u8>) -> Vec<Candidate> {
        let mut boards = likely(
            ["COM4", "COM3"]
                .map(|name| usb(name, 0x6010, None, interface))
                .into(),
        );
        (boards[0].serial, boards[1].serial) = (Some("ib7A".into()), Some("ib9B".into()));
        boards
    }

    #[test]
    fn one_board_is_taken_and_several_are_told_apart_by_serial_number() {
        let pick = |boards, serial| {
            choose(boards, serial, |_| panic!("no port needs a probe"))
                .map_err(|error| error.to_string())
        };
        let boards = two_boards(Some(1));
        assert_eq!(pick(boards[..1].into(), None).unwrap(), "COM3");
        assert_eq!(pick(boards.clone(), Some("ib9")).unwrap(), "COM4");
        assert!(pick(Vec::new(), None).unwrap_err().contains("--sim"));
        assert!(
            pick(boards.clone(), Some("ib"))
                .unwrap_err()
                .contains("ib7A")
        );
        let several = pick(boards, None).unwrap_err();
        assert!(several.contains("COM4 with serial number ib9B") && several.contains("--serial"));
    }

    #[test]
    fn ports_of_unknown_interface_are_asked() {
        assert_eq!(
            choose(two_boards(None), None, |port| port == "COM4").unwrap(),
            "COM4"
        );
        let silent = choose(two_boards(None), None, |_| false).unwrap_err();
        assert!(silent.to_string().contains("chainlight flash"));
    }
}
