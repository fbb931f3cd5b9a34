//! The board's end of a pseudo-terminal.

use crate::link::or_nothing;
use rustix::{
    fs::{Mode, OFlags, fcntl_setfl, open},
    pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt},
    termios::{OptionalActions, ioctl_tiocnxcl, tcgetattr, tcsetattr},
};
use std::{
    ffi::OsString,
    fs, io,
    os::{fd::OwnedFd, unix::ffi::OsStringExt},
    path::{Path, PathBuf},
};

/// Dropping it removes the link and hangs up, as unplugging a board does.
pub struct Pty {
    board_end: OwnedFd,
    /// Held open, so that the terminal outlives each host.
    host_end: OwnedFd,
    device: PathBuf,
    link: PathBuf,
}

impl Pty {
    /// Makes a terminal, and a symbolic link to it. Only a dead link may already be there.
    pub fn create(link: &Path) -> io::Result<Self> {
        // Before the new terminal exists, since it may take the dead one's number.
        if link.is_symlink() && !link.exists() {
            fs::remove_file(link)?;
        }
        let board_end = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&board_end, rustix::io::FdFlags::CLOEXEC)?;
        grantpt(&board_end)?;
        unlockpt(&board_end)?;
        fcntl_setfl(&board_end, OFlags::NONBLOCK)?;
        let device = PathBuf::from(OsString::from_vec(
            ptsname(&board_end, Vec::new())?.into_bytes(),
        ));
        let host_end = open(
            &device,
            OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
            Mode::empty(),
        )?;
        let mut settings = tcgetattr(&host_end)?;
        settings.make_raw();
        tcsetattr(&host_end, OptionalActions::Now, &settings)?;
        std::os::unix::fs::symlink(&device, link)?;
        Ok(Self {
            board_end,
            host_end,
            device,
            link: link.to_owned(),
        })
    }

    /// The baud rate that the host has set.
    pub fn baud(&self) -> io::Result<u32> {
        Ok(tcgetattr(&self.host_end)?.output_speed())
    }

    /// Lifts the exclusive mode that a killed host leaves, as the last close of a real port does.
    pub fn release(&self) -> io::Result<()> {
        Ok(ioctl_tiocnxcl(&self.host_end)?)
    }

    /// Takes what the host has written, without waiting.
    pub fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        or_nothing(rustix::io::read(&self.board_end, buffer).map_err(Into::into))
    }

    /// Passes on as much as the host has room for. The rest is lost, as on a UART.
    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        or_nothing(rustix::io::write(&self.board_end, bytes).map_err(Into::into)).map(drop)
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if fs::read_link(&self.link).is_ok_and(|target| target == self.device) {
            let _ = fs::remove_file(&self.link);
        }
    }
}
