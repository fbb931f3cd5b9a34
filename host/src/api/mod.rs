//! The library's public interface. It must stay stable, so it exposes no internal type.

mod canvas;
mod error;
mod fault;
mod options;

pub use canvas::Canvas;
pub use error::{Error, ErrorKind};
pub use fault::{Fault, Test};
pub use options::Options;

use crate::{
    device::{Device, SETTLE_TIME, Screen},
    frame::Frame,
    virtual_board::White,
    wall::{Session, Simulation},
};
use error::{of_link, of_test};
use std::{fmt, path::Path, time::Duration};

/// A display on one board or several. After it is dropped, the last frame stays on display.
pub struct Display {
    session: Session,
    simulation: Simulation,
    /// With a tolerance: how much of a frame's time the wire has.
    wire_time: Option<Duration>,
    /// A frame that comes later than this follows a pause.
    moving_until: Duration,
}

impl Display {
    /// Opens the display that a file describes, with the default [`Options`].
    pub fn open(display_file: impl AsRef<Path>) -> Result<Self, Error> {
        Options::new().open(display_file)
    }

    /// A black canvas of the display's size.
    pub fn canvas(&self) -> Canvas {
        let map = &self.session.display.map;
        Canvas(Frame::black(map.width, map.height))
    }

    /// Sends what has changed, and returns when the board is displaying it.
    pub fn show(&mut self, canvas: &Canvas) -> Result<(), Error> {
        let (map, Frame { width, height, .. }) = (&self.session.display.map, &canvas.0);
        if (*width, *height) != (map.width, map.height) {
            return Err(ErrorKind::InvalidInput.because(format_args!(
                "the canvas is {width}x{height} and the display {}x{}; draw on the canvas that this display's `canvas()` returns",
                map.width, map.height
            )));
        }
        self.session.take_better_plans();
        let wall = &mut self.session.wall;
        let now = wall.now();
        let time = self.wire_time.filter(|_| now < self.moving_until);
        wall.show_by(&canvas.0, time.map(|time| now + time))
            .and_then(|()| wall.flush())
            .map_err(of_link)?;
        self.moving_until = wall.now() + SETTLE_TIME;
        Ok(())
    }

    /// Lets `time` pass on the board's clock. Unlike a sleep, it keeps the link alive, and brings
    /// the picture back after a reset or a replug.
    pub fn wait(&mut self, time: Duration) -> Result<(), Error> {
        let until = self.session.wall.now().saturating_add(time);
        if self.session.take_better_plans() {
            self.show_settings()?;
        }
        self.session.wall.idle(until).map_err(of_link)
    }

    /// Sets `color.brightness`, from 0 to 1, including for the frame on display. It is quick enough to call
    /// for every frame of a fade.
    pub fn set_brightness(&mut self, share: f64) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&share) {
            return Err(ErrorKind::InvalidInput
                .because(format_args!("the brightness is {share}; use 0 to 1")));
        }
        self.session.set_brightness(share);
        self.show_settings()
    }

    /// Returns when the frame on display has the session's settings.
    fn show_settings(&mut self) -> Result<(), Error> {
        let wall = &mut self.session.wall;
        wall.idle(wall.now())
            .and_then(|()| wall.flush())
            .map_err(of_link)
    }

    /// Runs a test on every board. The picture pauses during the test, and is then restored.
    pub fn diagnose(&mut self, test: Test) -> Result<Vec<Fault>, Error> {
        let reports = test
            .inner()
            .run_on_wall(&mut self.session)
            .map_err(of_test)?
            .into_iter()
            .enumerate();
        Ok(reports
            .flat_map(|(board, report)| {
                report
                    .faults
                    .into_iter()
                    .map(move |found| Fault { board, found })
            })
            .collect::<Vec<_>>())
    }

    /// What the simulated LEDs of a virtual display show, converted back to sRGB. `None` for real boards.
    pub fn light(&mut self) -> Option<Canvas> {
        let boards = self.simulation.0.as_ref()?;
        let periods = self.session.wall.on_each_board(|device| device.period());
        let periods = periods.into_iter().map_while(Result::ok);
        Some(Canvas(boards.photograph(periods, White::Planned)))
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if self.wire_time.is_some() {
            // A board that has gone has no picture to make exact.
            self.session.wall.on_each_board(|device: &mut Device| {
                device.recovery.patience = Duration::ZERO;
                device.settle()
            });
        }
    }
}

impl fmt::Debug for Display {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let map = &self.session.display.map;
        f.debug_struct("Display")
            .field("width", &map.width)
            .field("height", &map.height)
            .finish_non_exhaustive()
    }
}
