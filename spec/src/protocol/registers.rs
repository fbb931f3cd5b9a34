//! The board's write address space: 16-bit words, settings first and tables after them.

/// Slots in one bank of the slot table.
pub const MAX_SLOTS: usize = 512;

/// The longest colour pattern along a lane, in positions.
pub const MAX_PHASES: usize = 128;

/// The words of [`Table::Pattern`].
pub const MAX_PATTERN_WORDS: usize = 256;

/// The largest count that a [`countdown`] word holds.
pub const MAX_TICKS: u32 = 32769;

/// The longest half of a probe's step.
pub const MAX_PROBE_TICKS: u32 = 513;

/// The highest address bit that the board decodes. It tells a table from the flash player's registers.
pub const WINDOW_BIT: usize = 13;

/// Encodes a count of 1 to [`MAX_TICKS`] for the gateware's counters.
///
/// They stop at -1, so that "done" is one flip-flop and not a comparison.
pub fn countdown(count: u32) -> u16 {
    debug_assert!(
        (1..=MAX_TICKS).contains(&count),
        "{count} does not fit a counter"
    );
    count.wrapping_sub(2) as u16
}

/// A setting. All but `Timeout` and the probe's may change only while the display is stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Register {
    /// Countdown: CLK low.
    ClockLow,
    /// Countdown: CLK high.
    ClockHigh,
    /// Countdown: from LE falling to the first rising CLK.
    Lead,
    /// Countdown: from the last falling CLK to LE rising.
    Tail,
    /// Countdown: LE high.
    Latch,
    /// Countdown: from LE falling to the light.
    Settle,
    /// Countdown: how long a row's first pin pattern stays.
    RowStep,
    /// Countdown: from a row's final pin pattern to the light.
    RowBlank,
    /// Countdown: the clocks of a shift before LE rises, which are usually all the positions of a lane.
    Positions,
    /// Cells for each position, 1 to 16.
    Planes,
    /// Cells for each row.
    RowCells,
    LastRow,
    LastLane,
    /// The colour pattern's length in positions, less one.
    LastPhase,
    /// A mask of the groups in use, from group 0.
    Groups,
    /// 1 delays each group's OE one tick more than the group before.
    Stagger,
    /// Stops the display after this long with no good packet. 0 is never.
    Timeout,
    /// 1 says that all settings and tables are loaded. Until then `Show` does nothing.
    Configured,
    /// Countdown: the first half of a probe's step, up to [`MAX_PROBE_TICKS`].
    ProbeLow,
    /// Countdown: its second half.
    ProbeHigh,
    /// The row pins during a probe.
    ProbeRow,
    /// The clocks that follow those of `Positions` while LE is high, 0 to 15.
    LatchClocks,
    /// The shift register behind the row pins; see [`row_register`](super::fields::row_register).
    RowRegister,
    /// What replaces a probe's PRBS; see [`probe_pattern`](super::fields::probe_pattern).
    ProbePattern,
}

impl Register {
    /// The settings that a write to another one clears, so that each is zero for a host that has no
    /// use for it, whichever host came before.
    pub const DEPENDENT: [Self; 3] = [Self::LatchClocks, Self::RowRegister, Self::ProbePattern];

    /// The setting that clears one of [`Register::DEPENDENT`], and so must be written before it.
    pub const fn cleared_by(self) -> Option<Self> {
        match self {
            Self::LatchClocks => Some(Self::Latch),
            Self::RowRegister => Some(Self::RowStep),
            Self::ProbePattern => Some(Self::ProbeLow),
            _ => None,
        }
    }
}

/// A table, by its first address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Table {
    /// A word of SDI levels for each step of a probe.
    Pattern = 0x0100,
    /// For each row: its first pin pattern in the low byte, and its final one in the high byte.
    Rows = 0x0400,
    /// Three tables of 256 plane masks: red, green and blue. Unused outputs get red's entry 0.
    Colors = 0x0800,
    /// Two banks of countdowns: OE asserted, in each turn of a slot.
    SlotLit = 0x0C00,
    /// Two banks of countdowns: dark after each turn.
    SlotGap = 0x1000,
    /// Two banks of control words.
    SlotControl = 0x1400,
    /// The colour table of each output, at `16 * phase + lane`.
    ///
    /// The tables ignore [`WINDOW_BIT`], so it is also at `0x1800`. There it ends at the flash player's
    /// registers, except while a host has the display.
    Selects = 0x3800,
}
