//! Finds out who is on the wire, and raises the rate as far as it holds.

use super::{Channel, LinkError};
use chainlight_spec::{
    layout::Layout,
    protocol::{
        BASE_BAUD, BAUD_RATES, Command, Identity, STATUS_WORDS, Status, VERSION, rate_step,
    },
};
use std::time::Duration;

const READ_STATUS: Command = Command::Read {
    first: 0,
    count: STATUS_WORDS,
};
const STATUS_BYTES: usize = 2 * STATUS_WORDS as usize;

/// How long a port may say nothing before it counts as silent.
const GREETING_TIME: Duration = Duration::from_secs(2);

/// The FTDI's latency timer at its default, which is assumed until a reply has been timed.
const DEFAULT_LATENCY: Duration = Duration::from_millis(16);

/// The longest that a slot can take to end: the longest lane at the slowest clock.
const STOP_TIME: Duration = Duration::from_millis(45);

/// How a message names a bitstream.
pub fn describe(identity: Identity) -> String {
    let mhz = f64::from(identity.core_hz) / 1e6;
    match Layout::name_of(identity.layout) {
        Some(name) => format!("layout {name} at {mhz} MHz"),
        None => format!("a custom layout ({:08x}) at {mhz} MHz", identity.layout),
    }
}

impl Channel {
    /// Asks for the status once, and times the answer.
    fn try_status(
        &mut self,
        before: &[Command],
    ) -> Result<Option<(Status, u8, Duration)>, LinkError> {
        let body = Command::body(&[before, &[READ_STATUS]].concat());
        let start = self.now();
        let reply = self.try_ask(&body, STATUS_BYTES, Duration::ZERO, "a status request")?;
        Ok(reply
            .and_then(|reply| Some((Status::parse(&reply.data)?, reply.next, self.now() - start))))
    }

    /// Finds the board at the base rate, whatever rate it was left at. Nothing on it changes.
    pub fn greet(&mut self) -> Result<Status, LinkError> {
        self.restart(0);
        self.latency = DEFAULT_LATENCY;
        self.set_baud(BASE_BAUD)?;
        let deadline = self.now() + GREETING_TIME;
        while self.now() < deadline {
            // With the zero before the packet: one returns the board to this rate, and one ends
            // what it had half received.
            self.write(&[0, 0], "the greeting")?;
            if let Some((status, _, took)) = self.try_status(&[])? {
                self.latency = took;
                return Ok(status);
            }
            // An emulated board can be very slow. A virtual one shares our clock, and needs no more.
            self.latency += self.slack();
        }
        Err(LinkError::Silent(self.name()))
    }

    /// The board's counters, after all that was sent.
    pub fn status(&mut self) -> Result<Status, LinkError> {
        let label = "a status request";
        let reply = self.ask(
            &Command::body(&[READ_STATUS]),
            STATUS_BYTES,
            Duration::ZERO,
            label,
        )?;
        Status::parse(&reply.data).ok_or_else(|| self.timeout(label))
    }

    /// Moves both ends to `baud`, and says whether a packet of awkward bytes then gets through.
    fn try_rate(&mut self, baud: u32, core_hz: u32) -> Result<bool, LinkError> {
        let rate = Command::body(&[Command::Rate {
            step: rate_step(baud, core_hz),
        }]);
        if self
            .try_ask(&rate, 0, Duration::ZERO, "a change of rate")?
            .is_none()
        {
            return Ok(false);
        }
        // The board changes once its last stop bit is over.
        self.idle(self.now() + Duration::from_micros(20))?;
        if self.set_baud(baud).is_err() {
            return Ok(false);
        }
        // No setting or table lies at this address.
        let words: Vec<u16> = [
            0x5555, 0xAAAA, 0xFF00, 0x8001, 0x7FFE, 0xF00F, 0x33CC, 0xFFFF,
        ]
        .repeat(8);
        let answer = self.try_status(&[Command::Write {
            address: 0x0100,
            words: &words,
        }])?;
        Ok(answer.is_some())
    }

    /// Greets the board, and checks that it speaks this protocol.
    pub fn identify(&mut self) -> Result<Identity, LinkError> {
        let found = self.greet()?.identity;
        if found.protocol != VERSION {
            return Err(LinkError::Protocol {
                port: self.name(),
                found: found.protocol,
            });
        }
        Ok(found)
    }

    /// Darkens the display, whatever it is.
    pub fn stop(&mut self) -> Result<(), LinkError> {
        self.ask(
            &Command::body(&[Command::Stop]),
            0,
            STOP_TIME,
            "the blanking of the display",
        )
        .map(drop)
    }

    /// Greets the board, checks that it is `wanted`, and makes it ready for sequenced packets at
    /// the fastest rate up to `max_baud` that works.
    pub fn connect(&mut self, wanted: Identity, max_baud: u32) -> Result<Status, LinkError> {
        let found = self.identify()?;
        if found != wanted {
            return Err(LinkError::Bitstream {
                port: self.name(),
                found: describe(found),
                wanted: describe(wanted),
            });
        }
        self.raise_rate(found.core_hz, max_baud)?;
        let label = "the opening of the link";
        let start = self.now();
        let reply = self.ask(
            &Command::body(&[Command::Open, READ_STATUS]),
            STATUS_BYTES,
            Duration::ZERO,
            label,
        )?;
        self.latency = self.latency.max((self.now() - start).min(DEFAULT_LATENCY));
        self.restart(reply.next);
        Status::parse(&reply.data).ok_or_else(|| self.timeout(label))
    }

    /// From the base rate, tries the rates up to `max_baud`, fastest first.
    pub fn raise_rate(&mut self, core_hz: u32, max_baud: u32) -> Result<(), LinkError> {
        for baud in BAUD_RATES
            .into_iter()
            .rev()
            .filter(|&baud| baud > BASE_BAUD && baud <= max_baud)
        {
            if self.try_rate(baud, core_hz)? {
                break;
            }
            self.greet()?;
        }
        Ok(())
    }
}
