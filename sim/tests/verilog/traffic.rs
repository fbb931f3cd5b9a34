//! Seeded random traffic that takes a board from power-on through all that the protocol has.
//!
//! The display is tiny and its times suit no chip, so that few clocks reach every block.

use chainlight_spec::{
    layout::{Layout, Pinout},
    plan::{Schedule, Slot},
    protocol::{
        BASE_BAUD, BAUD_RATES, Command, Header, Identity, MAX_SLOTS, Probe, Register, STATUS_WORDS,
        Show, Status, Table,
        compression::{self, Coding, Outputs},
        countdown, encode_packet,
        fields::{next_high, probe_pattern, row_register},
        player, rate_step,
    },
};
use fastrand::Rng;

use super::{
    CORE_HZ,
    recording::{PinRecorder, Recording},
};

/// Longer than the board's reset.
const RESET_CLOCKS: usize = 1100;
/// How many codes the pictures use. Whole colour tables would take too long to send.
const CODES: u8 = 4;
const PHASES: u8 = 2;

/// Runs the model under the traffic of `seed`, and checks that the traffic did its work.
pub fn record(layout: &Layout, seed: u64) -> Recording {
    let mut host = Host::new(layout, seed);
    host.power_on();
    host.speed_up();
    host.configure();
    for bank in [false, true] {
        host.draw();
        host.show(true, bank);
        host.damaged_packet();
    }
    host.probe();
    host.add_latch_and_row_clocks();
    host.probe_in_place();
    host.packet_out_of_turn();
    host.queue(Command::Stop);
    host.show(true, false);
    host.show(false, true);

    let status = host.status();
    assert_eq!(status.identity.layout, layout.id);
    assert!(status.running, "{status:?}");
    assert_eq!((status.frames, status.resends), (5, 1), "{status:?}");
    assert!(status.crc_errors >= 2, "{status:?}");

    host.store_a_show(layout);
    host.slow_down();
    host.lose_lock();
    host.board.wait_for("the show", |pins| pins.lit != 0);
    host.board
        .wait_for("its corrupt end", |pins| pins.error_led);
    assert_eq!(host.board.flash.violations(), []);
    assert_every_led_pin_moved(&layout.pinout, &host.board.recording);
    host.board.recording
}

fn assert_every_led_pin_moved(pinout: &Pinout, recording: &Recording) {
    let mut lit = 0;
    let mut ones = 0;
    let mut zeros = 0;
    let mut rows = 0;
    for pins in recording.iter().map(|(_, outputs)| outputs.pins()) {
        lit |= pins.lit;
        rows |= pins.row;
        if pins.clk {
            ones |= pins.sdi;
            zeros |= !pins.sdi;
        }
    }
    let moved = [lit.into(), ones & zeros, rows.into()].map(|pins| pins.count_ones() as usize);

    let row_pins = pinout.row_pins + 2 * usize::from(pinout.counts_rows());
    assert_eq!(moved, [pinout.groups, pinout.data_pins, row_pins]);

    // On shared pins, CLK has edges of both kinds: on a clock, and half way through one.
    let halves = recording
        .iter()
        .flat_map(|(_, outputs)| [*outputs, outputs.second_half()]);
    let clk: Vec<_> = halves.map(|half| half.pins().clk).collect();
    let rises = |from: usize| clk[from..].chunks(2).any(|pair| pair == [false, true]);
    assert_eq!([rises(1), rises(0)], [true, pinout.is_shared()]);
}

struct Host {
    board: PinRecorder,
    pinout: Pinout,
    rng: Rng,
    /// The commands for the next packet.
    body: Vec<u8>,
    sequence: u8,
    positions: u16,
    /// The columns of each position.
    turns: u16,
    planes: u8,
    rows: u16,
    row_cells: u16,
    first_code: u8,
    /// The colour table of each lane, phase by phase.
    tables: Vec<u8>,
}

impl Host {
    fn new(layout: &Layout, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let pinout = layout.pinout;
        Self {
            board: PinRecorder::new(layout, rng.fork()),
            body: Vec::new(),
            tables: Vec::new(),
            sequence: 0,
            positions: rng.u16(4..=5),
            turns: pinout.turns() as u16,
            planes: rng.u8(3..=5),
            rows: 2,
            // The second row is in the last quarter of the buffer.
            row_cells: (pinout.buffer_cells() * 3 / 4) as u16 + rng.u16(..8000),
            first_code: rng.u8(..=u8::MAX - CODES),
            pinout,
            rng,
        }
    }

    fn queue(&mut self, command: Command) {
        command.encode(&mut self.body);
    }

    fn write(&mut self, address: u16, words: &[u16]) {
        self.queue(Command::Write { address, words });
    }

    fn write_random(&mut self, address: u16, count: usize) {
        let words: Vec<_> = (0..count).map(|_| self.rng.u16(..)).collect();
        self.write(address, &words);
    }

    /// Sends the queued commands, and returns the data of their reply.
    fn exchange(&mut self, header: Header) -> Vec<u8> {
        self.board.send(&encode_packet(header, &self.body));
        self.body.clear();
        let reply = self.board.reply();
        assert_eq!(reply.header, header);
        self.sequence = reply.next;
        reply.data
    }

    fn flush(&mut self) -> Vec<u8> {
        self.exchange(Header::Sequenced(self.sequence))
    }

    fn power_on(&mut self) {
        self.board.idle(self.rng.usize(4..20));
        self.board.locked = true;
        self.board.idle(RESET_CLOCKS);
    }

    fn speed_up(&mut self) {
        let baud = *BAUD_RATES.last().unwrap();
        let step = rate_step(baud, CORE_HZ);
        self.queue(Command::Rate { step });
        self.exchange(Header::Tagged(0));
        self.board.idle(100);
        self.board.baud = baud;
        self.queue(Command::Open);
        let tag = self.rng.u8(..128);
        self.exchange(Header::Tagged(tag));
    }

    /// A zero at the base rate brings the board back to that rate.
    fn slow_down(&mut self) {
        self.board.baud = BASE_BAUD;
        self.board.send(&[0]);
    }

    fn configure(&mut self) {
        let Pinout {
            data_pins: lanes,
            groups,
            ..
        } = self.pinout;
        let mut ticks = |least| countdown(self.rng.u32(least..least + 3));
        let settings = [
            (Register::ClockLow, ticks(1)),
            (Register::ClockHigh, ticks(1)),
            (Register::Lead, ticks(1)),
            (Register::Tail, ticks(1)),
            (Register::Latch, ticks(1)),
            (Register::Settle, ticks(1)),
            (Register::RowStep, ticks(1)),
            (Register::RowBlank, ticks(1)),
            (Register::Positions, countdown(self.positions.into())),
            (Register::Planes, self.planes.into()),
            (Register::RowCells, self.row_cells),
            (Register::LastRow, self.rows - 1),
            (Register::LastLane, lanes as u16 - 1),
            (Register::LastPhase, u16::from(PHASES) - 1),
            (Register::Groups, (1 << groups) - 1),
            (Register::Stagger, 1),
        ];
        for run in settings.chunk_by(|a, b| a.0 as u16 + 1 == b.0 as u16) {
            let words: Vec<_> = run.iter().map(|&(_, word)| word).collect();
            self.write(run[0].0 as u16, &words);
        }
        let pattern = self.rng.u16(..);
        self.write(Table::Rows as u16, &[pattern, !pattern]);
        for phase in 0..u16::from(PHASES) {
            let words: Vec<_> = (0..lanes).map(|_| self.rng.u16(..)).collect();
            self.write(Table::Selects as u16 + 16 * phase, &words);
            self.tables.extend(words.iter().map(|word| *word as u8 % 4));
        }
        self.write_random(Table::Colors as u16, 1);
        for table in 0..4 {
            let first = Table::Colors as u16 + 256 * table + u16::from(self.first_code);
            self.write_random(first, CODES.into());
        }
        self.load_slots(0, &[2, 1]);
        self.load_slots(MAX_SLOTS as u16, &[3]);
        self.write(Register::Configured as u16, &[1]);
        self.flush();
    }

    /// Fills a bank with scans of these many slots.
    fn load_slots(&mut self, offset: u16, scans: &[usize]) {
        let mut slot = |_| Slot {
            plane: self.rng.u8(..self.planes),
            lit: self.rng.u32(1..20),
            gap: self.rng.u32(1..8),
            groups: self.rng.u8(1..1 << self.pinout.groups),
            turns: self.rng.u8(1..=4),
            quiet: self.rng.bool(),
        };
        let scans = scans
            .iter()
            .map(|&slots| (0..slots).map(&mut slot).collect());
        let scans = scans.collect();
        let tables = [Table::SlotLit, Table::SlotGap, Table::SlotControl];
        for (table, words) in tables.into_iter().zip(Schedule { scans }.words()) {
            self.write(table as u16 + offset, &words);
        }
    }

    fn code(&mut self) -> u8 {
        self.first_code + self.rng.u8(..CODES)
    }

    /// Covers the back buffer: in each row, a fill and then random codes. Compressed codes replace the
    /// start of the fill.
    fn draw(&mut self) {
        for row in 0..self.rows {
            let cell = row * self.row_cells;
            let columns = self.rng.u16(2..self.positions);
            let filled = self.turns * self.positions - columns;
            let phase = self.rng.u8(..PHASES);
            let rgb = [(); 3].map(|()| self.code());
            self.queue(Command::Fill {
                cell,
                phase,
                columns: filled,
                rgb,
            });
            let codes: Vec<_> = (0..usize::from(columns) * self.pinout.data_pins)
                .map(|_| self.code())
                .collect();
            self.queue(Command::Pixels {
                cell: cell + filled * u16::from(self.planes),
                phase,
                columns,
                codes: &codes,
            });
            self.queue_compressed(cell, filled.min(PHASES.into()), &codes);
        }
    }

    fn queue_compressed(&mut self, cell: u16, columns: u16, codes: &[u8]) {
        let lanes = self.pinout.data_pins;
        let count = usize::from(columns) * lanes;
        let coding = Coding {
            pixel_distance: 2,
            color_distance: 1,
            follows: [false, true, true],
            tolerance: 0,
        };
        let outputs = Outputs {
            lanes,
            codes: &codes[..count],
            tables: &self.tables[..count],
        };
        let (data, written) = compression::encode(coding, outputs, 256);
        assert_eq!(written.len(), count);
        self.queue(Command::Compressed {
            cell,
            phase: 0,
            columns,
            data: &data,
        });
    }

    fn show(&mut self, flip: bool, bank: bool) {
        // The banks' scans end at different slots, so a change of bank starts the table again.
        self.queue(Command::Show(Show {
            flip,
            bank,
            restart: true,
        }));
        self.flush();
        self.board.wait_for("light", |pins| pins.lit != 0);
    }

    /// In the middle of the display: a PRBS, the switch to the special mode, and a read-back.
    fn probe(&mut self) {
        let settings = [countdown(2), countdown(1), self.rng.u16(..)];
        self.write(Register::ProbeLow as u16, &settings);
        if self.turns > 1 {
            // The second chains' bits.
            self.write_random(Table::Pattern as u16 + 1, 1);
        }
        let clock = Probe::CLOCK;
        let steps = [
            (
                Probe {
                    prbs: true,
                    ..clock
                },
                1,
            ),
            (Probe { lit: true, ..clock }, 1),
            (clock, 1),
            (Probe { le: true, ..clock }, 1),
            (
                Probe {
                    bias: true,
                    lit: true,
                    ..Probe::default()
                },
                3,
            ),
            (
                Probe {
                    capture: true,
                    ..clock
                },
                6,
            ),
        ];
        for (pins, steps) in steps {
            let sdi = if pins.prbs {
                countdown(40)
            } else {
                self.rng.u16(..)
            };
            self.queue(Command::Probe { pins, sdi, steps });
        }
        let captured = self.flush();
        assert_eq!(captured.len(), 12);
        let heard = captured.iter().any(|&byte| byte != 0);
        assert_eq!(heard, self.pinout.sdo_lanes > 0);
        self.board.wait_for("the picture", |pins| pins.lit != 0);
    }

    /// From here on, the last clocks of a shift are under LE, and each row is shifted into a register.
    fn add_latch_and_row_clocks(&mut self) {
        let clocks = self.rng.u16(1..=3);
        self.queue(Command::Stop);
        self.write(
            Register::Positions as u16,
            &[countdown((self.positions - clocks).into())],
        );
        // Long enough for the slowest lead, pulses and tail.
        self.write(
            Register::Latch as u16,
            &[countdown(3 + 6 * u32::from(clocks))],
        );
        self.write(Register::LatchClocks as u16, &[clocks]);
        let flags = self.rng.u16(..) & !row_register::CLOCKS.mask() as u16;
        let register = flags | row_register::ENABLED.mask() as u16 | self.rng.u16(1..=8);
        self.write(Register::RowRegister as u16, &[register]);
        self.show(false, true);
        self.board
            .wait_for("a clock under LE", |pins| pins.clk && pins.le);
    }

    /// Between two slots: a pattern at full speed.
    fn probe_in_place(&mut self) {
        self.write(Register::ProbeLow as u16, &[countdown(1); 2]);
        self.write_random(Table::Pattern as u16, 3 * usize::from(self.turns));
        self.write(
            Register::ProbePattern as u16,
            &[probe_pattern::ENABLED.mask() as u16 | 2],
        );
        let pins = Probe {
            prbs: true,
            in_place: true,
            ..Probe::CLOCK
        };
        let (sdi, steps) = (countdown(20), 1);
        self.queue(Command::Probe { pins, sdi, steps });
        self.flush();
        self.board.wait_for("the picture", |pins| pins.lit != 0);
    }

    /// A `Stop` with one bit wrong.
    fn damaged_packet(&mut self) {
        let body = Command::body(&[Command::Stop]);
        let mut packet = encode_packet(Header::Sequenced(self.sequence), &body);
        let byte = self.rng.usize(..packet.len() - 1);
        packet[byte] ^= 1 << self.rng.u8(..8);
        self.board.send(&packet);
    }

    fn packet_out_of_turn(&mut self) {
        self.queue(Command::Stop);
        let number = self.sequence + self.rng.u8(1..100);
        self.exchange(Header::Sequenced(number));
    }

    fn status(&mut self) -> Status {
        self.queue(Command::Read {
            first: 0,
            count: STATUS_WORDS,
        });
        Status::parse(&self.flush()).unwrap()
    }

    /// A show that lights the buffer once more, waits, and then has a corrupt packet. The host reads two
    /// of its bytes back.
    fn store_a_show(&mut self, layout: &Layout) {
        let label = player::label(Identity::new(layout.id, CORE_HZ));
        let [first, second] = [0, 1].map(|index| 0x3_5A00 + index * self.rng.usize(64..256));
        let mut image = vec![0; second + 1];
        image[player::SHOW_ADDRESS..][..label.len()].copy_from_slice(&label);
        let show = Show {
            flip: true,
            bank: false,
            restart: true,
        };
        for (address, next, waits) in [(player::COLD_ENTRY, first, 0), (first, second, 1)] {
            let high = next >> 16 | waits << next_high::WAITS.offset;
            self.write(player::NEXT_LOW, &[next as u16, high as u16, 1]);
            if address == first {
                self.write(Register::Configured as u16, &[1]);
                self.queue(Command::Show(show));
            }
            let packet = encode_packet(Header::Tagged(0), &std::mem::take(&mut self.body));
            image[address..][..packet.len()].copy_from_slice(&packet);
        }
        self.board.flash.program(&image);

        self.write(player::FETCH, &[6]);
        let (first, count) = (player::FETCHED_WORD, 1);
        self.queue(Command::Read { first, count });
        assert_eq!(self.flush(), label[6..8]);
    }

    /// The PLL fails just as the light comes on, and recovers.
    fn lose_lock(&mut self) {
        self.board.wait_for("darkness", |pins| pins.lit == 0);
        self.board.wait_for("light", |pins| pins.lit != 0);
        self.board.locked = false;
        self.board.idle(8);
        self.power_on();
    }
}
