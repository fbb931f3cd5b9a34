//! The kind of panel that a layout is usually connected to, and its usual wiring.

use super::shape::{Shape, Sharing};
use chainlight_spec::{display::Display, layout::Pinout};
use std::cmp::Reverse;

/// R0 G0 B0 light a HUB75 panel's upper half, and R1 G1 B1 its lower.
const HUB75_LANES: usize = 6;

/// The scan rows of a P10 module, which is what a HUB12 port drives.
const HUB12_ROWS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Panel {
    Hub75,
    Hub12,
    /// The user's own board, which has no usual wiring.
    Other,
}

impl Panel {
    pub fn on(display: &Display) -> Self {
        match display.board.layout.pinout {
            pinout if pinout.row_bits() == 0 => Self::Other,
            pinout if pinout.lanes() >= HUB75_LANES => Self::Hub75,
            // A port of one lane has an enable of its own.
            pinout if pinout.lanes() == pinout.groups => Self::Hub12,
            _ => Self::Other,
        }
    }

    /// Whether such panels are sold with this wiring.
    pub fn is_usual(self, shape: &Shape) -> bool {
        match self {
            Self::Hub75 => {
                shape.sharing == Sharing::Separate
                    && shape.lanes() == HUB75_LANES
                    && shape.bands() == 1
            }
            Self::Hub12 => !shape.has_colors() && shape.lanes() == 1 && shape.rows == HUB12_ROWS,
            Self::Other => shape.has_colors(),
        }
    }

    /// How far a wiring is from the usual one. Colours matter most, and then the connector's lanes.
    pub fn distance(self, shape: &Shape) -> impl Ord + use<> {
        let lanes = match self {
            Self::Hub75 => shape.lanes().abs_diff(HUB75_LANES),
            Self::Hub12 => shape.lanes(),
            Self::Other => 0,
        };
        let wrong_colors = shape.has_colors() == (self == Self::Hub12);
        (
            !self.is_usual(shape),
            wrong_colors,
            lanes,
            shape.bands(),
            Reverse(shape.lanes()),
        )
    }

    /// Why a layout can drive no such panel of `height` lines.
    pub fn misfit(self, height: usize, pinout: &Pinout) -> String {
        let most_rows = 1 << pinout.row_bits();
        match self {
            Self::Hub75 if height % 2 == 1 => "a HUB75 panel has two halves, so its height must be even".into(),
            Self::Hub75 if height / 2 > most_rows => format!(
                "a HUB75 panel of {height} lines has {} scan rows, and the layout's row pins can address only {most_rows}. \
                 If its rows are selected by a shift register, add --set panel.row_select=shift-ac{}",
                height / 2,
                if pinout.counts_rows() { ", and use layout hub75" } else { "" }
            ),
            Self::Hub12 if !height.is_multiple_of(HUB12_ROWS) => format!("a HUB12 panel has {HUB12_ROWS} scan rows, which must divide its height"),
            Self::Hub75 | Self::Hub12 => "it would not fit in the board's memory".into(),
            Self::Other => "it would not fit in the board's memory, or the layout has too few lanes for three colours. For one colour, add --set panel.colors=single".into(),
        }
    }
}
