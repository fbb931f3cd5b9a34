//! Gathers commands into packets, each with a bound on the board's time for it.

use chainlight_spec::{
    plan::Block,
    protocol::{Command, HEADER_BYTES},
};

/// Short enough that an error costs little, and long enough that framing is 3 % of the wire.
const BODY_BYTES: usize = 528;

/// The board's time for a command's header, and for each word that it writes.
const COMMAND_TICKS: u64 = 32;
const WORD_TICKS: u64 = 12;

#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Body {
    pub bytes: Vec<u8>,
    pub ticks: u64,
}

#[derive(Debug, Default)]
pub struct Batch {
    pub bodies: Vec<Body>,
}

impl Batch {
    /// How many items of `size` bytes a command can carry without passing the end of a packet.
    pub fn room(&self, size: usize) -> usize {
        let items = |used: usize| BODY_BYTES.saturating_sub(used + HEADER_BYTES) / size;
        self.bodies
            .last()
            .map(|body| items(body.bytes.len()))
            .filter(|&items| items > 0)
            .unwrap_or(items(0))
    }

    /// Adds a command that takes the board `ticks` beyond its header.
    pub fn push(&mut self, command: Command, ticks: u64) {
        let mut bytes = Vec::new();
        command.encode(&mut bytes);
        let ticks = ticks + COMMAND_TICKS;
        match self.bodies.last_mut() {
            Some(body) if body.bytes.len() + bytes.len() <= BODY_BYTES => {
                body.bytes.extend(bytes);
                body.ticks += ticks;
            }
            _ => self.bodies.push(Body { bytes, ticks }),
        }
    }

    pub fn write(&mut self, block: &Block) {
        let (mut address, mut words) = (block.address, &block.words[..]);
        while !words.is_empty() {
            let (now, later) = words.split_at(self.room(2).min(words.len()));
            self.push(
                Command::Write {
                    address,
                    words: now,
                },
                WORD_TICKS * now.len() as u64,
            );
            (address, words) = (address + now.len() as u16, later);
        }
    }
}
