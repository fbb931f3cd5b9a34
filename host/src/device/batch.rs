//! Gathers commands into packets, each with an upper bound on the time that the board takes to run it.

use chainlight_spec::{
    plan::Block,
    probe::Script,
    protocol::{COMMAND_TICKS, Command, HEADER_BYTES, WORD_TICKS},
};

/// Short enough that a retransmission costs little, and long enough that framing is only 3 % of the bytes.
const BODY_BYTES: usize = 528;

/// If one byte in 100 is corrupt, nearly every full-size packet is lost, but under half of these.
const NOISY_BODY_BYTES: usize = 54;

/// What a packet's header, CRC and delimiter add to its body, with a COBS byte or two.
const FRAMING_BYTES: usize = 8;

#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Body {
    pub bytes: Vec<u8>,
    pub ticks: u64,
    /// It also waits for the current slot to end, and takes no further command.
    pub pauses: bool,
}

#[derive(Debug, Default)]
pub struct Batch {
    pub bodies: Vec<Body>,
    noisy: bool,
    wire_bytes: usize,
}

impl Batch {
    /// For a `noisy` line the packets are short.
    pub fn new(noisy: bool) -> Self {
        Self {
            noisy,
            ..Self::default()
        }
    }

    fn limit(&self) -> usize {
        if self.noisy {
            NOISY_BODY_BYTES
        } else {
            BODY_BYTES
        }
    }

    /// How many items of `size` bytes a command can carry without passing the end of a packet.
    pub fn room(&self, size: usize) -> usize {
        let items = |used: usize| self.limit().saturating_sub(used + HEADER_BYTES) / size;
        self.bodies
            .last()
            .map(|body| items(body.bytes.len()))
            .filter(|&items| items > 0)
            .unwrap_or(items(0))
    }

    /// The bytes of data that the next command can have: the rest of the last packet if that is `least` or
    /// more, and else a whole packet's.
    pub fn data_room(&self, least: usize) -> usize {
        Some(self.room(1))
            .filter(|&room| room >= least)
            .unwrap_or(self.limit() - HEADER_BYTES)
    }

    /// About the bytes that the packets take on the wire.
    pub fn wire_bytes(&self) -> usize {
        self.wire_bytes
    }

    /// Adds a command that takes the board `ticks` clock cycles, in addition to its header.
    pub fn push(&mut self, command: Command, ticks: u64) {
        self.add(Command::body(&[command]), ticks + COMMAND_TICKS, false);
    }

    /// Adds a packet that stops the display.
    pub fn stop(&mut self) {
        self.add(Command::body(&[Command::Stop]), COMMAND_TICKS, true);
    }

    /// Adds a packet for each script.
    pub fn run(&mut self, scripts: &[Script]) {
        for script in scripts {
            self.add(script.body.clone(), script.ticks, true);
        }
    }

    /// Adds the commands of `later`.
    pub fn append(&mut self, later: Self) {
        for body in later.bodies {
            self.add(body.bytes, body.ticks, body.pauses);
        }
    }

    /// The arguments are as the fields of [`Body`].
    fn add(&mut self, bytes: Vec<u8>, ticks: u64, pauses: bool) {
        let limit = self.limit();
        self.wire_bytes += bytes.len();
        match self.bodies.last_mut() {
            Some(last) if !pauses && !last.pauses && last.bytes.len() + bytes.len() <= limit => {
                last.bytes.extend(bytes);
                last.ticks += ticks;
            }
            _ => {
                self.bodies.push(Body {
                    bytes,
                    ticks,
                    pauses,
                });
                self.wire_bytes += FRAMING_BYTES;
            }
        }
    }

    pub fn write(&mut self, block: &Block) {
        let mut address = block.address;
        let mut rest = &block.words[..];
        while !rest.is_empty() {
            let (words, later) = rest.split_at(self.room(2).min(rest.len()));
            let ticks = WORD_TICKS * words.len() as u64;
            self.push(Command::Write { address, words }, ticks);
            address += words.len() as u16;
            rest = later;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_commands_share_a_packet_and_add_their_times() {
        let mut batch = Batch::default();
        batch.push(Command::Open, 0);
        batch.push(Command::Stop, 1000);
        let bytes = Command::body(&[Command::Open, Command::Stop]);
        let ticks = 1000 + 2 * COMMAND_TICKS;
        assert_eq!(
            batch.bodies,
            [Body {
                bytes,
                ticks,
                pauses: false
            }]
        );
    }

    #[test]
    fn a_long_block_fills_each_packet_and_goes_on_at_the_right_address() {
        let words = Vec::from_iter(0..600);
        let mut batch = Batch::default();
        batch.push(Command::Stop, 0);
        batch.write(&Block {
            address: 1000,
            words: words.clone(),
        });
        let write = |from: usize, to: usize| Command::Write {
            address: 1000 + from as u16,
            words: &words[from..to],
        };
        let wanted = [
            Command::body(&[Command::Stop, write(0, 258)]),
            Command::body(&[write(258, 519)]),
            Command::body(&[write(519, 600)]),
        ];
        assert_eq!([wanted[0].len(), wanted[1].len()], [BODY_BYTES; 2]);
        assert!(batch.bodies.iter().map(|body| &body.bytes).eq(&wanted));
    }
}
