//! A display, as its file describes it.

mod current;
mod driver;
mod error;
mod grid;
mod keys;
mod kinds;
mod map_file;
mod panel;
mod pin_map;
mod route;
mod row_chip;
mod sections;
mod settings;
mod wall;
pub mod wiring;

pub use driver::{Driver, Units};
pub use error::{DisplayError, GivenAt, Problem};
pub use row_chip::RowChip;
pub use wall::{Address, Wall};

use crate::{
    camera::Shutter,
    color::Curve,
    correction::Correction,
    gain::Gains,
    layout::Layout,
    map::{Color, Led, Map},
    protocol::Identity,
};
use settings::Settings;

/// The newest display file version that this release reads.
pub const VERSION: usize = 1;

/// The most driver outputs on one lane.
pub const MAX_POSITIONS: usize = 4096;

/// The bit depth of a file that gives none, where the frame buffer holds it.
pub const USUAL_PLANES: usize = 12;

/// The longest side of a canvas, since a map's coordinates have 16 bits.
const MAX_SIDE: usize = 1 << u16::BITS;

/// Reads a file that a display file names into UTF-8, or says why it cannot.
pub type Files<'a> = dyn Fn(&str) -> Result<Vec<u8>, String> + 'a;

/// The text of a file that a display file names.
fn read_text(files: &Files, path: &str) -> Result<String, Problem> {
    let text = files(path).and_then(|bytes| String::from_utf8(bytes).or(Err("not UTF-8".into())));
    let path = path.to_owned();
    text.map_err(|reason| Problem::Unreadable { path, reason })
}

/// A checked display file.
#[derive(Debug, Clone, PartialEq)]
pub struct Display {
    pub board: Board,
    pub driver: Driver,
    pub signals: Signals,
    pub timing: Timing,
    pub color: ColorSettings,
    pub power: Power,
    /// The first board's LEDs, on the whole canvas.
    pub map: Map,
    /// `None` where the file gives no gain.
    pub gains: Option<Gains>,
    pub wall: Wall,
}

impl Display {
    /// Checks a display file. Each of `overrides` is a `KEY=VALUE` that replaces the file's value.
    pub fn parse(text: &str, overrides: &[String], files: &Files) -> Result<Self, DisplayError> {
        Self::parse_with_warnings(text, overrides, files).map(|(display, _)| display)
    }

    /// As [`Display::parse`], with a sentence on each value that is valid but may not mean what its
    /// writer thinks.
    pub fn parse_with_warnings(
        text: &str,
        overrides: &[String],
        files: &Files,
    ) -> Result<(Self, Vec<String>), DisplayError> {
        let settings = Settings::parse(text, overrides)?;
        let board = sections::board(&settings, files)?;
        let driver = Driver::read(&settings)?;
        let signals = sections::signals(&settings, &board.layout, &driver)?;
        let row_chip = signals.row_chip;
        let check_fit = |size @ (_, rows, _): (usize, usize, usize)| {
            row_chip.check_rows(&settings, &board.layout, rows)?;
            panel::check_fit(&settings, size, &board.layout)
        };
        let maps = if let Some(maps) = map_file::read(&settings, &driver, files)? {
            for map in &maps {
                check_fit((map.lanes, map.rows, map.positions))?;
            }
            maps
        } else {
            vec![grid::map(&settings, &driver, &board.layout, check_fit)?]
        };
        let room = |map: &Map| board.layout.pinout.most_planes(map.rows, map.positions);
        let most_planes = maps.iter().map(room).min().unwrap_or(1);
        let ((map, gains), wall) = Wall::read(&settings, &driver, maps)?;
        let timing = sections::timing(
            &settings,
            &driver,
            (map.rows > 1).then_some(row_chip),
            most_planes,
        )?;
        let color = sections::color(&settings)?;
        let power = sections::power(&settings, &driver)?;
        let display = Self {
            gains,
            wall,
            board,
            driver,
            signals,
            timing,
            color,
            power,
            map,
        };
        let mut warnings = wiring::warnings(&settings, &display);
        if display.depends_on_current() {
            warnings.extend(display.driver.assumption());
        }
        Ok((display, warnings))
    }

    /// The clock period that a chain needs for its slowest SDO to reach the next chip. `None` if each lane
    /// has one chip.
    pub fn cascade_ns(&self) -> Option<f64> {
        let chip = &self.driver.chip;
        (self.map.positions > chip.outputs).then_some(chip.sdo_delay + chip.sdi_setup)
    }

    /// What the FPGA's row pins go to: the panel's row chip, or an adapter's counter.
    pub(crate) fn first_row_chip(&self) -> RowChip {
        match self.board.layout.pinout.counts_rows() {
            true => RowChip::Counter,
            false => self.signals.row_chip,
        }
    }

    /// The display file behind [`Display::demo`], for callers that have overrides to apply.
    pub const DEMO: &str = include_str!("demo.toml");

    /// A 32x16 static RGB display on `parallel16`.
    pub fn demo() -> Self {
        Self::parse(Self::DEMO, &[], &|name| {
            Err(format!("{name} is not built in"))
        })
        .expect("the built-in display file is valid")
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Board {
    pub layout: Layout,
    /// The core clock, twice the fastest shift clock: 49.5 MHz, or 48 MHz on request.
    pub core_hz: u32,
    /// How long the board shows its last frame once the host has gone. `None` is for ever.
    pub timeout: Option<std::time::Duration>,
    /// A resistor holds each OE off while the FPGA is unconfigured.
    pub has_oe_resistor: bool,
}

impl Board {
    /// That of the bitstream which it needs.
    pub fn identity(&self) -> Identity {
        Identity::new(self.layout.id, self.core_hz)
    }

    /// Why the LEDs are lit while the FPGA is unconfigured, and the remedy, if they are.
    pub fn unsafe_enables(&self) -> Option<String> {
        let cause = self
            .layout
            .unheld_enables()
            .filter(|_| !self.has_oe_resistor)?;
        Some(format!("{cause}. Then set `board.oe_resistor = true`"))
    }
}

/// What the levels on a panel's row and data pins mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signals {
    pub row_chip: RowChip,
    /// A zero on a lane lights its LED.
    pub data_active_low: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Timing {
    /// A ceiling on the shift clock.
    pub clock_mhz: Option<f64>,
    /// Bits of depth, 1 to 16.
    pub planes: usize,
    /// The least refresh wanted.
    pub refresh_hz: Option<f64>,
    /// How long the outputs stay off after a row address changes.
    pub row_blank_ns: f64,
    /// How long a row shift register's clock is high, and how long it is low.
    pub row_step_ns: f64,
    /// How long OE is off before a row address changes: never less than the chip needs.
    pub row_gap_ns: f64,
    /// The least light output that the planner may leave, before dimming.
    pub light: Option<f64>,
    /// The exposure that the pins must repeat in.
    pub shutter: Option<Shutter>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ColorSettings {
    /// A share of full light, 0 to 1.
    pub brightness: f64,
    pub curve: Curve,
    /// The shares of light for red, green and blue.
    pub balance: [f64; 3],
    /// Whoever loads the display reads this file into `correction`, since it may be a picture.
    pub correction_file: Option<String>,
    pub correction: Option<Correction>,
}

impl ColorSettings {
    pub fn balance_of(&self, led: Led) -> f64 {
        match led.color {
            Color::Red => self.balance[0],
            Color::Green => self.balance[1],
            Color::Blue => self.balance[2],
            Color::Single => 1.0,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Power {
    pub stagger: Stagger,
    /// The most that the LEDs may draw on average.
    pub limit_amps: Option<f64>,
    /// The air round the drivers.
    pub ambient_c: f64,
    /// The LED supply, after any dropping resistor or diode.
    pub led_volts: f64,
    /// The forward voltages of red, green, blue and single-colour LEDs.
    vf: [f64; 4],
}

impl Power {
    pub fn forward_volts(&self, color: Color) -> f64 {
        self.vf[color as usize]
    }
}

/// How the OE groups share a slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stagger {
    /// All groups switch together.
    Off,
    /// Each group switches one tick after the one before.
    Edges,
    /// As `Edges`, and the groups of a dimmed display take turns.
    Spread,
}
