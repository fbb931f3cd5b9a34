//! A real serial port.

use super::{LinkError, Wire};
use chainlight_spec::protocol::BASE_BAUD;
use serialport::{ClearBuffer, ErrorKind, SerialPort};
use std::{
    io,
    path::Path,
    time::{Duration, Instant},
};

/// `serialport`'s timeout bounds only a write that is small enough to fit once the port is ready.
const WRITE_BYTES: usize = 256;
const WRITE_TIME: Duration = Duration::from_millis(20);

/// The longest single wait, so that `Duration::MAX` never reaches the driver.
const READ_TIME: Duration = Duration::from_secs(1);

pub struct SerialWire {
    path: String,
    port: Box<dyn SerialPort>,
    opened: Instant,
}

fn open_port(path: &str) -> Result<Box<dyn SerialPort>, LinkError> {
    let name = path.to_owned();
    let port = serialport::new(path, BASE_BAUD)
        .preserve_dtr_on_open()
        .open();
    let port = port.map_err(|error| match error.kind() {
        ErrorKind::Io(io::ErrorKind::NotFound) => LinkError::Absent(name),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => LinkError::Denied(name),
        // `serialport` reports a port that is in use as missing.
        ErrorKind::NoDevice if Path::new(path).exists() || super::ports::is_listed(path) => {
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
    Ok(port)
}

/// A timeout is no error here: the channel decides how long is too long.
fn or_nothing(result: io::Result<usize>) -> io::Result<usize> {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    match result {
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(0),
        other => other,
    }
}

impl SerialWire {
    pub fn open(path: &str) -> Result<Self, LinkError> {
        Ok(Self {
            port: open_port(path)?,
            path: path.to_owned(),
            opened: Instant::now(),
        })
    }
}

impl Drop for SerialWire {
    /// Closing waits for bytes that a stalled port never takes, unless they are thrown away.
    fn drop(&mut self) {
        let _ = self.port.clear(ClearBuffer::Output);
    }
}

impl Wire for SerialWire {
    fn name(&self) -> &str {
        &self.path
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.port.set_timeout(WRITE_TIME)?;
        or_nothing(self.port.write(&bytes[..bytes.len().min(WRITE_BYTES)]))
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        self.port
            .set_timeout(until.saturating_sub(self.now()).min(READ_TIME))?;
        match self.port.read(buffer) {
            Ok(0) if cfg!(unix) => Err(io::ErrorKind::BrokenPipe.into()),
            other => or_nothing(other),
        }
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        Ok(self.port.set_baud_rate(baud)?)
    }

    fn slack(&self) -> Duration {
        Duration::from_millis(50)
    }
}
