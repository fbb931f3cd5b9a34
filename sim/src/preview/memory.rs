//! The settings and the tables that `Write` stores.

use chainlight_spec::protocol::{MAX_SLOTS, Register, Table, WINDOW_BIT, fields::control};

/// The addresses that the board tells apart, those of them that are for settings, and a page of tables.
const ADDRESSES: usize = 1 << WINDOW_BIT;
const SETTINGS: usize = 32;
const PAGE: usize = 1 << 10;

/// The entries of `Pattern` and of `Rows`, which repeat through their pages.
const SHORT_TABLE: usize = 256;

/// The count that a countdown of `bits` stands for.
fn count(word: u16, bits: u32) -> u64 {
    let word = u64::from(word) % (1 << bits);
    if word >> (bits - 1) == 1 { 1 } else { word + 2 }
}

/// An entry of the slot table.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub control: u16,
    pub lit: u64,
    pub gap: u64,
}

impl Slot {
    pub fn turns(&self) -> u64 {
        u64::from(control::TURNS.of(self.control)) + 1
    }
}

pub(super) struct Memory {
    words: Box<[u16; ADDRESSES]>,
    /// The entry of each bank that was last written with `ENDS_TABLE`.
    ends: [usize; 2],
}

impl Memory {
    pub fn new() -> Self {
        Self {
            words: Box::new([0; ADDRESSES]),
            ends: [MAX_SLOTS - 1; 2],
        }
    }

    /// Stores `word`, and gives the address that it has in the board.
    pub fn write(&mut self, address: u16, word: u16) -> u16 {
        let address = usize::from(address) % ADDRESSES;
        let rows = Table::Rows as usize;
        let address = match address {
            ..SETTINGS => address,
            SETTINGS..PAGE => Table::Pattern as usize + address % SHORT_TABLE,
            _ if address / PAGE == rows / PAGE => rows + address % SHORT_TABLE,
            _ => address,
        };
        self.words[address] = word;
        let slot = address.wrapping_sub(Table::SlotControl as usize);
        if slot < 2 * MAX_SLOTS && control::ENDS_TABLE.is_set(word) {
            self.ends[slot / MAX_SLOTS] = slot % MAX_SLOTS;
        }
        for setting in Register::DEPENDENT {
            if setting
                .cleared_by()
                .is_some_and(|by| address == by as usize)
            {
                self.words[setting as usize] = 0;
            }
        }
        address as u16
    }

    /// The low `bits` of a setting, which are all that the board keeps of it.
    pub fn setting(&self, register: Register, bits: u32) -> u16 {
        self.words[register as usize] & u16::MAX >> (u16::BITS - bits)
    }

    /// The count of a setting that is a countdown.
    pub fn count(&self, register: Register) -> u64 {
        let is_short = matches!(register, Register::ProbeLow | Register::ProbeHigh);
        count(
            self.words[register as usize],
            if is_short { 10 } else { 16 },
        )
    }

    pub fn latch_clocks(&self) -> u64 {
        self.setting(Register::LatchClocks, 4).into()
    }

    pub fn entry(&self, table: Table, index: usize) -> u16 {
        self.words[table as usize % ADDRESSES + index]
    }

    pub fn pattern(&self, index: usize) -> u16 {
        self.words[Table::Pattern as usize + index % SHORT_TABLE]
    }

    /// A bank's last entry ends the table, whatever it holds.
    pub fn slot(&self, bank: bool, entry: usize) -> Slot {
        let word = |table| self.entry(table, usize::from(bank) * MAX_SLOTS + entry);
        let (scan, table) = (control::ENDS_SCAN.mask(), control::ENDS_TABLE.mask());
        let ends = match entry {
            _ if entry + 1 == MAX_SLOTS => scan | table,
            _ if entry == self.ends[usize::from(bank)] => table,
            _ => 0,
        };
        Slot {
            control: word(Table::SlotControl) & !(table as u16) | ends as u16,
            lit: count(word(Table::SlotLit), 16),
            gap: count(word(Table::SlotGap), 16),
        }
    }
}
