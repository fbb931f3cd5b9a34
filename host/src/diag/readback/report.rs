//! What a test found.

use super::Diagnostic;
use chainlight_spec::{
    display::Display,
    map::{Color, Led, Output},
};
use serde::{Serialize, Serializer};

#[derive(Debug, Default, Clone, PartialEq, Serialize)]
pub struct DiagReport {
    pub test: &'static str,
    /// Those of lanes first, and then those of LEDs from the top left.
    pub faults: Vec<DetectedFault>,
    /// The lanes that have an SDO pin, from lane 0.
    pub lanes: Vec<Lane>,
    /// The lanes that have none.
    pub untested_lanes: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leds_tested: Option<usize>,
    /// What the result cannot show, and what to try next.
    pub notes: Vec<String>,
    /// By the board's clock.
    pub seconds: f64,
}

impl DiagReport {
    pub(super) fn new(test: Diagnostic, display: &Display) -> Self {
        let untested = display.board.layout.pinout.sdo_lanes..display.map.lanes;
        let note = format!(
            "Lanes {} and above have no led_sdo pin, and were not tested.",
            untested.start
        );
        Self {
            test: test.name(),
            notes: Vec::from_iter((!untested.is_empty()).then_some(note)),
            untested_lanes: untested.collect(),
            ..Self::default()
        }
    }

    /// Whether the lane was read back, and has no fault apart from its LEDs'.
    pub fn is_sound(&self, lane: usize) -> bool {
        let spoils = |fault: &DetectedFault| fault.place().is_none() && fault.lane() == lane;
        lane < self.lanes.len() && !self.faults.iter().any(spoils)
    }
}

/// One lane, as measured. What SDO did not show is `None`.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Lane {
    pub lane: usize,
    pub outputs: Option<usize>,
    /// `None` also for a length that is no whole number of chips.
    pub chips: Option<usize>,
    /// The fastest legal clock at which the PRBS came back without errors. Only the chain test measures it.
    pub fastest_mhz: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Level {
    Low,
    High,
}

/// Where an LED is, in the picture and in the wiring. Chip 0 is nearest the FPGA.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct LedPlace {
    pub x: u16,
    pub y: u16,
    #[serde(serialize_with = "letter")]
    pub color: Color,
    pub lane: usize,
    pub row: usize,
    pub chip: usize,
    pub output: usize,
}

fn letter<S: Serializer>(color: &Color, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_char(color.letter())
}

impl LedPlace {
    pub(super) fn new(display: &Display, at: Output, Led { x, y, color }: Led) -> Self {
        let (chip, output) = display
            .driver
            .chip_and_output(at.position, display.map.positions);
        Self {
            x,
            y,
            color,
            lane: at.lane,
            row: at.row,
            chip,
            output,
        }
    }
}

/// Its message says what is wrong, without where.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, thiserror::Error)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum DetectedFault {
    #[error("open")]
    Open(LedPlace),
    #[error("short")]
    Short(LedPlace),
    /// The lane has other than the display file's number of outputs.
    #[error("wrong length: {outputs} outputs, and the display file has {expected}")]
    Length {
        lane: usize,
        outputs: usize,
        expected: usize,
    },
    /// SDO never toggles. A stuck line and a break anywhere before it look alike.
    #[error("SDO stays {level}: a stuck line or a break")]
    StuckOrBreak { lane: usize, level: Level },
    /// SDO toggles, but does not repeat what was sent even at the slowest clock.
    #[error("SDO is garbled: check for a break, crossed lanes, the ground and the level shifter")]
    Garbled { lane: usize },
    /// The lane loses bits at the display's clock.
    #[error(
        "loses bits at {clock_mhz} MHz: shorten the wires, or set timing.clock_mhz = {}",
        // Rounded up, since the key is a ceiling.
        (.fastest_mhz * 100.0 + 1.0).floor() / 100.0
    )]
    Slow {
        lane: usize,
        fastest_mhz: f64,
        clock_mhz: f64,
    },
    /// The lane shifts, but a chip of it gave no error bits.
    #[error("a chip gave no error bits: check its type, and the OE and LE wires")]
    NoDetection { lane: usize },
}

impl DetectedFault {
    /// The LED, for a fault that is not a whole lane's.
    pub fn place(&self) -> Option<&LedPlace> {
        match self {
            Self::Open(place) | Self::Short(place) => Some(place),
            _ => None,
        }
    }

    pub fn lane(&self) -> usize {
        match *self {
            Self::Open(LedPlace { lane, .. })
            | Self::Short(LedPlace { lane, .. })
            | Self::Length { lane, .. }
            | Self::StuckOrBreak { lane, .. }
            | Self::Garbled { lane }
            | Self::Slow { lane, .. }
            | Self::NoDetection { lane } => lane,
        }
    }

    pub(super) fn order(&self) -> impl Ord + use<> {
        let pixel = self.place().map(|led| (led.y, led.x, led.color));
        (pixel, self.lane())
    }
}
