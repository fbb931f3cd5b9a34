//! What a host needs of a virtual board, whichever model is behind it.

use super::{Exposure, Line};
use crate::{
    flash::FlashViolation,
    panel::{Panel, Violation},
};
use std::{io, time::Duration};

/// A [`Board`](super::Board) or a [`Preview`](crate::preview::Preview).
pub trait VirtualBoard: Send {
    fn now(&self) -> Duration;

    /// Lets time pass.
    fn run(&mut self, time: Duration);

    /// The host's baud rate.
    fn set_baud(&mut self, baud: u32);

    /// How long the board's bytes take to reach the host.
    fn set_latency(&mut self, latency: Duration);

    /// The faults of the line to the host.
    fn line(&mut self) -> &mut Line;

    /// Queues as many of the host's bytes as the bridge has room for, and says how many.
    fn write(&mut self, bytes: &[u8]) -> usize;

    /// Lets time pass until bytes reach the host or it is `until`, and says how many it took.
    fn read(&mut self, buffer: &mut [u8], until: Duration) -> usize;

    /// False from when the cable is pulled until [`VirtualBoard::replug`] succeeds.
    fn is_plugged(&self) -> bool {
        true
    }

    /// Starts the board again if the cable's time out is over, and says whether it is plugged in.
    fn replug(&mut self) -> bool {
        true
    }

    fn panel(&mut self) -> &mut Panel;

    /// The limits that the pins have broken. A model with no pins breaks none.
    fn violations(&self) -> &[Violation] {
        &[]
    }

    /// Gives a new board's flash `image`, from address 0.
    fn program_flash(&mut self, image: &[u8]);

    /// As [`VirtualBoard::violations`], for the flash.
    fn flash_violations(&self) -> &[FlashViolation] {
        &[]
    }

    /// Gives `take` one exposure of each frame that is shown from now on.
    fn on_exposure(&mut self, take: Box<dyn FnMut(Exposure) + Send>);

    /// Lets time pass until the frame that was last acknowledged has had its exposure.
    fn finish_exposure(&mut self);

    /// Lets `length` pass, and gives its light, whatever the display is doing.
    fn expose(&mut self, length: Duration) -> Exposure;

    /// Ends the trace, and gives the first error that writing it met.
    fn finish_trace(&mut self) -> io::Result<()> {
        Ok(())
    }
}
