//! Commands. A packet holds any number of them, and the board runs them in order.

use super::{
    compression,
    fields::{probe_flags, show_flags},
};

/// Operation, argument, address and count.
pub const HEADER_BYTES: usize = 6;

/// The first byte of a command.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Op {
    Write = 1,
    Read,
    Pixels,
    Fill,
    Show,
    Stop,
    Open,
    Rate,
    Probe,
    Compressed,
}

impl Op {
    const ALL: [Self; 10] = [
        Self::Write,
        Self::Read,
        Self::Pixels,
        Self::Fill,
        Self::Show,
        Self::Stop,
        Self::Open,
        Self::Rate,
        Self::Probe,
        Self::Compressed,
    ];
}

/// The bytes with which every command begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct CommandHeader {
    pub opcode: u8,
    pub argument: u8,
    pub address: u16,
    /// How often the board repeats the operation.
    pub count: u16,
}

impl CommandHeader {
    pub fn new(op: Op, argument: u8, address: u16, count: u16) -> Self {
        Self {
            opcode: op as u8,
            argument,
            address,
            count,
        }
    }

    pub fn parse([opcode, argument, a0, a1, c0, c1]: [u8; HEADER_BYTES]) -> Self {
        Self {
            opcode,
            argument,
            address: u16::from_le_bytes([a0, a1]),
            count: u16::from_le_bytes([c0, c1]),
        }
    }

    pub fn to_bytes(self) -> [u8; HEADER_BYTES] {
        let ([a0, a1], [c0, c1]) = (self.address.to_le_bytes(), self.count.to_le_bytes());
        [self.opcode, self.argument, a0, a1, c0, c1]
    }

    /// The board looks at four bits of the opcode, and does nothing for one that it does not know.
    pub fn op(self) -> Option<Op> {
        Op::ALL.into_iter().find(|&op| op as u8 == self.opcode % 16)
    }

    /// Cuts the first command off `body`, and gives it with its data. `None` if no whole header is left.
    ///
    /// A column has `lanes` codes, and `table` gives the colour table of a phase and a lane. The phases that
    /// it gets count on past the end of the colour pattern.
    pub fn split_off<'a>(
        body: &mut &'a [u8],
        lanes: usize,
        table: impl Fn(usize, usize) -> u8,
    ) -> Option<(Self, &'a [u8])> {
        let (&header, rest) = body.split_first_chunk()?;
        let header = Self::parse(header);
        let count = usize::from(header.count);
        let table = |column, lane| table(usize::from(header.argument) + column, lane);
        let bytes = match header.op() {
            Some(Op::Write) => 2 * count,
            Some(Op::Pixels) => lanes * count,
            Some(Op::Fill) => 3,
            Some(Op::Compressed) => compression::decode(rest, lanes, count, table).bytes,
            _ => 0,
        };
        let data;
        (data, *body) = rest.split_at(bytes.min(rest.len()));
        Some((header, data))
    }
}

/// What changes at the end of the current scan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Show {
    /// Exchange the front and back buffers.
    pub flip: bool,
    /// The bank of the slot table to run.
    pub bank: bool,
    /// Go on from the table's first slot, and not from the next one.
    pub restart: bool,
}

impl Show {
    pub fn from_flags(flags: u8) -> Self {
        Self {
            flip: show_flags::FLIP.is_set(flags),
            bank: show_flags::BANK.is_set(flags),
            restart: show_flags::RESTART.is_set(flags),
        }
    }

    fn flags(self) -> u8 {
        let flags = show_flags::FLIP.pack(self.flip)
            | show_flags::BANK.pack(self.bank)
            | show_flags::RESTART.pack(self.restart);
        flags as u8
    }
}

/// What each step of a [`Command::Probe`] does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Probe {
    /// CLK is high in the step's second half.
    pub clock: bool,
    pub le: bool,
    /// OE is asserted, in every group.
    pub lit: bool,
    pub bias: bool,
    /// The command's `sdi` is a countdown of steps, which carry [`crate::probe::prbs`].
    pub prbs: bool,
    /// SDO, as it is before the step, is added to the reply.
    pub capture: bool,
    /// In a packet's first probe: a running display waits between two slots, keeps its row pins,
    /// and then goes on from there with no blanked scan.
    pub in_place: bool,
}

impl Probe {
    /// A plain clock pulse.
    pub const CLOCK: Self = Self {
        clock: true,
        le: false,
        lit: false,
        bias: false,
        prbs: false,
        capture: false,
        in_place: false,
    };

    pub fn from_flags(flags: u8) -> Self {
        Self {
            clock: probe_flags::CLOCK.is_set(flags),
            le: probe_flags::LE.is_set(flags),
            lit: probe_flags::LIT.is_set(flags),
            bias: probe_flags::BIAS.is_set(flags),
            prbs: probe_flags::PRBS.is_set(flags),
            capture: probe_flags::CAPTURE.is_set(flags),
            in_place: probe_flags::IN_PLACE.is_set(flags),
        }
    }

    fn flags(self) -> u8 {
        let flags = probe_flags::CLOCK.pack(self.clock)
            | probe_flags::LE.pack(self.le)
            | probe_flags::LIT.pack(self.lit)
            | probe_flags::BIAS.pack(self.bias)
            | probe_flags::PRBS.pack(self.prbs)
            | probe_flags::CAPTURE.pack(self.capture)
            | probe_flags::IN_PLACE.pack(self.in_place);
        flags as u8
    }
}

/// A request to the board.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Command<'a> {
    /// Stores words at rising addresses.
    Write { address: u16, words: &'a [u16] },
    /// Adds status words to the reply.
    Read { first: u16, count: u16 },
    /// Writes columns to the back buffer from `cell` on. A column is one code for each lane, and
    /// `phase` is the first one's place in the colour pattern.
    Pixels {
        cell: u16,
        phase: u8,
        columns: u16,
        codes: &'a [u8],
    },
    /// As `Pixels`, where each output takes the code of its own colour.
    Fill {
        cell: u16,
        phase: u8,
        columns: u16,
        rgb: [u8; 3],
    },
    /// As `Pixels`, with the codes as [`encode`](super::compression::encode) gives them.
    Compressed {
        cell: u16,
        phase: u8,
        columns: u16,
        data: &'a [u8],
    },
    /// Starts the display if it is stopped, and waits for the change.
    Show(Show),
    /// Darkens the display at the end of the current slot.
    Stop,
    /// Lets the board accept sequenced packets, which it refuses after a reset.
    Open,
    /// Sets the UART's phase step, once this packet's reply has gone out.
    Rate { step: u16 },
    /// Pauses the display until the packet ends or a `Show` comes, and works the LED pins.
    Probe { pins: Probe, sdi: u16, steps: u16 },
}

impl Command<'_> {
    /// Appends the command to a packet's body.
    pub fn encode(&self, body: &mut Vec<u8>) {
        let mut header = |op: Op, argument: u8, address: u16, count: u16| {
            body.extend(CommandHeader::new(op, argument, address, count).to_bytes());
        };
        match *self {
            Self::Write { address, words } => {
                header(Op::Write, 0, address, words.len() as u16);
                body.extend(words.iter().flat_map(|word| word.to_le_bytes()));
            }
            Self::Read { first, count } => header(Op::Read, 0, first, count),
            Self::Pixels {
                cell,
                phase,
                columns,
                codes,
            } => {
                header(Op::Pixels, phase, cell, columns);
                body.extend_from_slice(codes);
            }
            Self::Fill {
                cell,
                phase,
                columns,
                rgb,
            } => {
                header(Op::Fill, phase, cell, columns);
                body.extend(rgb);
            }
            Self::Compressed {
                cell,
                phase,
                columns,
                data,
            } => {
                header(Op::Compressed, phase, cell, columns);
                body.extend_from_slice(data);
            }
            Self::Show(show) => header(Op::Show, show.flags(), 0, 1),
            Self::Stop => header(Op::Stop, 0, 0, 1),
            Self::Open => header(Op::Open, 0, 0, 1),
            Self::Rate { step } => header(Op::Rate, 0, step, 1),
            Self::Probe { pins, sdi, steps } => header(Op::Probe, pins.flags(), sdi, steps),
        }
    }

    /// A packet body that holds just these commands.
    pub fn body(commands: &[Command]) -> Vec<u8> {
        let mut body = Vec::new();
        commands
            .iter()
            .for_each(|command| command.encode(&mut body));
        body
    }
}
