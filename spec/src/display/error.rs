//! What can be wrong with a display file.

use std::fmt;

use super::{MAX_POSITIONS, MAX_SIDE, VERSION};
use crate::{
    gain::GainError,
    layout::LayoutError,
    map::MAX_PIXELS,
    spelling::{shortened, suggestion, without_middle},
    table::TableError,
};

/// Above any problem's own words. What is longer quotes a long value, between its cause and its fix.
const MAX_PROBLEM_CHARS: usize = 500;

const KEY_LIST: &str = "docs/display-file.md lists every section and key";

/// A fault in a display file or in an override: where it is, and how to put it right.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub struct DisplayError {
    pub place: GivenAt,
    /// The key with its section, such as `timing.planes`. Empty where the text shows none.
    pub key: String,
    pub problem: Box<Problem>,
}

impl DisplayError {
    pub(super) fn new(place: GivenAt, key: &str, problem: Problem) -> Self {
        Self {
            place,
            key: shortened(key),
            problem: Box::new(problem),
        }
    }
}

impl fmt::Display for DisplayError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.place {
            GivenAt::Line(line) => write!(f, "line {line}: ")?,
            GivenAt::Override(argument) => write!(f, "--set {}: ", shortened(argument))?,
            GivenAt::Absent => {}
        }
        if !self.key.is_empty() {
            write!(f, "{}: ", self.key)?;
        }
        f.write_str(&without_middle(
            &self.problem.to_string(),
            MAX_PROBLEM_CHARS,
        ))
    }
}

/// Where a value was given.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum GivenAt {
    /// A line of the file, from 1.
    Line(usize),
    /// A `KEY=VALUE` argument.
    Override(String),
    /// Neither the key nor its section is in the file.
    Absent,
}

/// The cause of a [`DisplayError`], with its fix. A `nearest` is empty where no known name is near.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Problem {
    #[error(
        "not valid TOML ({0}); write each `[section]` and `key = value` once, with text values in \
         quotes"
    )]
    Syntax(String),
    #[error("write KEY=VALUE, such as `timing.planes=10`")]
    OverrideSyntax,
    #[error(
        "this chainlight reads version {VERSION}, and the file is version {0}; upgrade chainlight"
    )]
    NewerVersion(usize),
    #[error("unknown section; {}", match *nearest {
        "" => KEY_LIST.into(),
        name => format!("did you mean `[{name}]`?"),
    })]
    UnknownSection { nearest: &'static str },
    #[error("unknown key; {}", suggestion(nearest).unwrap_or(KEY_LIST.into()))]
    UnknownKey { nearest: &'static str },
    #[error("this is a section; write `[{0}]` on a line of its own, with its keys below")]
    NotASection(String),
    #[error("missing; add {fix}")]
    Missing { fix: String },
    #[error("{found} is not allowed; write {wanted}")]
    BadValue { found: String, wanted: String },
    #[error("unknown value `{word}`; {} choices are {choices}",
        suggestion(nearest).map_or("the".into(), |question| question + " The")
    )]
    UnknownWord {
        word: String,
        nearest: &'static str,
        choices: String,
    },
    /// Chips whose markings are alike can differ in everything, so none is suggested.
    #[error(
        "unknown marking `{marking}`; `chainlight identify` finds what drives a panel from what you see \
         on it. The choices are {choices}"
    )]
    UnknownMarking { marking: String, choices: String },
    #[error("the {chip} has no rated timing at {vdd} V; use {supplies}")]
    Supply {
        chip: &'static str,
        vdd: f64,
        supplies: String,
    },
    #[error("the {chip} has one unit, so there are none to chain; write \"lanes\" or leave it out")]
    OneUnit { chip: &'static str },
    #[error(transparent)]
    Gain(GainError),
    #[error(
        "cannot read `{path}` ({reason}); give the path of a text file, relative to the display \
         file's folder"
    )]
    Unreadable { path: String, reason: String },
    #[error("in `{path}`, {error}")]
    Layout { path: String, error: LayoutError },
    #[error("in `{path}`, {error}")]
    Map { path: String, error: TableError },
    #[error(
        "a map file and the panel's geometry are both given; keep either `panel.map`, or \
         `panel.width` with the rest of the geometry"
    )]
    MapAndGeometry,
    #[error("{rows} scan rows do not divide a height of {height}; use a divisor of {height}")]
    UnevenRows { rows: usize, height: usize },
    #[error(
        "this panel's pixel rows and colours cannot be divided equally among {lanes} data lanes; \
         use {choices}"
    )]
    UnevenLanes { lanes: usize, choices: String },
    #[error(
        "`panel.wiring` already sets the block length and the band order; keep either \
         `panel.wiring`, or `panel.block` and `panel.bands`"
    )]
    TwoWirings,
    #[error(
        "the wiring `{preset}` needs a width that is a multiple of {unit}, and {width} is not; \
         check `panel.width`, or give `panel.block` and `panel.bands`"
    )]
    PresetWidth {
        preset: &'static str,
        unit: usize,
        width: usize,
    },
    #[error(
        "the wiring has {given} bands, but with this height, `panel.scan_rows` and `panel.lanes` \
         each data lane drives {lit} at once; check those keys, or use a wiring whose band count \
         is {lit}"
    )]
    BandCount { given: usize, lit: usize },
    #[error(
        "the panel needs {lanes} lanes and layout `{layout}` has {most}; \
         check `panel.lanes` and `panel.scan_rows`, or use a layout with more lanes"
    )]
    TooManyLanes {
        lanes: usize,
        layout: String,
        most: usize,
    },
    #[error(
        "{rows} scan rows need at least {pins} `led_row` pins and layout `{layout}` has {has}; \
         check `panel.scan_rows` and `panel.row_select`, or use a layout with more"
    )]
    TooManyRows {
        rows: usize,
        layout: String,
        has: usize,
        pins: usize,
    },
    #[error(
        "the {chip}'s mode switch needs zeros in its output latches, which active-low data would \
         light; check `driver.chip`, or set `panel.data` to \"active-high\""
    )]
    InvertedModes { chip: &'static str },
    #[error(
        "the list has {given} values for {count} {things}; give one value for all, or one for \
         each"
    )]
    ListLength {
        given: usize,
        count: usize,
        things: &'static str,
    },
    #[error(
        "modules that are not square cannot mix landscape and portrait rotations; use only 0 and \
         180, or only 90 and 270"
    )]
    MixedTurns,
    #[error(
        "every chain needs as many colours as `panel.colors` has; write as many letters, with `-` \
         for a colour that a chain lacks"
    )]
    MixedColors,
    #[error(
        "the canvas would be {width}x{height}, and the limit is {MAX_SIDE} pixels a side and \
         {MAX_PIXELS} in all; make the display smaller"
    )]
    CanvasTooLarge { width: usize, height: usize },
    #[error(
        "the panel has one scan row, but layout `{layout}` is for multiplexed panels and blanks a \
         row that stays lit; set `panel.scan_rows`, or for a static display use a layout without \
         `led_row`"
    )]
    StaticOnRowPins { layout: String },
    #[error(
        "each data lane would have {positions} driver outputs, and the limit is {MAX_POSITIONS}; \
         use more lanes or a smaller panel"
    )]
    LaneTooLong { positions: usize },
    #[error(
        "{rows} scan rows x {positions} outputs per lane x {planes} bit planes is more than the \
         frame buffer's {cells} cells; {}",
        match most_planes {
            0 => "not even one plane fits, so use more lanes or a smaller panel".to_owned(),
            most => format!("set `timing.planes` to {most} or fewer"),
        }
    )]
    OutOfMemory {
        rows: usize,
        positions: usize,
        planes: usize,
        cells: usize,
        most_planes: usize,
    },
}

/// `a, b or c`.
pub(super) fn either<T: ToString>(choices: impl IntoIterator<Item = T>) -> String {
    let choices: Vec<_> = choices
        .into_iter()
        .map(|choice| choice.to_string())
        .collect();
    match choices.as_slice() {
        [rest @ .., last] if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => choices.concat(),
    }
}
