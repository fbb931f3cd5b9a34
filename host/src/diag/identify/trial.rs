//! One choice of driver and row chip, and the means to light any output with it.

use super::shape::{Shape, pixel_for_each_output};
use crate::{config::Draft, frame::Frame};
use anyhow::{Context, Result};
use chainlight_spec::display::Display;

/// An output to light. Its distance is counted from the board, since the lane's length is not known yet.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub lane: usize,
    pub distance: usize,
}

impl Probe {
    /// Every panel has an LED here.
    pub const FIRST: Self = Self {
        lane: 0,
        distance: 0,
    };
}

#[derive(Clone)]
pub struct Trial {
    /// The starting file with these chips.
    pub draft: Draft,
    /// What was set in it for them, as `KEY=VALUE`.
    pub changes: Vec<String>,
    /// The LEDs of a pixel.
    pub colors: usize,
    pub shapes: Vec<Shape>,
    /// A display with a pixel for each output of any of `shapes`: x is the position, and each lane has a
    /// run of lines, one for each row.
    ///
    /// Its lanes are as long as the longest, so that no old bit stays in a panel. It has the most rows
    /// that fit, so that an LED is not lit for longer than it would be in a picture.
    pub outputs: Display,
}

impl Trial {
    /// Fails if the layout can drive no panel of this size with the chips of `draft`.
    pub fn new(draft: Draft, colors: usize) -> Result<Self> {
        let bare = draft.alone().unwired();
        let mut shapes = Shape::all(&bare, &[colors]);
        let mut outputs = outputs(&bare, &shapes)?;
        // A row shift register that is scanned with too few rows lights several at once. Where the memory
        // is too small for both, the longest lanes are the least likely.
        while outputs.signals.row_chip.is_stepped()
            && shapes.iter().any(|shape| shape.rows > outputs.map.rows)
        {
            let longest = shapes.iter().map(|shape| shape.positions).max();
            shapes.retain(|shape| Some(shape.positions) < longest);
            outputs = self::outputs(&bare, &shapes)?;
        }
        Ok(Self {
            draft,
            changes: Vec::new(),
            colors,
            shapes,
            outputs,
        })
    }

    /// This trial without the keys `removed`, and with `settings`. `None` if the layout cannot drive that.
    pub fn changed(&self, removed: &[&str], settings: &[String]) -> Option<Self> {
        let draft = self.draft.without(removed.iter().copied()).with(settings);
        Some(Self {
            changes: [&self.changes, settings].concat(),
            ..Self::new(draft, self.colors).ok()?
        })
    }

    /// As [`Trial::outputs`], with `settings`, and with row pins that count through all their patterns.
    pub fn counting(&self, settings: &[&str]) -> Result<Display> {
        let settings = settings.iter().chain(&["panel.row_select=binary"]);
        let settings: Vec<_> = settings.map(|&setting| setting.into()).collect();
        let bare = self.draft.alone().unwired().with(&settings);
        let (map, pinout) = (&self.outputs.map, self.outputs.board.layout.pinout);
        with_most_rows(&bare, map.width, map.lanes, 1 << pinout.row_bits())
    }
}

fn outputs(bare: &Draft, shapes: &[Shape]) -> Result<Display> {
    let most = |count: fn(&Shape) -> usize| shapes.iter().map(count).max();
    let lanes = most(Shape::lanes).context(
        "the layout cannot drive such a panel; check board.layout, panel.width and panel.height",
    )?;
    let [positions, most_rows] =
        [most(|shape| shape.positions), most(|shape| shape.rows)].map(|count| count.unwrap_or(1));
    with_most_rows(bare, positions, lanes, most_rows)
}

fn with_most_rows(
    bare: &Draft,
    positions: usize,
    lanes: usize,
    most_rows: usize,
) -> Result<Display> {
    let with_rows = |rows| bare.load_with(&pixel_for_each_output(positions, lanes, rows));
    let fitting = (1..=most_rows).rev().find_map(|rows| with_rows(rows).ok());
    Ok(fitting.map_or_else(|| with_rows(most_rows), Ok)?)
}

/// The frame for a display like [`Trial::outputs`] that lights each probe in the row beside it.
pub fn lighting(outputs: &Display, lit: impl IntoIterator<Item = (Probe, usize)>) -> Frame {
    let map = &outputs.map;
    let mut frame = Frame::black(map.width, map.height);
    for (Probe { lane, distance }, row) in lit {
        if let Some(x) = map.width.checked_sub(distance + 1) {
            frame.set(x, lane * map.rows + row, [255; 3]);
        }
    }
    frame
}
