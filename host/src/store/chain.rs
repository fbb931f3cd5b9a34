//! The packets of a show as they lie in the flash. Each begins by naming the next.

use crate::link::ShowHeader;
use chainlight_spec::protocol::{
    Command, HEADER_BYTES, Header, Identity, encode_packet,
    fields::next_high,
    player::{COLD_ENTRY, ENTRY_BYTES, ERASED, NEXT_LOW, SHOW_ADDRESS, WARM_ENTRIES},
};

/// A packet's header and CRC, and COBS's longest block.
const FRAMING_BYTES: usize = 5;
const BLOCK_BYTES: usize = 254;

/// The number of a packet in its chain.
pub type PacketId = usize;

/// The empty packets at which the player begins: the cold entry, and the warm one for each bank.
pub const COLD: PacketId = 0;
pub const WARM: [PacketId; 2] = [1, 2];

#[derive(Default)]
struct Packet {
    address: usize,
    body: Vec<u8>,
    next: PacketId,
    /// The player reads it once the timer has run out.
    waits: bool,
    /// What it loads the timer with.
    timer: Option<u16>,
}

pub struct Chain {
    packets: Vec<Packet>,
    /// The packet that the next one will follow.
    last: PacketId,
    /// The address after the last packet.
    end: usize,
}

impl Chain {
    /// A chain that goes on from the cold entry.
    pub fn new() -> Self {
        let entry = |address| Packet {
            address,
            next: COLD,
            ..Packet::default()
        };
        Self {
            packets: [COLD_ENTRY, WARM_ENTRIES[0], WARM_ENTRIES[1]]
                .map(entry)
                .into(),
            last: COLD,
            end: WARM_ENTRIES[1] + ENTRY_BYTES,
        }
    }

    /// The bytes that the show takes so far.
    pub fn length(&self) -> usize {
        self.end - SHOW_ADDRESS
    }

    /// The packet that will be added next.
    pub fn next_id(&self) -> PacketId {
        self.packets.len()
    }

    /// Adds a packet with the commands in `body`, and gives the bytes that it takes.
    pub fn push(&mut self, body: Vec<u8>) -> usize {
        self.add(body, false, None)
    }

    /// Adds a packet that loads the timer. With `waits`, it is not read until the timer has run out.
    pub fn push_timed(&mut self, body: Vec<u8>, waits: bool) -> PacketId {
        self.add(body, waits, Some(1));
        self.last
    }

    fn add(&mut self, body: Vec<u8>, waits: bool, timer: Option<u16>) -> usize {
        let registers = 2 + usize::from(timer.is_some());
        let plain = FRAMING_BYTES + HEADER_BYTES + 2 * registers + body.len();
        // The coded length depends on the next packet's address, so each gets room for the longest.
        let room = plain + plain / BLOCK_BYTES + 2;
        let id = self.next_id();
        self.continue_at(id);
        self.packets.push(Packet {
            address: self.end,
            body,
            next: COLD,
            waits,
            timer,
        });
        self.last = id;
        self.end += room;
        room
    }

    /// The units of time from a packet of [`Chain::push_timed`] to the next that waits.
    pub fn timer(&mut self, packet: PacketId) -> &mut u16 {
        self.packets[packet].timer.get_or_insert(1)
    }

    /// The player goes from the last packet to `next`.
    pub fn continue_at(&mut self, next: PacketId) {
        self.packets[self.last].next = next;
    }

    /// The packet that is added next follows `packet`.
    pub fn branch_from(&mut self, packet: PacketId) {
        self.last = packet;
    }

    /// The show's bytes, for the flash from [`SHOW_ADDRESS`] on.
    pub fn encode(&self, header: &ShowHeader, identity: Identity) -> Vec<u8> {
        let mut bytes = header.encode(identity);
        for packet in &self.packets {
            let next = &self.packets[packet.next];
            let high = next.address >> 16 | usize::from(next.waits) << next_high::WAITS.offset;
            let mut words = vec![next.address as u16, high as u16];
            words.extend(packet.timer);
            let (address, words) = (NEXT_LOW, &words[..]);
            let mut body = Command::body(&[Command::Write { address, words }]);
            body.extend(&packet.body);
            bytes.resize(packet.address - SHOW_ADDRESS, ERASED);
            bytes.extend(encode_packet(Header::Tagged(0), &body));
        }
        bytes.resize(self.length(), ERASED);
        bytes
    }
}
