//! What a host needs of a virtual board, whichever model is behind it.

use super::{Board, Exposure, Line};
use crate::{
    flash::FlashViolation,
    panel::{Panel, Violation},
};
use std::{io, time::Duration};

/// A [`Board`] or a [`Preview`](crate::preview::Preview). Each method is as the board's of that name.
pub trait VirtualBoard: Send {
    fn now(&self) -> Duration;

    fn run(&mut self, time: Duration);

    fn set_baud(&mut self, baud: u32);

    fn set_latency(&mut self, latency: Duration);

    fn line(&mut self) -> &mut Line;

    fn write(&mut self, bytes: &[u8]) -> usize;

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> usize;

    fn is_plugged(&self) -> bool {
        true
    }

    fn replug(&mut self) -> bool {
        true
    }

    fn panel(&mut self) -> &mut Panel;

    /// The limits that the pins have broken. A model with no pins breaks none.
    fn violations(&self) -> &[Violation] {
        &[]
    }

    /// Gives a new board's flash `image`, from address 0. False for a model with no flash.
    fn program_flash(&mut self, _image: &[u8]) -> bool {
        false
    }

    /// As [`VirtualBoard::violations`], for the flash.
    fn flash_violations(&self) -> &[FlashViolation] {
        &[]
    }

    fn on_exposure(&mut self, take: Box<dyn FnMut(Exposure) + Send>);

    fn finish_exposure(&mut self);

    fn expose(&mut self, length: Duration) -> Exposure;

    fn finish_trace(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl VirtualBoard for Board {
    fn now(&self) -> Duration {
        self.now()
    }

    fn run(&mut self, time: Duration) {
        self.run(time);
    }

    fn set_baud(&mut self, baud: u32) {
        self.set_baud(baud);
    }

    fn set_latency(&mut self, latency: Duration) {
        self.set_latency(latency);
    }

    fn line(&mut self) -> &mut Line {
        self.line()
    }

    fn write(&mut self, bytes: &[u8]) -> usize {
        self.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> usize {
        self.read(buffer, until)
    }

    fn is_plugged(&self) -> bool {
        self.is_plugged()
    }

    fn replug(&mut self) -> bool {
        self.replug()
    }

    fn panel(&mut self) -> &mut Panel {
        &mut self.panel
    }

    fn violations(&self) -> &[Violation] {
        self.panel.violations()
    }

    fn program_flash(&mut self, image: &[u8]) -> bool {
        self.flash.program(image);
        true
    }

    fn flash_violations(&self) -> &[FlashViolation] {
        self.flash.violations()
    }

    fn on_exposure(&mut self, take: Box<dyn FnMut(Exposure) + Send>) {
        self.on_exposure(take);
    }

    fn finish_exposure(&mut self) {
        self.finish_exposure();
    }

    fn expose(&mut self, length: Duration) -> Exposure {
        self.expose(length)
    }

    fn finish_trace(&mut self) -> io::Result<()> {
        self.finish_trace()
    }
}
