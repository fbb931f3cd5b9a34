//! Finds the packets in the host's bytes: COBS, the CRC, and the room in the FIFO.

use chainlight_spec::protocol::crc32;

pub(super) enum Packet {
    /// The header and the commands.
    Good(Vec<u8>),
    Damaged,
    Overflowed,
}

/// It decodes as the bytes come, because a packet takes room in the FIFO before it has ended.
#[derive(Default)]
pub(super) struct Receiver {
    bytes: Vec<u8>,
    has_started: bool,
    /// The bytes left in this COBS block, and whether it stands for a zero after them.
    block_left: u8,
    zero_due: bool,
    has_overflowed: bool,
}

impl Receiver {
    /// Takes the next byte, and gives the packet that it ends. The FIFO has `room` for this packet.
    #[inline]
    pub fn push(&mut self, byte: u8, room: usize) -> Option<Packet> {
        if byte == 0 {
            return std::mem::take(self).finish();
        }
        if self.block_left > 0 {
            self.block_left -= 1;
            self.store(byte, room);
            return None;
        }
        if self.zero_due {
            self.store(0, room);
        }
        self.has_started = true;
        self.block_left = byte - 1;
        self.zero_due = byte < u8::MAX;
        None
    }

    fn store(&mut self, byte: u8, room: usize) {
        self.has_overflowed |= self.bytes.len() >= room;
        if !self.has_overflowed {
            self.bytes.push(byte);
        }
    }

    fn finish(self) -> Option<Packet> {
        self.has_started
            .then(|| match self.bytes.split_last_chunk() {
                _ if self.has_overflowed => Packet::Overflowed,
                Some((checked @ [_, ..], &crc))
                    if self.block_left == 0 && crc32(checked) == u32::from_le_bytes(crc) =>
                {
                    Packet::Good(checked.to_vec())
                }
                _ => Packet::Damaged,
            })
    }
}
