//! Seeded packets, well formed or not, on every layout. Both boards must answer with the same bytes.

use super::Pair;
use chainlight::testing::{self, SMALL_HUB75, SMALL_STATIC, Screen, Wire};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::protocol::{CommandHeader, Op};
use chainlight_spec::{
    display::Display,
    layout::Layout,
    protocol::{
        BASE_BAUD, BAUD_RATES, Command, END, Header, MAX_SLOTS, Probe, Register, Reply,
        ReplyDecoder, Show, Status, Table, countdown, encode_packet, fields::control, rate_step,
    },
};
use fastrand::Rng;
use std::{collections::BTreeSet, sync::mpsc::channel, time::Duration};

/// A small display on all the lanes of `layout`.
pub fn small_display(layout: &Layout) -> Display {
    let (name, pinout) = (&layout.name, layout.pinout);
    let (text, keys) = match (pinout.row_bits(), pinout.lanes()) {
        (0, lanes) => (
            SMALL_STATIC,
            format!("panel.lanes={lanes} panel.height={lanes}"),
        ),
        (_, lanes @ ..6) => (
            SMALL_HUB75,
            format!("panel.colors=single panel.height=4 grid.across={lanes} grid.chains={lanes}"),
        ),
        (_, lanes) => (
            SMALL_HUB75,
            format!("grid.across={0} grid.chains={0}", lanes / 6),
        ),
    };
    testing::display(text, &format!("board.layout={name} timing.planes=5 {keys}"))
}

struct Traffic {
    pair: Pair,
    display: Display,
    random: Rng,
    next: u8,
    bank: bool,
}

impl Traffic {
    /// A host has loaded the plan and filled both buffers.
    fn new(layout: &Layout, seed: u64) -> Self {
        let display = small_display(layout);
        let mut pair = Pair::new(&display, &display);
        pair.each(|side| {
            (0..2).for_each(|seed| side.device.show(&testing::noise(&display, seed)).unwrap());
            side.device.flush().unwrap();
        });
        let mut traffic = Self {
            pair,
            display,
            random: Rng::with_seed(seed),
            next: 0,
            bank: false,
        };
        traffic.bank = traffic.status().bank;
        traffic
    }

    /// Sends `bytes`, and compares the answers up to the end of the `count`th reply, which it gives.
    fn exchange(&mut self, bytes: &[u8], count: usize) -> Reply {
        let [verilog, preview] = self.pair.each(|side| {
            let (mut left, mut answer, mut byte) = (bytes, Vec::new(), [0]);
            let deadline = side.wire.now() + Duration::from_millis(100);
            while !left.is_empty() {
                left = &left[side.wire.write(left).unwrap()..];
            }
            while answer.iter().filter(|&&byte| byte == END).count() < count {
                assert_eq!(side.wire.read(&mut byte, deadline).unwrap(), 1, "no reply");
                answer.push(byte[0]);
            }
            answer
        });
        assert_eq!(preview, verilog, "{}", self.display.board.layout.name);
        let mut decoder = ReplyDecoder::default();
        let mut replies: Vec<_> = (verilog.iter().filter_map(|&byte| decoder.push(byte))).collect();
        self.next = replies[count - 1].next;
        replies.swap_remove(count - 1)
    }

    fn send(&mut self, body: &[u8]) -> Reply {
        let header = match self.random.bool() {
            true => Header::Sequenced(self.next),
            false => Header::Tagged(self.random.u8(..128)),
        };
        self.exchange(&encode_packet(header, body), 1)
    }

    /// Reads every word, and round to the first again.
    fn status(&mut self) -> Status {
        let body = Command::body(&[Command::Read {
            first: 0,
            count: 18,
        }]);
        let reply = self.exchange(&encode_packet(Header::Tagged(0), &body), 1);
        Status::parse(&reply.data).unwrap()
    }

    /// One of the three commands that write columns, with random data that may be too short for it.
    fn random_columns(&mut self) {
        let (pins, columns) = self.display.pins_and_columns();
        let cells = self.display.map.rows * columns * self.pair.plan.planes;
        let (cell, count) = (self.random.u16(..cells as u16), self.random.u16(..30));
        let mut body = CommandHeader::new(Op::Compressed, self.random.u8(..4), cell, count)
            .to_bytes()
            .to_vec();
        let raw = pins * usize::from(count);
        let (op, bytes) = [(3, raw), (4, 3), (10, raw / 2)][self.random.usize(..3)];
        // The board looks at four bits of the opcode.
        body[0] = op | self.random.u8(..) << 4;
        body.extend((0..bytes).map(|_| self.random.u8(..)));
        // What a compressed command left over would be run as commands.
        body.truncate(if op == 10 { 6 + raw / 8 } else { body.len() });
        body.truncate(body.len() - self.random.usize(..3));
        self.send(&body);
    }

    fn random_colors(&mut self) {
        let words: Vec<_> = (0..40).map(|_| self.random.u16(..)).collect();
        // The board looks at 13 bits of the address.
        let address = (Table::Colors as u16 + self.random.u16(..980)) | self.random.u16(..) << 13;
        self.send(&Command::body(&[Command::Write {
            address,
            words: &words,
        }]));
    }

    /// The plan's scans in the idle bank, with other widths, groups and turns.
    fn random_slots(&mut self) {
        let [mut lits, gaps, mut controls] = self.pair.plan.schedule.words();
        // Light in a group that the layout lacks would bring in the guard, which the preview leaves out.
        let groups = ((1 << self.display.board.layout.pinout.groups) - 1) << control::GROUPS.offset;
        let changed = (groups | control::TURNS.mask() | control::QUIET.mask()) as u16;
        for (lit, word) in lits.iter_mut().zip(&mut controls) {
            *lit = countdown(self.random.u32(1..120));
            *word = *word & !changed | self.random.u16(..) & changed;
        }
        self.bank = !self.bank;
        let tables = [Table::SlotLit, Table::SlotGap, Table::SlotControl];
        for (table, words) in tables.into_iter().zip([lits, gaps, controls]) {
            let address = table as u16 + u16::from(self.bank) * MAX_SLOTS as u16;
            self.send(&Command::body(&[Command::Write {
                address,
                words: &words,
            }]));
        }
    }

    /// Fills the chains with a PRBS and a word, and reads them back.
    fn probe(&mut self) {
        let positions = self.display.map.positions as u16;
        let probe = |pins, sdi, steps| Command::Probe { pins, sdi, steps };
        let (prbs, capture) = (true, true);
        let (steps, word) = (positions + self.random.u16(..99), self.random.u16(..));
        let captured = self.send(&Command::body(&[
            Command::Write {
                address: Register::ProbeLow as u16,
                words: &[countdown(8); 2],
            },
            probe(
                Probe {
                    prbs,
                    ..Probe::CLOCK
                },
                steps,
                2,
            ),
            probe(Probe::CLOCK, word, 3),
            probe(
                Probe {
                    capture,
                    ..Probe::CLOCK
                },
                0,
                positions,
            ),
        ]));
        let is_heard = captured.data.iter().any(|&byte| byte != 0);
        assert_eq!(is_heard, self.display.board.layout.pinout.sdo_lanes > 0);
    }

    /// A packet that must not run: it has a wrong bit, or a wrong number.
    fn bad_packets(&mut self) {
        let stop = Command::body(&[Command::Stop]);
        let mut bytes = encode_packet(Header::Sequenced(self.next), &stop);
        let index = self.random.usize(..bytes.len() - 1);
        bytes[index] ^= 1 << self.random.u8(..8);
        let wrong = self.next + self.random.u8(1..128);
        bytes.extend(encode_packet(Header::Sequenced(wrong), &stop));
        self.exchange(&bytes, 1);
    }

    /// While an unknown command keeps the board busy, four packets fit in the FIFO and a fifth does not.
    fn overflow(&mut self) {
        let busy = [15, 0, 0, 0, 0xFF, 0xFF];
        let mut bytes = encode_packet(Header::Tagged(1), &busy);
        (0..5).for_each(|tag| bytes.extend(encode_packet(Header::Tagged(tag), &[0; 900])));
        self.exchange(&bytes, 5);
    }

    /// Down to the base rate by a break, and up to another rate.
    fn change_rate(&mut self) {
        let baud = BAUD_RATES[self.random.usize(2..BAUD_RATES.len())];
        let step = rate_step(baud, self.display.board.core_hz);
        let packet = encode_packet(Header::Tagged(2), &Command::body(&[Command::Rate { step }]));
        self.pair
            .each(|side| side.wire.set_baud(BASE_BAUD).unwrap());
        self.exchange(&[&[0; 3], &packet[..]].concat(), 1);
        self.pair.each(|side| {
            side.wire.board().run(Duration::from_micros(20));
            side.wire.set_baud(baud).unwrap();
        });
    }

    /// Shows the back buffer, and gives the codes on the panel.
    fn show(&mut self) -> Vec<u8> {
        let restart = self.random.bool();
        self.send(&Command::body(&[Command::Show(Show {
            flip: true,
            bank: self.bank,
            restart,
        })]));
        let name = &self.display.board.layout.name;
        self.pair.assert_same_light(name).0
    }
}

#[test]
fn every_layout_gives_the_same_replies_and_light() {
    let steps = [
        Traffic::probe,
        Traffic::bad_packets,
        Traffic::random_colors,
        Traffic::random_slots,
        |traffic: &mut Traffic| drop(traffic.send(&Command::body(&[Command::Stop]))),
    ];
    for (seed, layout) in (0..).zip(Layout::builtins().iter()) {
        let mut traffic = Traffic::new(layout, seed);
        let mut pictures = BTreeSet::new();
        traffic.overflow();
        for round in 0..3 {
            let mut order = steps;
            traffic.random.shuffle(&mut order);
            for step in &order[..if round == 0 { 5 } else { 3 }] {
                step(&mut traffic);
                (0..4).for_each(|_| traffic.random_columns());
                traffic.status();
            }
            pictures.insert(traffic.show());
        }
        traffic.change_rate();
        let status = traffic.status();
        assert_eq!((status.frames, status.overflows, pictures.len()), (5, 1, 3));
        assert!(status.crc_errors > 0 && status.resends > 0, "{status:?}");
    }
}

#[test]
fn the_preview_answers_every_packet_of_random_commands() {
    for (seed, layout) in (0..).zip(Layout::builtins().iter()) {
        let mut wire = testing::power_on_preview(&small_display(layout));
        let (sender, exposures) = channel();
        let count = move |_| sender.send(()).unwrap();
        wire.board().on_exposure(Box::new(count));
        let (mut random, mut decoder) = (Rng::with_seed(seed), ReplyDecoder::default());
        for tag in 0..250 {
            let op = [1, 1, 1, 2, 3, 4, 5, 5, 6, 9, 10][random.usize(..11)];
            let address = random.u16(..) % [24, u16::MAX][random.usize(..2)];
            let mut body =
                CommandHeader::new(Op::Compressed, random.u8(..), address, random.u16(..24))
                    .to_bytes()
                    .to_vec();
            body[0] = op;
            // Small words, or a frame would have millions of positions.
            let bytes = if op == 1 { 2 * body[4] } else { 0 };
            body.extend((0..bytes).map(|index| random.u8(..8) * (1 - index % 2)));
            let header = Header::Tagged((tag % 128) as u8);
            wire.write(&encode_packet(header, &body)).unwrap();
            let (deadline, mut byte) = (wire.now() + Duration::from_secs(600), [0]);
            let mut bytes = std::iter::from_fn(|| {
                (wire.read(&mut byte, deadline).unwrap() == 1).then_some(byte[0])
            });
            let reply = bytes.find_map(|byte| decoder.push(byte));
            assert_eq!(reply.map(|reply| reply.header), Some(header));
        }
        assert!(exposures.try_iter().count() > 0, "{}", layout.name);
    }
}
