//! Which serial ports are likely to be an iCEBreaker's UART. No other is ever written to.

#[cfg(test)]
mod tests;
mod windows;

use super::{Cancelled, Channel, LinkError, SerialWire};
use serde::Serialize;
use serialport::{SerialPortInfo, SerialPortType};
use std::{fs, path::Path};

/// The FT2232H.
const USB_ID: (u16, u16) = (0x0403, 0x6010);

/// How an iCEBreaker's USB product name begins.
const PRODUCT: &str = "iCEBreaker";

/// The first interface programs the flash, and the second is the UART.
const UART_INTERFACE: u8 = 1;

/// A port that is likely to be a board.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct BoardPort {
    pub port: String,
    /// Exactly as in the USB descriptor, which is how iceprog matches it.
    pub serial: Option<String>,
    pub product: Option<String>,
    /// False where the system does not say which of the chip's two interfaces this is.
    #[serde(skip)]
    pub is_uart: bool,
}

/// Every serial port of this machine.
pub fn all() -> Result<Vec<SerialPortInfo>, LinkError> {
    // Without libudev, `serialport` panics where this folder is missing, as in some containers.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    serialport::available_ports().map_err(|error| LinkError::Listing(error.to_string()))
}

pub(super) fn is_listed(path: &str) -> bool {
    all().is_ok_and(|ports| ports.iter().any(|port| is_same(&port.port_name, path)))
}

/// The name under which to open a port. macOS has two for each, and the `tty` one waits for a
/// carrier. Windows takes a name in any case, and with a prefix.
pub(super) fn usual_name(port: &str) -> String {
    let bare = port.trim_start_matches(r"\\.\");
    match port.strip_prefix("/dev/tty.") {
        Some(rest) => format!("/dev/cu.{rest}"),
        None if windows::is_port(bare) && !Path::new(port).is_symlink() => bare.to_uppercase(),
        None => port.to_owned(),
    }
}

/// Whether two names, of which either may be a link, are of one port.
pub fn is_same(a: &str, b: &str) -> bool {
    let real = |port: &str| {
        let name = usual_name(port);
        // On Windows, resolving a port's name would open the port.
        let resolved = cfg!(unix).then(|| fs::canonicalize(&name).ok());
        resolved.flatten().unwrap_or(name.into())
    };
    real(a) == real(b)
}

/// `devices` are the FT2232Hs as USB describes them, which only Windows needs.
fn likely(ports: Vec<SerialPortInfo>, devices: &[windows::UsbDevice]) -> Vec<BoardPort> {
    let candidate = |port: SerialPortInfo| {
        let SerialPortType::UsbPort(mut usb) = port.port_type else {
            return None;
        };
        if windows::is_port(&port.port_name) {
            windows::correct(&mut usb, devices);
        }
        let named = usb
            .product
            .as_deref()
            .is_none_or(|name| name.starts_with(PRODUCT) || name.starts_with("Dual RS232"));
        let usable = usb
            .interface
            .is_none_or(|interface| interface == UART_INTERFACE)
            && usual_name(&port.port_name) == port.port_name;
        ((usb.vid, usb.pid) == USB_ID && named && usable).then_some(BoardPort {
            port: port.port_name,
            serial: usb.serial_number,
            product: usb.product,
            is_uart: usb.interface.is_some(),
        })
    };
    let mut boards: Vec<_> = ports.into_iter().filter_map(candidate).collect();
    boards.sort_by(|a, b| a.port.cmp(&b.port));
    boards
}

/// The likely boards on this machine.
pub fn boards() -> Result<Vec<BoardPort>, LinkError> {
    let ports = all()?;
    for port in &ports {
        tracing::info!("port {}: {:?}", port.port_name, port.port_type);
    }
    let seen = ports.len();
    let boards = likely(ports, &windows::devices());
    tracing::info!(
        "{seen} serial ports seen, of which {} may be boards",
        boards.len()
    );
    Ok(boards)
}

/// The board behind `port`, which may be a link to it, if the system lists one.
pub fn board_at(port: &str) -> Option<BoardPort> {
    boards()
        .ok()?
        .into_iter()
        .find(|board| is_same(&board.port, port))
}

/// Whether a chainlight bitstream answers on `port`.
pub fn answers(port: &str) -> bool {
    SerialWire::open(port).is_ok_and(|wire| {
        Channel::new(Box::new(wire), Cancelled::default())
            .greet()
            .is_ok()
    })
}

/// The port of the board with this serial number, or else of the only board on this machine.
pub fn find(serial: Option<&str>) -> Result<String, LinkError> {
    choose(boards()?, serial, answers).map(|board| board.port)
}

/// The bus and the number of the USB device behind a Linux port, as `BUS/DEVICE`. `root` holds `sys`.
pub fn usb_node(root: &Path, port: &str) -> Option<String> {
    let class = root
        .join("sys/class/tty")
        .join(Path::new(port).file_name()?);
    let number = |name| {
        let text = fs::read_to_string(class.join("device/../..").join(name)).ok()?;
        text.trim().parse::<u32>().ok()
    };
    Some(format!("{:03}/{:03}", number("busnum")?, number("devnum")?))
}

impl BoardPort {
    /// In any case, since Windows shows serial numbers in capitals.
    fn has_serial(&self, wanted: &str) -> bool {
        self.serial
            .as_deref()
            .is_some_and(|serial| serial.eq_ignore_ascii_case(wanted))
    }

    /// Whether its USB product name says so. A board with FTDI's generic name may be an iCEBreaker too.
    #[cfg(feature = "gateware")]
    pub fn is_icebreaker(&self) -> bool {
        self.product
            .as_deref()
            .is_some_and(|name| name.starts_with(PRODUCT))
    }

    pub fn describe(&self) -> String {
        match &self.serial {
            Some(serial) => format!("{} with serial number {serial}", self.port),
            None => self.port.clone(),
        }
    }
}

/// The one of `boards` that has `serial`, or else the only one.
pub fn choose(
    mut boards: Vec<BoardPort>,
    serial: Option<&str>,
    answers: impl Fn(&str) -> bool,
) -> Result<BoardPort, LinkError> {
    let list = |boards: &[BoardPort]| {
        boards
            .iter()
            .map(BoardPort::describe)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let all = list(&boards);
    boards.retain(|board| serial.is_none_or(|wanted| board.has_serial(wanted)));
    let is_exact = |board: &BoardPort| serial.is_some() && board.serial.as_deref() == serial;
    if boards.iter().any(is_exact) {
        boards.retain(is_exact);
    }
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
        ([board], _) => Ok(board.clone()),
        (several, _) => Err(LinkError::SeveralBoards(list(several))),
    }
}
