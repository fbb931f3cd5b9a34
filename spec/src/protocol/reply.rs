//! Replies from the board: data, the packet's header, the link's state and CRC-32, then `END`.
//!
//! They are escaped and not in COBS, because the board sends data as it reads it.

use super::{Header, SEQUENCE_MODULUS, crc32};

pub const END: u8 = 0xC0;
/// Stands before an `END` or `ESC` in the data, which then has [`ESC_FLIP`] inverted.
pub const ESC: u8 = 0xDB;
pub const ESC_FLIP: u8 = 0x20;

/// Longer than any reply that a host asks for. It bounds what line noise can make us hold.
const MAX_REPLY_BYTES: usize = 1 << 16;

/// The answer to one packet with a good CRC.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reply {
    pub header: Header,
    /// The sequence number that the board now expects.
    pub next: u8,
    /// False from a reset until the next `Open`.
    pub open: bool,
    pub data: Vec<u8>,
}

impl Reply {
    /// The bytes that a board sends for it.
    pub fn encode(&self) -> Vec<u8> {
        let state = (self.next % SEQUENCE_MODULUS) | (u8::from(self.open) * SEQUENCE_MODULUS);
        let mut plain = [&self.data[..], &[self.header.to_byte(), state]].concat();
        plain.extend(crc32(&plain).to_le_bytes());
        let mut wire = Vec::new();
        for byte in plain {
            match byte {
                END | ESC => wire.extend([ESC, byte ^ ESC_FLIP]),
                _ => wire.push(byte),
            }
        }
        wire.push(END);
        wire
    }
}

/// Finds the good replies in any stream of bytes.
#[derive(Debug, Default)]
pub struct ReplyDecoder {
    frame: Vec<u8>,
    escaped: bool,
    /// Replies that arrived damaged.
    pub errors: u64,
}

impl ReplyDecoder {
    /// Takes the next byte, and gives the reply that it completes.
    pub fn push(&mut self, byte: u8) -> Option<Reply> {
        let escaped = std::mem::replace(&mut self.escaped, byte == ESC);
        match byte {
            END => {
                let reply = parse(&self.frame);
                self.errors += u64::from(reply.is_none() && !self.frame.is_empty());
                self.frame.clear();
                return reply;
            }
            ESC => {}
            _ if self.frame.len() == MAX_REPLY_BYTES => {}
            _ if escaped => self.frame.push(byte ^ ESC_FLIP),
            _ => self.frame.push(byte),
        }
        None
    }

    /// Forgets a reply that is partly in, as after a change of rate.
    pub fn clear(&mut self) {
        self.frame.clear();
        self.escaped = false;
    }
}

fn parse(frame: &[u8]) -> Option<Reply> {
    let (checked, crc) = frame.split_last_chunk::<4>()?;
    let (data, &[header, state]) = checked.split_last_chunk::<2>()?;
    (crc32(checked) == u32::from_le_bytes(*crc)).then(|| Reply {
        header: Header::from_byte(header),
        next: state % SEQUENCE_MODULUS,
        open: state >= SEQUENCE_MODULUS,
        data: data.to_vec(),
    })
}
