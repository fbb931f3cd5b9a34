//! How a display is opened.

use super::{Display, Error, ErrorKind, error::of_opening};
use crate::{
    config::{
        self, Part,
        display_file::{self, Loaded},
    },
    device::Recovery,
    link::LinkOptions,
    virtual_board::{Engine, Setup},
    wall::{Opener, Session, Target},
};
use chainlight_spec::display::Address;
use std::{path::Path, time::Duration};

/// How to open a display: the library's equivalent of the command's options.
///
/// ```no_run
/// let display = chainlight::Options::new().port("/dev/ttyUSB1").set("color.brightness", 0.5).open("sign.toml")?;
/// # Ok::<(), chainlight::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Options {
    overrides: Vec<String>,
    addresses: Vec<Address>,
    simulated: bool,
    preview: bool,
    patience: Option<Duration>,
    tolerance: u8,
    frame_rate: Option<f64>,
}

impl Options {
    /// The defaults, which open the boards that the display file names, or else the one that is plugged in.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides a key of the display file.
    pub fn set(mut self, key: &str, value: impl std::fmt::Display) -> Self {
        self.overrides.push(format!("{key}={value}"));
        self
    }

    /// Names the board by its serial port. For a wall, call it once for each board.
    pub fn port(mut self, path: impl Into<String>) -> Self {
        self.addresses.push(Address::Port(path.into()));
        self
    }

    /// Names the board by its USB serial number. For a wall, call it once for each board.
    pub fn serial(mut self, number: impl Into<String>) -> Self {
        self.addresses.push(Address::Serial(number.into()));
        self
    }

    /// Uses virtual boards instead of real ones. That needs the `sim` feature.
    pub fn simulated(mut self, simulated: bool) -> Self {
        self.simulated = simulated;
        self
    }

    /// Uses virtual boards that run in real time and check no timing, as `--sim=preview` does, whatever
    /// [`Options::simulated`] says. That needs the `sim` feature, and no other tool.
    pub fn preview(mut self, preview: bool) -> Self {
        self.preview = preview;
        self
    }

    /// How long a call waits for a board that has stopped responding. The default is 10 s.
    pub fn patience(mut self, time: Duration) -> Self {
        self.patience = Some(time);
        self
    }

    /// The most that an 8-bit code may be off while the link is too slow for the [frame
    /// rate](Options::frame_rate). The default is 0, which is always exact.
    ///
    /// Black stays black. The first frame after a pause is exact, and so is a picture that has stopped
    /// moving, once [`Display::wait`] has had 0.1 s or the display is dropped.
    pub fn tolerance(mut self, codes: u8) -> Self {
        self.tolerance = codes;
        self
    }

    /// The frames a second that the [tolerance](Options::tolerance) is used to reach. The default is 60.
    /// It does not slow down [`Display::show`].
    pub fn frame_rate(mut self, frames_a_second: f64) -> Self {
        self.frame_rate = Some(frames_a_second);
        self
    }

    /// Reads the display file, connects and loads the boards. The display is blanked until the first frame.
    pub fn open(&self, display_file: impl AsRef<Path>) -> Result<Display, Error> {
        let rate = self.frame_rate.unwrap_or(60.0);
        if !(0.001..=100_000.0).contains(&rate) {
            return Err(ErrorKind::InvalidInput.because(format_args!(
                "the frame rate is {rate}; use 0.001 to 100000"
            )));
        }
        let typed = |_: &str| Some("Options::set".into());
        let Loaded { display, warnings } =
            display_file::load(display_file.as_ref(), &self.overrides)
                .map_err(|error| ErrorKind::DisplayFile.because(error.citing(typed)))?;
        warnings
            .iter()
            .for_each(|warning| tracing::warn!("{warning}"));
        let parts = Part::all(&display).map_err(|error| ErrorKind::DisplayFile.because(error))?;
        let target = if self.simulated || self.preview {
            Target::Virtual(Setup {
                engine: self.preview.then_some(Engine::Preview),
                ..Setup::default()
            })
        } else {
            Target::Ports(config::addresses(self.addresses.clone(), &display))
        };
        let opener = Opener {
            target,
            link: LinkOptions::default(),
        };
        let recovery = Recovery {
            patience: self.patience.unwrap_or(Duration::from_secs(10)),
            ..Recovery::default()
        };
        let (mut wall, simulation) = opener.wall(&parts, recovery).map_err(of_opening)?;
        simulation.go_live();
        wall.set_tolerance(self.tolerance);
        let confirmations = wall.on_each_board(|device| device.confirmation_time());
        let confirmation = confirmations
            .into_iter()
            .flatten()
            .max()
            .unwrap_or_default();
        Ok(Display {
            session: Session::new(wall, display, parts),
            simulation,
            wire_time: (self.tolerance > 0)
                .then(|| Duration::from_secs_f64(1.0 / rate).saturating_sub(confirmation)),
            moving_until: Duration::ZERO,
        })
    }
}
