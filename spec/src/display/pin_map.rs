//! A display as its data pins see it.

use super::Display;
use crate::map::{Map, Output};
use std::borrow::Cow;

impl Display {
    /// The map that the frame buffer and the protocol have. A data pin with two chains is one lane of
    /// twice the positions, which are those of the two chains in turn.
    pub fn pin_map(&self) -> Cow<'_, Map> {
        if !self.board.layout.pinout.is_shared() {
            return Cow::Borrowed(&self.map);
        }
        let (lanes, positions) = self.pins_and_columns();
        let led = |output: Option<Output>| self.map.leds[self.map.index(output?)];
        Cow::Owned(Map {
            lanes,
            positions,
            leds: self.pin_outputs().into_iter().map(led).collect(),
            ..self.map
        })
    }

    /// The driver output behind each entry of [`Display::pin_map`]; `None` for a lane not in use.
    pub fn pin_outputs(&self) -> Vec<Option<Output>> {
        let (pinout, map) = (self.board.layout.pinout, &self.map);
        let (pins, positions) = self.pins_and_columns();
        let mut outputs = vec![None; map.rows * positions * pins];
        for output in (0..map.leds.len()).map(|index| map.output(index)) {
            let (pin, turn) = pinout.pin_of(output.lane);
            let position = pinout.turns() * output.position + turn;
            outputs[(output.row * positions + position) * pins + pin] = Some(output);
        }
        outputs
    }

    /// The data pins in use, and the columns in each row: the size of [`Display::pin_map`].
    pub fn pins_and_columns(&self) -> (usize, usize) {
        let pinout = self.board.layout.pinout;
        let pins = (0..self.map.lanes).map(|lane| pinout.pin_of(lane).0 + 1);
        (pins.max().unwrap_or(0), pinout.turns() * self.map.positions)
    }
}
