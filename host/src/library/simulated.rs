//! The virtual boards behind a display.

use super::{Error, ErrorKind};
use crate::{
    frame::Frame,
    link::{VirtualWire, Wire},
    wall::Part,
};
use chainlight_sim::{board::Board, engine::EngineKind};
use std::time::Duration;

pub struct Boards(Vec<(VirtualWire, Part)>);

impl Boards {
    pub fn start(parts: &[Part]) -> Result<Self, Error> {
        let start = |part: &Part| {
            Board::new(EngineKind::fastest(), &part.display)
                .map(|board| (VirtualWire::new(board), part.clone()))
        };
        let boards: Result<_, _> = parts.iter().map(start).collect();
        boards
            .map(Self)
            .map_err(|error| ErrorKind::Unsupported.because(error))
    }

    pub fn wires(&self) -> Vec<Box<dyn Wire>> {
        Vec::from_iter(
            self.0
                .iter()
                .map(|(wire, _)| Box::new(wire.clone()) as Box<dyn Wire>),
        )
    }

    /// Paints one period of each board's light, where white is that of the display as it was opened.
    pub fn photograph(&self, periods: impl Iterator<Item = Duration>, frame: &mut Frame) {
        for ((wire, part), period) in self.0.iter().zip(periods) {
            let mut board = wire.board();
            board.finish_exposure();
            board
                .expose(period)
                .paint(&part.display.map, part.plan.white, &mut frame.rgb);
        }
    }
}
