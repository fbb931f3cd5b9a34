//! Step 3 of the frame pipeline: one canvas on any number of boards. All boards are opened through this module.

mod coordinator;
mod open;
mod session;
mod worker;

pub use open::{Opener, Simulation, Target};
pub use session::Session;

use crate::{
    config::Part,
    device::{Device, Recovery, Screen},
    frame::Frame,
    link::{LinkError, LinkOptions, Wire},
};
use coordinator::Coordinator;
use std::time::Duration;

/// All the boards of one display, as one screen.
pub enum Wall {
    /// It needs no thread, and sends the next frame without waiting for the last.
    One(Box<Device>),
    Many(Coordinator),
}

impl Wall {
    /// Connects a wire for each part, and loads the plans. It fails if no board is ready.
    pub fn connect(
        wires: Vec<Box<dyn Wire>>,
        parts: Vec<Part>,
        link: LinkOptions,
        recovery: Recovery,
    ) -> Result<Self, LinkError> {
        match <[_; 1]>::try_from(wires.into_iter().zip(parts).collect::<Vec<_>>()) {
            Ok([(wire, Part { display, plan })]) => {
                let mut device = Device::connect(wire, display, plan, link)?;
                device.load()?;
                device.recovery = recovery;
                Ok(Self::One(Box::new(device)))
            }
            Err(boards) => Coordinator::start(boards, link, recovery).map(Self::Many),
        }
    }

    /// As [`Device::retune`], with a part for each board.
    pub fn retune(&mut self, mut parts: Vec<Part>) {
        match self {
            Self::One(device) => {
                let Part { display, plan } = parts.swap_remove(0);
                device.retune(display, plan);
            }
            Self::Many(coordinator) => coordinator.retune(parts),
        }
    }

    /// Sets [`Device::tolerance`] on every board.
    pub fn set_tolerance(&mut self, codes: u8) {
        match self {
            Self::One(device) => device.tolerance = codes,
            Self::Many(coordinator) => coordinator.set_tolerance(codes),
        }
    }

    /// Does `work` on each board, and gives the results in order. A board that is offline has none.
    pub fn on_each_board<T: Send + 'static>(
        &mut self,
        work: impl Fn(&mut Device) -> T + Send + Sync + 'static,
    ) -> Vec<Result<T, LinkError>> {
        match self {
            Self::One(device) => vec![Ok(work(device))],
            Self::Many(coordinator) => coordinator.on_each_board(work),
        }
    }

    /// Waits until no frame but the last is on its way, which is always so with several boards.
    pub fn await_room(&mut self) -> Result<(), LinkError> {
        match self {
            Self::One(device) => device.await_room(),
            Self::Many(_) => Ok(()),
        }
    }

    /// Makes the last frame exact, and lets go of the boards. It fails if one of them lacks the last frame.
    pub fn finish(self) -> Result<(), LinkError> {
        match self {
            Self::One(mut device) => device.settle().and_then(|()| device.flush()),
            Self::Many(coordinator) => coordinator.finish(),
        }
    }

    fn screen(&self) -> &dyn Screen {
        match self {
            Self::One(device) => &**device,
            Self::Many(coordinator) => coordinator,
        }
    }

    fn screen_mut(&mut self) -> &mut dyn Screen {
        match self {
            Self::One(device) => &mut **device,
            Self::Many(coordinator) => coordinator,
        }
    }
}

impl Screen for Wall {
    fn now(&self) -> Duration {
        self.screen().now()
    }

    fn show_by(&mut self, frame: &Frame, deadline: Option<Duration>) -> Result<(), LinkError> {
        self.screen_mut().show_by(frame, deadline)
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        self.screen_mut().idle(until)
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.screen_mut().flush()
    }

    fn bytes(&self) -> u64 {
        self.screen().bytes()
    }
}
