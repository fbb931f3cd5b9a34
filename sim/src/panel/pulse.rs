//! A pulse of light, and the outputs that it reaches.

use std::ops::Range;

use chainlight_spec::display::Display;
use chainlight_spec::layout::PinSharing;

/// The lanes that one word of the model holds.
pub(super) const WORD_LANES: usize = u32::BITS as usize;

/// A word whose lowest `count` bits are set.
pub(super) fn ones(count: usize) -> u32 {
    !u32::MAX.unbounded_shl(count as u32)
}

/// A stretch of board time in ps. It is empty unless `start < end`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u64,
    pub end: u64,
}

impl Span {
    pub fn width(self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    /// The part between `start` and `end`.
    pub fn within(self, start: u64, end: u64) -> Span {
        Span {
            start: self.start.max(start),
            end: self.end.min(end),
        }
    }
}

/// The light that one OE pulse gives to one row, after the chip's delays.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pulse {
    pub group: u8,
    pub row: u8,
    /// When the even and the odd outputs shine, if their latches hold a one. See [`parity`].
    pub spans: [Span; 2],
}

impl Pulse {
    /// The part between `start` and `end`, if any light falls there.
    pub fn within(self, start: u64, end: u64) -> Option<Pulse> {
        let spans = self.spans.map(|span| span.within(start, end));
        (spans.iter().any(|span| span.width() > 0)).then_some(Pulse { spans, ..self })
    }
}

/// 0 where a position drives an even output of its chip, 1 for an odd one. The first bit ends at
/// the highest output, and every chip has an even number of them.
pub fn parity(position: usize) -> usize {
    !position & 1
}

/// The size of a display, and which lanes each OE pin lights and each clock shifts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub lanes: usize,
    pub rows: usize,
    pub positions: usize,
    pub groups: usize,
    lanes_per_group: usize,
    /// The lanes from this one up are on `led_clk_b`.
    first_on_clk_b: usize,
}

impl Shape {
    pub(super) fn of(display: &Display) -> Self {
        let pinout = display.board.layout.pinout;
        let groups = pinout.groups;
        Self {
            lanes: display.map.lanes,
            rows: display.map.rows,
            positions: display.map.positions,
            groups,
            lanes_per_group: (pinout.lanes() / groups).max(1),
            first_on_clk_b: match pinout.sharing {
                PinSharing::SecondClock => pinout.data_pins,
                _ => WORD_LANES,
            },
        }
    }

    pub fn group_of(&self, lane: usize) -> usize {
        (lane / self.lanes_per_group).min(self.groups - 1)
    }

    /// A bit for each lane in use that `group` lights.
    pub(super) fn lanes_of(&self, group: usize) -> u32 {
        let lanes = (0..self.lanes).filter(|&lane| self.group_of(lane) == group);
        lanes.fold(0, |mask, lane| mask | 1 << lane)
    }

    /// The clocks that have a lane in use.
    #[inline]
    pub(super) fn clocks(&self) -> Range<usize> {
        0..1 + usize::from(self.lanes > self.first_on_clk_b)
    }

    /// A bit for each lane in use that `clock` shifts.
    pub(super) fn lanes_on(&self, clock: usize) -> u32 {
        let on_first = ones(self.first_on_clk_b);
        self.all_lanes() & if clock == 0 { on_first } else { !on_first }
    }

    /// A bit for each lane in use.
    pub(super) fn all_lanes(&self) -> u32 {
        ones(self.lanes)
    }
}
