//! The packets that the testbench sends and the replies that it expects, in the order of `bench.v`.

use super::scene::{Scene, VALUES};
use crate::device::{Batch, Columns};
use chainlight_spec::{
    plan::Block,
    protocol::{
        BAUD_RATES, Command, HASH_WORD, Header, Probe, Register, Reply, Show, Table, countdown,
        encode_packet, rate_step,
    },
};

/// The highest rate takes the fewest clock cycles to simulate.
pub const FAST_BAUD: u32 = BAUD_RATES[BAUD_RATES.len() - 1];

/// The status word that counts corrupt packets.
const CRC_ERRORS_WORD: u16 = 6;

/// Each half of a probe's step, in clock cycles. It lets SDO pass its input register.
const PROBE_CYCLES: u32 = 4;

/// Lane n carries the bits of n + 1, so no two lanes are alike and none is constant.
const PROBE_WORDS: [u16; 5] = [0x5555, 0x6666, 0x7878, 0x7F80, 0x8000];

/// A packet and its reply, as they are on the wire.
pub struct Exchange {
    pub purpose: &'static str,
    pub packet: Vec<u8>,
    /// It is empty if the board must not answer.
    pub reply: Vec<u8>,
}

#[derive(Default)]
pub struct Transcript {
    pub exchanges: Vec<Exchange>,
    /// How many of the packets carry the plan and the picture.
    pub load_packets: usize,
    /// The sequence number that the board expects.
    next: u8,
    open: bool,
}

impl Transcript {
    pub fn new(scene: &Scene) -> Self {
        let mut transcript = Self::default();
        transcript.connect(scene);
        transcript.load(scene);
        let show = Command::Show(Show {
            flip: true,
            ..Show::default()
        });
        transcript.sequenced("Show", &Command::body(&[show]), &[]);
        transcript.sequenced("Stop", &Command::body(&[Command::Stop]), &[]);
        transcript.probe(scene);
        transcript.corrupt();
        transcript
    }

    fn tagged(&mut self, purpose: &'static str, body: &[u8], answer: &[u16]) {
        let header = Header::Tagged(self.exchanges.len() as u8);
        self.push(purpose, header, body, answer);
    }

    fn sequenced(&mut self, purpose: &'static str, body: &[u8], answer: &[u16]) {
        let header = Header::Sequenced(self.next);
        self.next += 1;
        self.push(purpose, header, body, answer);
    }

    fn push(&mut self, purpose: &'static str, header: Header, body: &[u8], answer: &[u16]) {
        let reply = Reply {
            header,
            next: self.next,
            open: self.open,
            data: answer.iter().flat_map(|word| word.to_le_bytes()).collect(),
        };
        self.exchanges.push(Exchange {
            purpose,
            packet: encode_packet(header, body),
            reply: reply.encode(),
        });
    }

    fn connect(&mut self, scene: &Scene) {
        let board = &scene.display.board;
        let step = rate_step(FAST_BAUD, board.core_hz);
        self.tagged("Rate", &Command::body(&[Command::Rate { step }]), &[]);

        let identity = board.identity().words();
        let hash = chainlight_gateware::hash_of(&board.layout.pinout);
        let body = Command::body(&[
            Command::Open,
            Command::Read {
                first: 0,
                count: identity.len() as u16,
            },
            Command::Read {
                first: HASH_WORD,
                count: 2,
            },
        ]);
        let answer = [&identity[..], &[hash as u16, (hash >> 16) as u16]].concat();
        self.open = true;
        self.tagged("Open, and Read of the identity and hash", &body, &answer);
    }

    fn load(&mut self, scene: &Scene) {
        let Scene {
            display,
            plan,
            picture,
        } = scene;
        // A whole colour table would take longer to send than all the rest.
        let colors = VALUES.map(|value| Block {
            address: Table::Colors as u16 + u16::from(value),
            words: vec![scene.planes_of(value)],
        });
        let settings = plan.settings(display).into_iter();
        let mut batch = Batch::default();
        for block in merged(settings.chain(plan.slot_tables(false)).chain(colors)) {
            batch.write(&block);
        }
        batch.write(&Block::register(Register::Configured, 1));
        let columns = Columns::new(&display.pin_map(), plan);
        columns.encode(&columns.codes(picture), None, &mut batch);

        self.load_packets = batch.bodies.len();
        for body in &batch.bodies {
            self.sequenced("Write and Pixels: the plan and picture", &body.bytes, &[]);
        }
    }

    /// Shifts a pattern to the end of each lane, with one pulse of `led_bias`, and reads it from SDO.
    fn probe(&mut self, scene: &Scene) {
        let steps = |pins, sdi, count: usize| Command::Probe {
            pins,
            sdi,
            steps: count as u16,
        };
        let bias = Probe {
            bias: true,
            ..Probe::CLOCK
        };
        let capture = Probe {
            capture: true,
            ..Probe::CLOCK
        };
        let halves = [countdown(PROBE_CYCLES); 2];
        let mut commands = vec![Command::Write {
            address: Register::ProbeLow as u16,
            words: &halves,
        }];
        let pinout = scene.display.board.layout.pinout;
        let turns = PROBE_WORDS.map(|word| pinout.pin_words(word.into()));
        for [first, second] in &turns {
            if pinout.is_shared() {
                commands.push(Command::Write {
                    address: Table::Pattern as u16 + 1,
                    words: std::slice::from_ref(second),
                });
            }
            commands.push(steps(Probe::CLOCK, *first, 1));
        }
        let to_the_end = scene.display.map.positions - PROBE_WORDS.len();
        commands.push(steps(bias, 0, to_the_end));
        commands.push(steps(capture, 0, PROBE_WORDS.len()));

        let returned = (1_u32 << pinout.sdo_lanes) - 1;
        let answer = PROBE_WORDS.map(|word| word & returned as u16);
        self.sequenced("Probe", &Command::body(&commands), &answer);
    }

    /// A packet with a wrong CRC gets no reply, and is counted.
    fn corrupt(&mut self) {
        let read = Command::body(&[Command::Read {
            first: CRC_ERRORS_WORD,
            count: 1,
        }]);
        let mut packet = encode_packet(Header::Tagged(0), &read);
        // The header follows the first COBS code, and stays non-zero.
        packet[1] ^= 1;
        self.exchanges.push(Exchange {
            purpose: "A corrupt packet, which gets no reply",
            packet,
            reply: Vec::new(),
        });
        self.tagged("Read of the count of corrupt packets", &read, &[1]);
    }
}

/// Joins each block to the one before if their addresses are consecutive, which saves a command.
fn merged(blocks: impl Iterator<Item = Block>) -> Vec<Block> {
    let mut merged: Vec<Block> = Vec::new();
    for block in blocks {
        match merged.last_mut() {
            Some(last) if last.address + last.words.len() as u16 == block.address => {
                last.words.extend(block.words);
            }
            _ => merged.push(block),
        }
    }
    merged
}
