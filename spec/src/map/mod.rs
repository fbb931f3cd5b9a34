//! Which LED hangs on which driver output.

mod csv;
#[cfg(test)]
mod tests;

use std::{ops::Range, str::FromStr};

pub use csv::{MAX_BOARDS, MAX_PIXELS};

/// The colour of one LED.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Color {
    Red,
    Green,
    Blue,
    /// The only LED of a pixel on a single-colour display.
    Single,
}

impl Color {
    /// The bytes of an RGB pixel that such an LED stands for.
    pub fn channels(self) -> Range<usize> {
        match self {
            Self::Red => 0..1,
            Self::Green => 1..2,
            Self::Blue => 2..3,
            Self::Single => 0..3,
        }
    }

    /// The colour's name in a CSV map.
    pub fn letter(self) -> char {
        match self {
            Self::Red => 'r',
            Self::Green => 'g',
            Self::Blue => 'b',
            Self::Single => 'w',
        }
    }
}

/// Text that names no [`Color`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("write r, g, b or w")]
pub struct ParseColorError;

/// A colour's letter or name, in any letter case. `w`, `white` and `single` are [`Color::Single`].
impl FromStr for Color {
    type Err = ParseColorError;

    fn from_str(text: &str) -> Result<Self, ParseColorError> {
        match text.to_ascii_lowercase().as_str() {
            "r" | "red" => Ok(Self::Red),
            "g" | "green" => Ok(Self::Green),
            "b" | "blue" => Ok(Self::Blue),
            "w" | "white" | "single" => Ok(Self::Single),
            _ => Err(ParseColorError),
        }
    }
}

/// One LED's place in the picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Led {
    pub x: u16,
    pub y: u16,
    pub color: Color,
}

/// One driver output on one row. Position 0 is clocked first and ends farthest from the FPGA.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Output {
    pub lane: usize,
    pub row: usize,
    pub position: usize,
}

/// The wiring of one board's display.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Map {
    /// The canvas, in pixels.
    pub width: usize,
    pub height: usize,
    /// Lanes in use, from lane 0.
    pub lanes: usize,
    pub rows: usize,
    /// Outputs on each lane: a whole number of chips.
    pub positions: usize,
    /// One entry for each output in wire order (see [`Map::index`]); `None` where no LED hangs.
    pub leds: Vec<Option<Led>>,
}

impl Map {
    /// An output's place in wire order: by row, then position, then lane.
    pub fn index(&self, output: Output) -> usize {
        (output.row * self.positions + output.position) * self.lanes + output.lane
    }

    /// The inverse of [`Map::index`].
    pub fn output(&self, index: usize) -> Output {
        let column = index / self.lanes;
        Output {
            lane: index % self.lanes,
            row: column / self.positions,
            position: column % self.positions,
        }
    }

    /// The outputs of all lanes and rows, with or without LEDs.
    pub(crate) fn outputs(&self) -> usize {
        self.lanes * self.rows * self.positions
    }

    /// The colours of the LEDs at these positions of a lane, by position and then by row.
    pub(crate) fn colors_at(
        &self,
        lane: usize,
        positions: Range<usize>,
    ) -> impl Iterator<Item = Color> {
        let outputs = positions.flat_map(move |position| {
            (0..self.rows).map(move |row| Output {
                lane,
                row,
                position,
            })
        });
        outputs.filter_map(|output| Some(self.leds[self.index(output)]?.color))
    }

    /// Every LED with the output that drives it, in wire order.
    pub fn wired(&self) -> impl Iterator<Item = (Output, Led)> + '_ {
        self.leds
            .iter()
            .enumerate()
            .filter_map(|(index, led)| Some((self.output(index), (*led)?)))
    }
}
