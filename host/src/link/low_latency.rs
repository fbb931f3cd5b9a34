//! Puts a Linux serial port in low-latency mode. `ftdi_sio` then sets the latency timer to 1 ms, and needs no root.

use std::os::fd::AsRawFd;

/// Room for `struct serial_struct` of `linux/serial.h`, whose fifth `int` is its flags.
type SerialInfo = [libc::c_int; 32];
const FLAGS: usize = 4;
const ASYNC_LOW_LATENCY: libc::c_int = 1 << 13;

/// A port that has no such setting, as a pseudo-terminal has not, is left as it is.
pub fn ask_for(port: &impl AsRawFd) {
    let mut settings: SerialInfo = [0; 32];
    // SAFETY: the port is open, and each request touches only a `serial_struct`, of 72 bytes at most.
    unsafe {
        if libc::ioctl(port.as_raw_fd(), libc::TIOCGSERIAL, settings.as_mut_ptr()) == 0 {
            settings[FLAGS] |= ASYNC_LOW_LATENCY;
            libc::ioctl(port.as_raw_fd(), libc::TIOCSSERIAL, settings.as_ptr());
        }
    }
}
