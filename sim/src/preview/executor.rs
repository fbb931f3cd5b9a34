//! The FIFO, the commands of each packet in order, and the replies.

use super::{
    CoreClock, controller::Controller, planes::Columns, player::Player, receiver::Packet,
    uart::Uart,
};
use chainlight_spec::{
    display::Display,
    protocol::{
        CommandHeader, FEATURES_WORD, FIFO_BYTES, Features, HASH_WORD, HEADER_BYTES, Header,
        Identity, Op, Probe, Reply, SEQUENCE_MODULUS, Show,
        fields::status_flags,
        player::{FETCHED_WORD, PLAYER_WORD},
    },
};
use std::collections::VecDeque;

/// What the gateware takes to fetch a byte from the FIFO, and for each repetition of a command.
const BYTE_TICKS: u64 = 3;
const ACTION_TICKS: u64 = 4;

/// From a packet's last byte until its first command.
const PACKET_TICKS: u64 = 16;

type Observer = Box<dyn FnMut(&[u8]) + Send>;

/// How far the packet at the head of the FIFO has run.
#[derive(Default)]
struct Progress {
    /// The bytes that it has taken. Past the packet's end they read as zero.
    taken: usize,
    command: CommandHeader,
    /// The repetitions of the command that have run.
    done: u16,
    reply: Vec<u8>,
    /// When the reply's first byte was ready.
    reply_start: Option<u64>,
    rate: Option<u16>,
    /// The packet is from the flash.
    is_stored: bool,
}

#[derive(Default)]
struct Counters {
    damaged: u16,
    refused: u16,
    overflowed: u16,
}

pub(super) struct Executor {
    pub controller: Controller,
    pub player: Player,
    pub on_packet: Observer,
    identity: Identity,
    hash: u32,
    fifo: VecDeque<Vec<u8>>,
    progress: Progress,
    /// When the next step can begin.
    now: u64,
    expected: u8,
    is_open: bool,
    counters: Counters,
}

impl Executor {
    pub fn new(display: &Display, clock: CoreClock) -> Self {
        let layout = &display.board.layout;
        let identity = Identity::new(layout.id, clock.hz);
        Self {
            controller: Controller::new(display, clock),
            on_packet: Box::new(|_| ()),
            player: Player::new(identity),
            identity,
            hash: chainlight_gateware::hash_of(&layout.pinout),
            fifo: VecDeque::new(),
            progress: Progress::default(),
            now: 0,
            expected: 0,
            is_open: false,
            counters: Counters::default(),
        }
    }

    /// The bytes that the FIFO has room for. Each packet has an end mark there, in place of its CRC.
    pub fn fifo_room(&self) -> usize {
        let held: usize = self.fifo.iter().map(|packet| packet.len() + 1).sum();
        let taken = self.fifo.front().map_or(0, Vec::len);
        FIFO_BYTES + taken.min(self.progress.taken) - held
    }

    pub fn accept(&mut self, at: u64, packet: Packet) {
        let counter = match packet {
            Packet::Damaged => &mut self.counters.damaged,
            Packet::Overflowed => &mut self.counters.overflowed,
            Packet::Good(bytes) => {
                self.controller.heard(at);
                self.now = self.now.max(at + PACKET_TICKS);
                return self.fifo.push_back(bytes);
            }
        };
        *counter = counter.wrapping_add(1);
    }

    /// When it takes its next step, if it has a packet or the flash has one for it.
    pub fn next_step(&mut self) -> Option<u64> {
        if !self.fifo.is_empty() {
            return Some(self.now);
        }
        let controller = &self.controller;
        let bank = controller.is_running.then(|| controller.bank());
        (self.player).next_packet_at(self.now, controller.expiry(), bank)
    }

    /// Takes the packet at the head of the FIFO one step on, or else takes one from the flash.
    pub fn step(&mut self, uart: &mut Uart) {
        self.now = self.next_step().unwrap_or(self.now);
        self.controller.run_until(self.now);
        if self.fifo.is_empty() {
            self.accept_stored();
        } else if self.progress.taken == 0 {
            self.check_sequence();
        } else if self.progress.done < self.progress.command.count {
            self.act();
        } else if self.progress.taken < self.fifo[0].len() {
            self.fetch_command();
        } else {
            self.reply(uart);
        }
        self.controller.ignores_timeout = self.player.is_playing;
    }

    fn accept_stored(&mut self) {
        if let Some(packet) = self.player.take_packet(self.now) {
            self.fifo.push_back(packet);
            self.progress.is_stored = true;
            self.is_open = false;
            self.now += PACKET_TICKS;
        }
    }

    fn take<const N: usize>(&mut self) -> [u8; N] {
        let (packet, first) = (&self.fifo[0], self.progress.taken);
        self.progress.taken += N;
        self.now += BYTE_TICKS * N as u64;
        std::array::from_fn(|index| packet.get(first + index).copied().unwrap_or(0))
    }

    fn check_sequence(&mut self) {
        let [header] = self.take();
        match Header::from_byte(header) {
            Header::Tagged(_) => {}
            Header::Sequenced(number) if self.is_open && number == self.expected => {
                self.expected = (number + 1) % SEQUENCE_MODULUS;
                (self.on_packet)(&self.fifo[0][1..]);
            }
            Header::Sequenced(_) => {
                self.counters.refused = self.counters.refused.wrapping_add(1);
                self.progress.taken = self.fifo[0].len();
                self.now += BYTE_TICKS * self.progress.taken as u64;
            }
        }
    }

    fn fetch_command(&mut self) {
        self.progress.command = CommandHeader::parse(self.take());
        self.progress.done = 0;
        self.controller.hold_probe(BYTE_TICKS * HEADER_BYTES as u64);
    }

    /// Runs one repetition of the command, or all its columns.
    fn act(&mut self) {
        let command = self.progress.command;
        let address = command.address.wrapping_add(self.progress.done);
        self.progress.done += 1;
        self.now += ACTION_TICKS;
        let Some(op) = command.op() else { return };
        let is_stored = self.progress.is_stored;
        match op {
            _ if is_stored => {}
            Op::Write | Op::Read | Op::Rate => {}
            Op::Show | Op::Stop => self.player.yield_to_host(Some(op == Op::Stop)),
            _ => self.player.yield_to_host(None),
        }
        match op {
            Op::Write => {
                let word = u16::from_le_bytes(self.take());
                if self.player.write(address, word, is_stored, self.now) {
                    self.controller.write(address, word, self.now);
                }
            }
            Op::Read => self.append(self.status(address % 16)),
            Op::Pixels | Op::Fill | Op::Compressed => self.write_columns(command, op),
            Op::Show => {
                self.now = (self.controller).show(Show::from_flags(command.argument), self.now)
            }
            Op::Stop => self.now = self.controller.stop(self.now),
            Op::Open => self.is_open = true,
            Op::Rate => self.progress.rate = Some(address),
            Op::Probe => self.probe(Probe::from_flags(command.argument), command.address),
        }
    }

    fn write_columns(&mut self, command: CommandHeader, op: Op) {
        let Controller {
            memory,
            planes,
            front,
            ..
        } = &mut self.controller;
        let columns = Columns {
            buffer: !*front,
            first_cell: command.address,
            first_phase: command.argument,
            count: command.count.into(),
        };
        let data = self.fifo[0].get(self.progress.taken..).unwrap_or_default();
        let (bytes, ticks) = planes.write(memory, columns, op, data);
        self.progress.taken += bytes;
        self.progress.done = command.count;
        self.now += ticks;
    }

    fn probe(&mut self, pins: Probe, word: u16) {
        if pins.capture {
            self.append(self.controller.inputs.panel.sdo_now());
        }
        // The first repetition of PRBS mode uses up its countdown.
        let is_used_up = pins.prbs && self.progress.done > 1;
        let word = if is_used_up { u16::MAX } else { word };
        self.now = self.controller.probe(pins, word, self.now - ACTION_TICKS);
    }

    fn append(&mut self, word: u16) {
        self.progress.reply_start.get_or_insert(self.now);
        self.progress.reply.extend(word.to_le_bytes());
    }

    fn status(&self, index: u16) -> u16 {
        let controller = &self.controller;
        let half = |number: u32, first: u16| (number >> (16 * (index - first))) as u16;
        match index {
            0..=4 => self.identity.words()[usize::from(index)],
            5 => {
                u16::from(controller.is_configured) << status_flags::CONFIGURED.offset
                    | u16::from(controller.is_running) << status_flags::RUNNING.offset
                    | u16::from(controller.bank()) << status_flags::BANK.offset
            }
            6 => self.counters.damaged,
            7 => self.counters.refused,
            8 => self.counters.overflowed,
            9 | 10 => half(controller.frames, 9),
            HASH_WORD..FEATURES_WORD => half(self.hash, HASH_WORD),
            FEATURES_WORD => Features::ALL.0,
            PLAYER_WORD => self.player.status(),
            FETCHED_WORD => self.player.fetched,
            _ => 0,
        }
    }

    fn reply(&mut self, uart: &mut Uart) {
        self.controller.release(self.now);
        let progress = std::mem::take(&mut self.progress);
        let reply = Reply {
            header: Header::from_byte(self.fifo[0][0]),
            next: self.expected,
            open: self.is_open,
            data: progress.reply,
        };
        self.fifo.pop_front();
        self.player.fetched = 0;
        if progress.is_stored {
            return;
        }
        let start = progress.reply_start.unwrap_or(self.now);
        self.now = uart.reply(start, self.now, &reply.encode());
        if let Some(step) = progress.rate {
            uart.change_rate(step);
        }
    }
}
