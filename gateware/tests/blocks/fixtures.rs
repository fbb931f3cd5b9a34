//! Data and stand-ins that several tests share.

use chainlight_spec::{
    layout::{PinSharing, Pinout},
    protocol::Identity,
};
use fastrand::Rng;
use std::collections::VecDeque;

pub const CRC32: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

pub fn identity() -> Identity {
    Identity::new(0x1234_ABCD, 49_500_000)
}

pub fn ports(lanes: usize, row_pins: usize) -> Pinout {
    Pinout {
        data_pins: lanes,
        sharing: PinSharing::None,
        copies: false,
        groups: 1,
        oe_active_high: false,
        row_pins,
        sdo_lanes: 0,
        bias: false,
        status_leds: true,
    }
}

pub fn random_bytes(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

pub fn with_crc(message: &[u8]) -> Vec<u8> {
    [message, &CRC32.checksum(message).to_le_bytes()].concat()
}

/// The reading side of the packet FIFO.
#[derive(Default)]
pub struct Source {
    /// `None` is an end mark.
    pub queue: VecDeque<Option<u8>>,
    pause: usize,
}

impl Source {
    pub fn valid(&self) -> bool {
        self.pause == 0 && !self.queue.is_empty()
    }

    pub fn last(&self) -> bool {
        self.valid() && self.queue[0].is_none()
    }

    /// Rubbish unless `valid`.
    pub fn data(&self) -> u8 {
        if self.valid() {
            self.queue[0].unwrap_or(0)
        } else {
            0xA5
        }
    }

    pub fn tick(&mut self, take: bool) {
        if take && self.valid() {
            self.queue.pop_front();
            self.pause = 2;
        } else {
            self.pause = self.pause.saturating_sub(1);
        }
    }
}
