//! The words that `Read` gives: who the board is, and what it has counted.

use super::{VERSION, fields::status_flags};

/// "CL", low byte first.
const MAGIC: u16 = 0x4C43;

pub const STATUS_WORDS: u16 = 11;

/// The first of the two words that hold the hash of the gateware, low word first.
pub const HASH_WORD: u16 = 11;

/// What a bitstream was built for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Identity {
    pub protocol: u16,
    /// See [`crate::layout::Layout::id`].
    pub layout: u32,
    pub core_hz: u32,
}

impl Identity {
    /// The identity of a bitstream made by this release.
    pub fn new(layout: u32, core_hz: u32) -> Self {
        Self {
            protocol: VERSION,
            layout,
            core_hz,
        }
    }

    /// Status words 0 to 4.
    pub fn words(&self) -> [u16; 5] {
        let khz = (self.core_hz / 1000) as u16;
        [
            MAGIC,
            self.protocol,
            self.layout as u16,
            (self.layout >> 16) as u16,
            khz,
        ]
    }
}

/// A board's identity and counters. The counters start at reset, and wrap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Status {
    pub identity: Identity,
    pub configured: bool,
    pub running: bool,
    /// The bank of the slot table that runs, or last ran.
    pub bank: bool,
    /// Packets that arrived damaged.
    pub crc_errors: u16,
    /// Good packets out of sequence, which the host had to send again.
    pub resends: u16,
    /// Packets that found the FIFO full.
    pub overflows: u16,
    pub frames: u32,
}

impl Status {
    /// Reads the data of a reply to `Read { first: 0, count: STATUS_WORDS }`.
    pub fn parse(data: &[u8]) -> Option<Self> {
        let pairs: &[_; STATUS_WORDS as usize] = data.as_chunks().0.first_chunk()?;
        let [
            MAGIC,
            protocol,
            layout_low,
            layout_high,
            khz,
            flags,
            crc_errors,
            resends,
            overflows,
            frames_low,
            frames_high,
        ] = pairs.map(u16::from_le_bytes)
        else {
            return None;
        };
        let join = |low: u16, high: u16| u32::from(low) | u32::from(high) << 16;
        Some(Self {
            identity: Identity {
                protocol,
                layout: join(layout_low, layout_high),
                core_hz: u32::from(khz) * 1000,
            },
            configured: status_flags::CONFIGURED.is_set(flags),
            running: status_flags::RUNNING.is_set(flags),
            bank: status_flags::BANK.is_set(flags),
            crc_errors,
            resends,
            overflows,
            frames: join(frames_low, frames_high),
        })
    }
}

/// The status word that holds a board's [`Features`].
pub const FEATURES_WORD: u16 = 13;

/// A set of things that a bitstream can do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Features(pub u16);

impl Features {
    /// What each bit stands for, lowest first.
    const NAMES: [&str; 6] = [
        "clocks under LE",
        "clocks for row chips",
        "probes in place",
        "compression",
        "the larger frame buffer",
        "dark outputs with no table",
    ];

    /// Those of this release's gateware.
    pub const ALL: Self = Self((1 << Self::NAMES.len()) - 1);

    /// In words, those of [`Features::ALL`] that it lacks.
    pub fn lacking(self) -> Vec<&'static str> {
        let bits = (0..).zip(Self::NAMES);
        bits.filter_map(|(bit, name)| (self.0 >> bit & 1 == 0).then_some(name))
            .collect()
    }
}
