//! A real serial port.

use super::{
    LinkError, Wire,
    ports::{self, BoardPort},
};
use chainlight_spec::{display::Address, protocol::BASE_BAUD};
use serialport::{ClearBuffer, ErrorKind, SerialPort};
use std::{
    io::{self, Read, Write},
    path::Path,
    sync::LazyLock,
    time::{Duration, Instant},
};

/// `serialport`'s timeout bounds only a write that is small enough to fit once the port is ready.
const WRITE_BYTES: usize = 256;
const WRITE_TIME: Duration = Duration::from_millis(20);

/// The longest single wait, so that `Duration::MAX` never reaches the driver.
const READ_TIME: Duration = Duration::from_secs(1);

/// The pause between closing a port and opening it again.
const REOPEN_TIME: Duration = Duration::from_millis(100);

#[cfg(unix)]
type NativePort = serialport::TTYPort;
#[cfg(windows)]
type NativePort = serialport::COMPort;

static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);

pub struct SerialWire {
    path: String,
    /// `None` during an outage: a port that is held open comes back under another name.
    port: Option<NativePort>,
    /// The board that the system listed at `path`, if it did.
    board: Option<BoardPort>,
    /// The serial number of a board that has yet to be found.
    wanted: Option<String>,
    /// Whether the port has been opened or tried before.
    tried: bool,
}

/// Opens the port at the base baud rate.
fn open_port(path: &str) -> Result<NativePort, LinkError> {
    let name = path.to_owned();
    tracing::info!("opening {path}");
    let port = serialport::new(ports::usual_name(path), opening_baud(path))
        .preserve_dtr_on_open()
        .open_native();
    let port = port.and_then(|mut port| {
        set_rate(&mut port, path, BASE_BAUD)?;
        Ok(port)
    });
    let port = port.map_err(|error| match error.kind() {
        ErrorKind::Io(io::ErrorKind::NotFound) => LinkError::Absent(name),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => LinkError::Denied(name),
        // `serialport` reports a port that is in use as missing.
        ErrorKind::NoDevice if Path::new(path).exists() || ports::is_listed(path) => {
            LinkError::Busy(name)
        }
        ErrorKind::NoDevice => LinkError::Absent(name),
        _ => LinkError::Open {
            port: name,
            reason: error.to_string(),
        },
    })?;
    // What an earlier host left is harmless, so a port that cannot be cleared is no error.
    let _ = port.clear(ClearBuffer::All);
    #[cfg(target_os = "linux")]
    super::low_latency::ask_for(&port);
    Ok(port)
}

/// Whether `path` leads to a pseudo-terminal, such as that of `emulate`.
fn is_pseudo_terminal(path: &str) -> bool {
    let real = cfg!(unix)
        .then(|| std::fs::canonicalize(path).ok())
        .flatten();
    real.is_some_and(|real| is_pseudo_terminal_name(&real.to_string_lossy()))
}

fn is_pseudo_terminal_name(device: &str) -> bool {
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    // Linux's, and macOS's.
    ["/dev/pts/", "/dev/ttys"]
        .iter()
        .any(|start| device.strip_prefix(start).is_some_and(is_number))
}

/// On macOS `serialport` sets any baud rate but 0 with a request that only a real port knows.
fn opening_baud(path: &str) -> u32 {
    if is_pseudo_terminal(path) {
        0
    } else {
        BASE_BAUD
    }
}

fn set_rate(port: &mut NativePort, _path: &str, baud: u32) -> serialport::Result<()> {
    #[cfg(unix)]
    if is_pseudo_terminal(_path) {
        use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
        use std::os::fd::{AsRawFd, BorrowedFd};
        // SAFETY: `port` keeps the descriptor open for longer than this block.
        let terminal = unsafe { BorrowedFd::borrow_raw(port.as_raw_fd()) };
        let set = tcgetattr(terminal).and_then(|mut settings| {
            settings.set_speed(baud)?;
            tcsetattr(terminal, OptionalActions::Now, &settings)
        });
        return Ok(set.map_err(io::Error::from)?);
    }
    port.set_baud_rate(baud)
}

/// Windows counts a timeout in whole milliseconds, rounded down, and defines no read for one of zero.
fn driver_timeout(wait: Duration, on_windows: bool) -> Duration {
    match on_windows {
        true => Duration::from_millis(wait.as_nanos().div_ceil(1_000_000).max(1) as u64),
        false => wait,
    }
}

/// A timeout is no error here: the caller decides how long is too long.
pub fn or_nothing(result: io::Result<usize>) -> io::Result<usize> {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    match result {
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(0),
        other => other,
    }
}

/// Where `board` is now. Its old name may have gone to another device.
fn find_again(board: &BoardPort, boards: Vec<BoardPort>) -> Option<BoardPort> {
    if boards.contains(board) {
        return Some(board.clone());
    }
    let mut same = boards
        .into_iter()
        .filter(|other| other.serial.is_some() && other.serial == board.serial);
    same.next().filter(|_| same.next().is_none())
}

/// A wire for each of `boards`. A single one is open, and needs no address if it is the only board
/// on this machine. Several are closed until [`Wire::reopen`], so that one may be absent.
pub fn wires(addresses: &[Address], boards: usize) -> Result<Vec<Box<dyn Wire>>, LinkError> {
    let path = match (addresses, boards) {
        ([], 1) => ports::find(None)?,
        ([Address::Serial(serial)], 1) => ports::find(Some(serial))?,
        ([Address::Port(path)], 1) => path.clone(),
        _ if addresses.len() == boards => {
            let closed = |address| Box::new(SerialWire::closed(address)) as Box<dyn Wire>;
            return Ok(addresses.iter().map(closed).collect());
        }
        _ => {
            return Err(LinkError::Unnamed {
                boards,
                named: addresses.len(),
            });
        }
    };
    Ok(vec![Box::new(SerialWire::open(&path)?)])
}

impl SerialWire {
    pub fn open(path: &str) -> Result<Self, LinkError> {
        let mut wire = Self::closed(&Address::Port(path.to_owned()));
        wire.reopen()?;
        Ok(wire)
    }

    /// A wire to a board that need not be there until [`Wire::reopen`].
    fn closed(address: &Address) -> Self {
        let (path, wanted) = match address {
            Address::Port(path) => (path.clone(), None),
            Address::Serial(serial) => (format!("board {serial}"), Some(serial.clone())),
        };
        Self {
            path,
            port: None,
            board: None,
            wanted,
            tried: false,
        }
    }

    fn port(&mut self) -> io::Result<&mut NativePort> {
        self.port
            .as_mut()
            .ok_or_else(|| io::ErrorKind::NotConnected.into())
    }

    /// Closing waits for bytes that a stalled port never takes, unless they are thrown away.
    fn close(&mut self) {
        if let Some(port) = self.port.take() {
            let _ = port.clear(ClearBuffer::Output);
        }
    }
}

impl Drop for SerialWire {
    fn drop(&mut self) {
        self.close();
    }
}

impl Wire for SerialWire {
    fn name(&self) -> &str {
        &self.path
    }

    fn now(&self) -> Duration {
        EPOCH.elapsed()
    }

    fn is_live(&self) -> bool {
        true
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.port()?.set_timeout(WRITE_TIME)?;
        or_nothing(self.port()?.write(&bytes[..bytes.len().min(WRITE_BYTES)]))
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        let wait = until.saturating_sub(self.now()).min(READ_TIME);
        self.port()?
            .set_timeout(driver_timeout(wait, cfg!(windows)))?;
        match self.port()?.read(buffer) {
            Ok(0) if cfg!(unix) => Err(io::ErrorKind::BrokenPipe.into()),
            other => or_nothing(other),
        }
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        let path = self.path.clone();
        Ok(set_rate(self.port()?, &path, baud)?)
    }

    fn reopen(&mut self) -> Result<(), LinkError> {
        self.close();
        if std::mem::replace(&mut self.tried, true) {
            std::thread::sleep(REOPEN_TIME);
        }
        if self.wanted.is_some() {
            self.path = ports::find(self.wanted.as_deref())?;
            self.wanted = None;
        }
        if let Some(board) = &mut self.board {
            *board = find_again(board, ports::boards()?)
                .ok_or_else(|| LinkError::Absent(board.port.clone()))?;
            self.path.clone_from(&board.port);
        }
        self.port = Some(open_port(&self.path)?);
        if self.board.is_none() {
            let mut boards = ports::boards().unwrap_or_default().into_iter();
            self.board = boards.find(|board| board.port == ports::usual_name(&self.path));
        }
        Ok(())
    }

    fn slack(&self) -> Duration {
        super::REAL_TIME_SLACK
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_windows_no_wait_becomes_zero_or_shorter() {
        for (micros, millis) in [(0, 1), (20, 1), (1000, 1), (1001, 2)] {
            let wait = Duration::from_micros(micros);
            assert_eq!(driver_timeout(wait, true), Duration::from_millis(millis));
            assert_eq!(driver_timeout(wait, false), wait);
        }
    }

    #[test]
    fn pseudo_terminals_are_told_from_ports_on_linux_and_macos() {
        assert!(
            ["/dev/pts/3", "/dev/ttys004"]
                .into_iter()
                .all(is_pseudo_terminal_name)
        );
        assert!(
            !["/dev/ttyS0", "/dev/ttyUSB1", "/dev/cu.usbserial-1"]
                .into_iter()
                .any(is_pseudo_terminal_name)
        );
    }

    #[cfg(unix)]
    #[test]
    fn a_pseudo_terminal_is_opened_with_no_rate_and_then_takes_each() {
        let (_far_end, terminal) = NativePort::pair().unwrap();
        let name = terminal.name().unwrap();
        assert_eq!(opening_baud(&name), 0);
        let mut wire = SerialWire::open(&name).unwrap();
        assert_eq!(terminal.baud_rate().unwrap(), BASE_BAUD);
        wire.set_baud(12_000_000).unwrap();
        assert_eq!(terminal.baud_rate().unwrap(), 12_000_000);
    }

    #[test]
    fn a_replugged_board_is_followed_by_its_serial_number_and_never_taken_for_another() {
        let at = |port: &str, serial: Option<&str>| BoardPort {
            port: port.into(),
            serial: serial.map(String::from),
            product: None,
            is_uart: true,
        };
        let ours = at("1", Some("a"));
        let moved = at("3", Some("a"));
        let other = at("1", Some("b"));
        assert_eq!(
            find_again(&ours, vec![other.clone(), moved.clone()]),
            Some(moved)
        );
        assert_eq!(find_again(&ours, vec![other]), None);
        assert_eq!(find_again(&at("1", None), vec![at("3", None)]), None);
    }
}
