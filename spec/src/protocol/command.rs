//! Commands. A packet holds any number of them, and the board runs them in order.

use super::fields::{probe_flags, show_flags};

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
    fn flags(self) -> u8 {
        let flags = show_flags::FLIP.pack(self.flip)
            | show_flags::BANK.pack(self.bank)
            | show_flags::RESTART.pack(self.restart);
        flags as u8
    }
}

/// What each beat of a [`Command::Probe`] does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Probe {
    /// CLK is high in the beat's second half.
    pub clock: bool,
    pub le: bool,
    /// OE is asserted, in every group.
    pub lit: bool,
    pub bias: bool,
    /// The command's `sdi` is a countdown of beats, which carry [`crate::probe::noise`].
    pub noise: bool,
    /// SDO, as it is before the beat, is added to the reply.
    pub capture: bool,
}

impl Probe {
    /// A plain clock pulse.
    pub const CLOCK: Self = Self {
        clock: true,
        le: false,
        lit: false,
        bias: false,
        noise: false,
        capture: false,
    };

    fn flags(self) -> u8 {
        let flags = probe_flags::CLOCK.pack(self.clock)
            | probe_flags::LE.pack(self.le)
            | probe_flags::LIT.pack(self.lit)
            | probe_flags::BIAS.pack(self.bias)
            | probe_flags::NOISE.pack(self.noise)
            | probe_flags::CAPTURE.pack(self.capture);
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
    /// Starts the display if it is stopped, and waits for the change.
    Show(Show),
    /// Darkens the display at the end of the current slot.
    Stop,
    /// Lets the board accept sequenced packets, which it refuses after a reset.
    Open,
    /// Sets the UART's phase step, once this packet's reply has gone out.
    Rate { step: u16 },
    /// Pauses the display until the packet ends or a `Show` comes, and works the LED pins.
    Probe { pins: Probe, sdi: u16, beats: u16 },
}

impl Command<'_> {
    /// Appends the command to a packet's body.
    pub fn encode(&self, body: &mut Vec<u8>) {
        let mut header = |op: Op, argument: u8, address: u16, count: u16| {
            body.extend([op as u8, argument]);
            body.extend(address.to_le_bytes());
            body.extend(count.to_le_bytes());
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
            Self::Show(show) => header(Op::Show, show.flags(), 0, 1),
            Self::Stop => header(Op::Stop, 0, 0, 1),
            Self::Open => header(Op::Open, 0, 0, 1),
            Self::Rate { step } => header(Op::Rate, 0, step, 1),
            Self::Probe { pins, sdi, beats } => header(Op::Probe, pins.flags(), sdi, beats),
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
