//! Which LED hangs on which driver output.

/// The colour of one LED.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Color {
    Red,
    Green,
    Blue,
    /// The only LED of a pixel on a single-colour display.
    Single,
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
#[derive(Debug, Clone, PartialEq, Eq)]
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
}
