//! The board's end of the protocol as docs/protocol.md gives it, with no gateware and no display.

use crate::link::Wire;
use chainlight_sim::board::Line;
use chainlight_spec::protocol::{
    BASE_BAUD, BAUD_RATES, Header, Op, Reply, encode_packet, rate_step,
};
use std::{
    collections::VecDeque,
    io,
    sync::{Arc, Mutex, MutexGuard},
    time::Duration,
};

pub const CORE_HZ: u32 = 48_000_000;

#[derive(Default)]
pub struct ModelState {
    pub line: Line,
    pub latency: Duration,
    /// The port takes no more bytes.
    pub stuck: bool,
    /// The bodies of the sequenced packets that have run.
    pub ran: Vec<Vec<u8>>,
    now: Duration,
    wire_free: Duration,
    host_baud: u32,
    baud: u32,
    packet: Vec<u8>,
    replies: VecDeque<(Duration, u8)>,
}

fn undo_cobs(mut wire: &[u8]) -> Option<Vec<u8>> {
    let mut plain = Vec::new();
    while let Some((&code, rest)) = wire.split_first() {
        let (block, rest) = rest.split_at_checked(usize::from(code) - 1)?;
        plain.extend(block);
        plain.extend((code < 255 && !rest.is_empty()).then_some(0));
        wire = rest;
    }
    Some(plain)
}

/// `bytes` and their CRC.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    let wire = encode_packet(Header::from_byte(bytes[0]), &bytes[1..]);
    undo_cobs(&wire[..wire.len() - 1]).unwrap()
}

impl ModelState {
    fn receive(&mut self, byte: u8) {
        if byte == 0 && self.host_baud == BASE_BAUD {
            self.baud = BASE_BAUD;
        }
        if byte != 0 || self.baud != self.host_baud {
            return self
                .packet
                .push(byte | u8::from(self.baud != self.host_baud));
        }
        let plain = undo_cobs(&std::mem::take(&mut self.packet)).unwrap_or_default();
        if plain.len() > 4 && sealed(&plain[..plain.len() - 4]) == plain {
            self.run(plain[0], &plain[1..plain.len() - 4]);
        }
    }

    fn run(&mut self, header: u8, body: &[u8]) {
        if usize::from(header) == self.ran.len() % 128 {
            self.ran.push(body.to_vec());
        }
        let reply = Reply {
            header: Header::from_byte(header),
            next: self.ran.len() as u8,
            open: true,
            data: Vec::new(),
        };
        let due = self.wire_free + self.latency;
        for byte in reply.encode() {
            self.replies
                .extend(self.line.carry(byte, self.baud).map(|byte| (due, byte)));
        }
        if header >= 128 && body[0] == Op::Rate as u8 {
            let step = u16::from_le_bytes([body[2], body[3]]);
            self.baud = BAUD_RATES
                .into_iter()
                .find(|&baud| rate_step(baud, CORE_HZ) == step)
                .unwrap();
        }
    }
}

#[derive(Clone, Default)]
pub struct Model(Arc<Mutex<ModelState>>);

impl Model {
    pub fn state(&self) -> MutexGuard<'_, ModelState> {
        self.0.lock().unwrap()
    }
}

impl Wire for Model {
    fn name(&self) -> &str {
        "the model"
    }

    fn now(&self) -> Duration {
        self.state().now
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let state = &mut *self.state();
        if state.stuck {
            state.now += Duration::from_millis(20);
            return Ok(0);
        }
        for &byte in bytes {
            state.wire_free =
                state.wire_free.max(state.now) + Duration::from_secs(10) / state.host_baud;
            state
                .line
                .carry(byte, state.host_baud)
                .for_each(|byte| state.receive(byte));
        }
        Ok(bytes.len())
    }

    fn read(&mut self, buffer: &mut [u8], until: Duration) -> io::Result<usize> {
        let state = &mut *self.state();
        let next = state
            .replies
            .front()
            .map_or(until, |&(due, _)| due.min(until));
        state.now = state.now.max(next);
        let due = state
            .replies
            .iter()
            .take(buffer.len())
            .take_while(|reply| reply.0 <= state.now)
            .count();
        for (place, (_, byte)) in buffer.iter_mut().zip(state.replies.drain(..due)) {
            *place = byte;
        }
        Ok(due)
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        let mut state = self.state();
        if baud > state.line.max_baud {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        state.host_baud = baud;
        Ok(())
    }

    fn slack(&self) -> Duration {
        Duration::from_millis(2)
    }
}
