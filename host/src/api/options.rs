//! How a display is opened.

use super::{Display, Error, ErrorKind, error::of_opening};
use crate::{
    config::{
        self, Part,
        display_file::{self, Loaded},
    },
    device::Recovery,
    link::LinkOptions,
    virtual_board::Setup,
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
    patience: Option<Duration>,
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

    /// How long a call waits for a board that has stopped responding. The default is 10 s.
    pub fn patience(mut self, time: Duration) -> Self {
        self.patience = Some(time);
        self
    }

    /// Reads the display file, connects and loads the boards. The display is blanked until the first frame.
    pub fn open(&self, display_file: impl AsRef<Path>) -> Result<Display, Error> {
        let typed = |_: &str| Some("Options::set".into());
        let Loaded { display, warnings } =
            display_file::load(display_file.as_ref(), &self.overrides)
                .map_err(|error| ErrorKind::DisplayFile.because(error.citing(typed)))?;
        warnings
            .iter()
            .for_each(|warning| tracing::warn!("{warning}"));
        let parts = Part::all(&display).map_err(|error| ErrorKind::DisplayFile.because(error))?;
        let target = if self.simulated {
            Target::Virtual(Setup::default())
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
        let (wall, simulation) = opener.wall(&parts, recovery).map_err(of_opening)?;
        Ok(Display {
            session: Session::new(wall, display, parts),
            simulation,
        })
    }
}
