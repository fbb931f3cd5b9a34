//! Packets from the host: header, commands and CRC-32, in COBS, ended by a zero.

use super::crc32;

/// Sequence numbers and tags count to this and wrap.
pub const SEQUENCE_MODULUS: u8 = 128;

/// The first byte of a packet, which its reply repeats.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Header {
    /// Runs only if it has the number that the board expects next, so it runs at most once.
    Sequenced(u8),
    /// Always runs. The tag only matches it with its reply.
    Tagged(u8),
}

impl Header {
    /// The meaning of a packet's first byte.
    pub fn from_byte(byte: u8) -> Self {
        match byte.checked_sub(SEQUENCE_MODULUS) {
            Some(tag) => Self::Tagged(tag),
            None => Self::Sequenced(byte),
        }
    }

    pub(super) fn to_byte(self) -> u8 {
        match self {
            Self::Sequenced(number) => number % SEQUENCE_MODULUS,
            Self::Tagged(tag) => tag | SEQUENCE_MODULUS,
        }
    }
}

/// The bytes to put on the wire for one packet.
pub fn encode_packet(header: Header, body: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(body.len() + 5);
    plain.push(header.to_byte());
    plain.extend_from_slice(body);
    plain.extend(crc32(&plain).to_le_bytes());
    let mut wire = cobs::encode_vec(&plain);
    wire.push(0);
    wire
}
