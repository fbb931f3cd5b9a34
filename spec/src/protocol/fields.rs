//! The bit fields of the protocol's words. The host packs them and the gateware slices them, both
//! from these definitions.

/// A run of bits in a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Field {
    /// The index of its lowest bit.
    pub offset: usize,
    pub width: usize,
}

impl Field {
    const fn first(width: usize) -> Self {
        Self { offset: 0, width }
    }

    /// The field of `width` bits just above this one.
    const fn next(self, width: usize) -> Self {
        Self {
            offset: self.end(),
            width,
        }
    }

    /// The width of a word that ends with this field.
    pub const fn end(self) -> usize {
        self.offset + self.width
    }

    /// A word with ones in this field only.
    pub const fn mask(self) -> usize {
        ((1 << self.width) - 1) << self.offset
    }

    /// A word with `value` in this field.
    pub fn pack(self, value: impl Into<u16>) -> u16 {
        value.into() << self.offset
    }

    /// The value of this field in `word`.
    pub fn of(self, word: u16) -> u16 {
        (word & self.mask() as u16) >> self.offset
    }

    /// Whether any bit of this field is set in `word`.
    pub fn is_set(self, word: impl Into<u16>) -> bool {
        self.of(word.into()) != 0
    }
}

/// A slot's control word, in [`Table::SlotControl`](super::Table::SlotControl).
pub mod control {
    use super::Field;

    /// The bit plane to show.
    pub const PLANE: Field = Field::first(4);
    /// The mask of the OE groups that are lit in the first turn.
    pub const GROUPS: Field = PLANE.next(4);
    /// The number of turns, less one.
    pub const TURNS: Field = GROUPS.next(2);
    /// The next slot's shift waits until this slot's light has ended.
    pub const QUIET: Field = TURNS.next(1);
    /// This is the last slot of its scan.
    pub const ENDS_SCAN: Field = QUIET.next(1);
    /// This is the last slot of the table, until another of its bank is written with this bit.
    pub const ENDS_TABLE: Field = ENDS_SCAN.next(1);
}

/// The argument of a `Show` command. [`Show`](super::Show) says what each flag means.
pub mod show_flags {
    use super::Field;

    pub const FLIP: Field = Field::first(1);
    pub const BANK: Field = FLIP.next(1);
    pub const RESTART: Field = BANK.next(1);
}

/// The argument of a `Probe` command. [`Probe`](super::Probe) says what each flag means.
pub mod probe_flags {
    use super::Field;

    pub const CLOCK: Field = Field::first(1);
    pub const LE: Field = CLOCK.next(1);
    pub const LIT: Field = LE.next(1);
    pub const BIAS: Field = LIT.next(1);
    pub const PRBS: Field = BIAS.next(1);
    pub const CAPTURE: Field = PRBS.next(1);
    pub const IN_PLACE: Field = CAPTURE.next(1);

    /// The lanes that carry the PRBS. The odd lanes carry its complement, which is the
    /// worst case for crosstalk.
    pub const EVEN_LANES: u16 = 0x5555;
}

/// The setting [`RowRegister`](super::Register::RowRegister). Pin A is the register's clock.
pub mod row_register {
    use super::Field;

    /// The clocks that the gateware gives for each row, up to 8. They shift the low byte of the
    /// row's entry, bit 7 first, while the pin of B and C that is not the data is high. With 0,
    /// the entry's two patterns make the clock.
    pub const CLOCKS: Field = Field::first(4);
    /// The rows are behind a shift register, which the row guard must follow.
    pub const ENABLED: Field = CLOCKS.next(1);
    /// The data is on pin C, and not on B.
    pub const DATA_ON_C: Field = ENABLED.next(1);
    /// A zero selects a row.
    pub const ACTIVE_LOW: Field = DATA_ON_C.next(1);
    /// The register's outputs are one clock late.
    pub const LAGS: Field = ACTIVE_LOW.next(1);
    /// Pins D and E choose one of several such registers.
    pub const BANKED: Field = LAGS.next(1);
    /// The number of its stages that have rows, less one.
    pub const LAST_STAGE: Field = BANKED.next(6);
}

/// The setting [`ProbePattern`](super::Register::ProbePattern).
pub mod probe_pattern {
    use super::Field;

    /// The number of words in the pattern, less one.
    pub const LAST_WORD: Field = Field::first(8);
    /// The pattern takes the place of the PRBS.
    pub const ENABLED: Field = LAST_WORD.next(1);
}

/// The third byte of a `Compressed` command's data. [`Coding`](super::compression::Coding) says what
/// each field means.
pub mod coding {
    use super::Field;

    pub const TOLERANCE: Field = Field::first(5);
    /// A bit for each of the colour tables 0 to 2.
    pub const FOLLOWS: Field = TOLERANCE.next(3);
}

/// The status word that holds flags. [`Status`](super::Status) says what each means.
pub mod status_flags {
    use super::Field;

    pub const CONFIGURED: Field = Field::first(1);
    pub const RUNNING: Field = CONFIGURED.next(1);
    pub const BANK: Field = RUNNING.next(1);
}

/// The flash player's register [`NEXT_HIGH`](super::player::NEXT_HIGH).
pub mod next_high {
    use super::Field;

    /// Bits 16 to 23 of the next packet's address.
    pub const ADDRESS: Field = Field::first(8);
    /// That packet is not read until the timer has run out.
    pub const WAITS: Field = ADDRESS.next(1);
}

/// The flash player's status word. [`PlayerStatus`](super::player::PlayerStatus) says what each
/// flag means.
pub mod player_flags {
    use super::Field;

    /// The bitstream has a player.
    pub const PRESENT: Field = Field::first(1);
    pub const PLAYING: Field = PRESENT.next(1);
    pub const DAMAGED: Field = PLAYING.next(1);
}
