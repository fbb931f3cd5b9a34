//! The wire protocol, defined once for the gateware and the host. `docs/protocol.md` explains it.

mod command;
pub mod compression;
pub mod fields;
mod packet;
pub mod player;
mod registers;
mod reply;
mod status;
#[cfg(test)]
mod tests;

pub use command::{Command, CommandHeader, HEADER_BYTES, Op, Probe, Show};
pub use packet::{Header, SEQUENCE_MODULUS, encode_packet};
pub use registers::{
    MAX_PATTERN_WORDS, MAX_PHASES, MAX_PROBE_TICKS, MAX_SLOTS, MAX_TICKS, Register, Table,
    WINDOW_BIT, countdown,
};
pub use reply::{END, ESC, ESC_FLIP, Reply, ReplyDecoder};
pub use status::{FEATURES_WORD, Features, HASH_WORD, Identity, STATUS_WORDS, Status};

/// Raised whenever a host and a bitstream of different releases could misunderstand each other.
/// Framing, `Read` and the first two status words never change, so any host can tell.
pub const VERSION: u16 = 1;

/// The rate after reset, and after any zero byte sent at this rate.
pub const BASE_BAUD: u32 = 1_000_000;

/// The rates that the FT2232H makes exactly, slowest first.
pub const BAUD_RATES: [u32; 6] = [
    BASE_BAUD, 2_000_000, 3_000_000, 4_000_000, 6_000_000, 12_000_000,
];

/// Bytes that the board can hold while it is busy.
pub const FIFO_BYTES: usize = 4096;

/// The most ticks that the board takes for a command's header, and for each word that it writes.
pub const COMMAND_TICKS: u64 = 40;
pub const WORD_TICKS: u64 = 12;

/// The unit of [`Register::Timeout`] is 2 to the power of this, in ticks.
pub const TIMEOUT_UNIT_BITS: usize = 18;

/// The most ticks for which a multiplexed layout lights one row address, as a power of 2.
pub const ROW_LIMIT_BITS: usize = 18;

static CRC: crc::Crc<u32, crc::Table<16>> =
    crc::Crc::<u32, crc::Table<16>>::new(&crc::CRC_32_ISO_HDLC);

/// The CRC-32 of packets, replies and all else that the project checksums: that of zlib.
pub fn crc32(bytes: &[u8]) -> u32 {
    CRC.checksum(bytes)
}

/// The CRC's polynomial, lowest bit first.
pub const CRC_POLYNOMIAL: u32 = crc::CRC_32_ISO_HDLC.poly.reverse_bits();

/// What the CRC register holds after a message and its own CRC.
pub const CRC_RESIDUE: u32 = crc::CRC_32_ISO_HDLC.residue;

/// The UART's phase step for `baud`: the share of a bit that one tick is, in 65,536ths.
pub fn rate_step(baud: u32, core_hz: u32) -> u16 {
    (f64::from(baud) * 65536.0 / f64::from(core_hz)).round() as u16
}
