//! Which serial ports are likely to be an iCEBreaker's UART. Nothing here writes to a port.

use super::LinkError;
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

/// The port of the only board on this machine.
pub fn only_board() -> Result<String, LinkError> {
    only(&boards()?)
}

fn only(boards: &[Candidate]) -> Result<String, LinkError> {
    match boards {
        [] => Err(LinkError::NoBoard),
        [board] => Ok(board.port.clone()),
        several => Err(LinkError::SeveralBoards(
            several
                .iter()
                .map(|board| board.port.as_str())
                .collect::<Vec<_>>()
                .join(", "),
        )),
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

    #[test]
    fn one_board_is_taken_and_none_or_several_name_the_next_step() {
        let boards = likely(
            ["COM4", "COM3"]
                .map(|name| usb(name, 0x6010, None, Some(1)))
                .into(),
        );
        assert_eq!(only(&boards[..1]).unwrap(), "COM3");
        assert!(only(&[]).unwrap_err().to_string().contains("--sim"));
        let several = only(&boards).unwrap_err().to_string();
        assert!(several.contains("(COM3, COM4)") && several.contains("--port"));
    }
}
