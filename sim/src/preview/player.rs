//! The flash player: which stored packet comes next and when, and whether a host has the display.

use super::receiver::{Packet, Receiver};
use crate::flash::Flash;
use chainlight_spec::protocol::{
    FIFO_BYTES, Identity, Register, Table, WINDOW_BIT,
    fields::{next_high, player_flags},
    player::{
        COLD_ENTRY, FETCH, LABEL_BYTES, NEXT_HIGH, NEXT_LOW, READ_BYTE_TICKS, READ_START_TICKS,
        RETRY_UNITS, SHOW_ADDRESS, TIMER, TIMER_UNIT_BITS, WARM_ENTRIES, label,
    },
};

/// The addresses of the settings and the tables, and how many of the first are settings.
const ADDRESSES: u16 = 1 << WINDOW_BIT;
const SETTINGS: u16 = 24;

#[derive(Default)]
pub(super) struct Player {
    flash: Flash,
    label: [u8; LABEL_BYTES],
    has_show: bool,
    /// `None` while the show is to start from its beginning.
    next: Option<usize>,
    waits: bool,
    /// When the timer runs out, in its own units.
    timer_end: u64,
    /// The last packet that was read, with its address and its length in the flash.
    read: Option<(usize, usize, Option<Vec<u8>>)>,
    has_yielded: bool,
    is_off: bool,
    pub is_playing: bool,
    is_damaged: bool,
    /// Whether the show has yet to lead back from the packets of a warm entry.
    is_warming: bool,
    /// Whether the last write to the low part of `next` lowered it.
    was_below_low: bool,
    pub fetched: u16,
}

impl Player {
    pub fn new(identity: Identity) -> Self {
        Self {
            label: label(identity),
            ..Self::default()
        }
    }

    pub fn program(&mut self, image: &[u8]) {
        self.flash.program(image);
        let stored = (SHOW_ADDRESS..).map(|address| self.flash.byte(address));
        self.has_show = stored.take(LABEL_BYTES).eq(self.label);
        self.read = None;
    }

    pub fn status(&self) -> u16 {
        player_flags::PRESENT.mask() as u16
            | u16::from(self.is_playing) << player_flags::PLAYING.offset
            | u16::from(self.is_damaged) << player_flags::DAMAGED.offset
    }

    /// When the next packet has been read, if the executor is `idle` from that time on. `expiry` is when
    /// the link times out, and `bank` is that of a display that runs.
    pub fn next_packet_at(
        &mut self,
        idle: u64,
        expiry: Option<u64>,
        bank: Option<bool>,
    ) -> Option<u64> {
        let start = match (self.has_yielded, self.waits) {
            _ if !self.has_show || self.is_off => return None,
            (true, _) => expiry?,
            (false, true) => self.timer_end << TIMER_UNIT_BITS,
            (false, false) => 0,
        };
        let entry = match bank.filter(|_| self.is_playing) {
            Some(bank) => WARM_ENTRIES[usize::from(bank)],
            None => COLD_ENTRY,
        };
        let length = self.read(self.next.unwrap_or(entry)) as u64;
        Some(start.max(idle) + READ_START_TICKS + READ_BYTE_TICKS * length)
    }

    /// Reads the packet at `address`, and gives its length in the flash.
    fn read(&mut self, address: usize) -> usize {
        if let Some((_, length, _)) = self.read.as_ref().filter(|read| read.0 == address) {
            return *length;
        }
        let mut receiver = Receiver::default();
        let (mut length, mut packet) = (0, None);
        // Erased flash has no zero, and ends its packet by filling the FIFO.
        while length < 2 * FIFO_BYTES {
            let byte = self.flash.byte(address + length);
            length += 1;
            if let Some(Packet::Good(bytes)) = receiver.push(byte, FIFO_BYTES) {
                packet = Some(bytes);
            }
            if byte == 0 {
                break;
            }
        }
        self.read = Some((address, length, packet));
        length
    }

    /// Gives the packet that [`Player::next_packet_at`] timed, unless it is corrupt.
    pub fn take_packet(&mut self, now: u64) -> Option<Vec<u8>> {
        let (address, _, packet) = self.read.take()?;
        self.has_yielded = false;
        if self.next.is_none() {
            (self.waits, self.is_warming) = (false, address != COLD_ENTRY);
        }
        self.next = Some(address);
        self.is_playing |= packet.is_some();
        if packet.is_none() {
            let units = now >> TIMER_UNIT_BITS;
            let left = self.timer_end.saturating_sub(units);
            self.timer_end = units + (left | u64::from(RETRY_UNITS));
            (self.next, self.waits, self.is_damaged) = (None, true, true);
        }
        packet
    }

    /// A word that a packet writes, to the player's registers or anywhere else. Says whether it goes on to the
    /// settings and the tables.
    pub fn write(&mut self, address: u16, word: u16, is_stored: bool, now: u64) -> bool {
        if !(NEXT_LOW..ADDRESSES).contains(&(address % (2 * ADDRESSES))) {
            let address = address % ADDRESSES;
            let is_harmless = (SETTINGS..Table::Rows as u16).contains(&address);
            if !is_stored && !is_harmless {
                self.yield_to_host((address == Register::Configured as u16).then_some(false));
            }
            return true;
        }
        let (next, value) = (self.next.unwrap_or(0), usize::from(word));
        match NEXT_LOW + address % 4 {
            FETCH => {
                let byte = |index| self.flash.byte(SHOW_ADDRESS + value % 256 + index);
                self.fetched = u16::from_le_bytes([byte(0), byte(1)]);
            }
            _ if !is_stored => {}
            NEXT_LOW => {
                self.was_below_low = value < next & 0xFFFF;
                self.next = Some(next & !0xFFFF | value);
            }
            NEXT_HIGH => {
                let high = value & next_high::ADDRESS.mask();
                if (high, false) < (next >> 16, self.was_below_low) {
                    self.is_damaged &= std::mem::take(&mut self.is_warming);
                }
                self.next = Some(next & 0xFFFF | high << 16);
                self.waits = value & next_high::WAITS.mask() != 0;
            }
            TIMER => self.timer_end = (now >> TIMER_UNIT_BITS) + u64::from(word),
            _ => {}
        }
        self.has_yielded
    }

    /// A host's command could change the display. `off` is whether it stops or starts it, if either.
    pub fn yield_to_host(&mut self, off: Option<bool>) {
        self.has_yielded = true;
        self.is_playing = false;
        self.is_off = off.unwrap_or(self.is_off);
        (self.next, self.waits, self.timer_end) = (None, false, 0);
    }
}
