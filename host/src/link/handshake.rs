//! The handshake: reads the board's identity, and opens the link.

use super::{Channel, LinkError};
use chainlight_spec::{
    layout::Layout,
    protocol::{
        BASE_BAUD, Command, FEATURES_WORD, Features, HASH_WORD, Identity, STATUS_WORDS, Status,
        VERSION,
    },
};
use std::time::Duration;

const READ_STATUS: Command = Command::Read {
    first: 0,
    count: STATUS_WORDS,
};
const STATUS_BYTES: usize = 2 * STATUS_WORDS as usize;

/// How long a port may send no reply before it counts as silent.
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
    /// Finds the board at the base baud rate, whatever baud rate it was left at. Its display and settings do
    /// not change.
    pub fn greet(&mut self) -> Result<Status, LinkError> {
        self.restart(0);
        self.latency = DEFAULT_LATENCY;
        self.set_baud(BASE_BAUD)?;
        let deadline = self.now() + GREETING_TIME;
        while self.now() < deadline {
            // With the packet's own leading zero, these return the board to the base baud rate and end any
            // packet that it had half received.
            self.write(&[0, 0], "the handshake")?;
            let body = Command::body(&[READ_STATUS]);
            let reply = self.try_ask(&body, STATUS_BYTES, Duration::ZERO, "a status request")?;
            if let Some(status) = reply.and_then(|reply| Status::parse(&reply.data)) {
                tracing::info!(
                    "{} answers after {:?}: {status:?}",
                    self.name(),
                    self.round_trip
                );
                let first_trip = self.round_trip;
                // The board may have woken from a stall in the middle of this wait, which is no latency.
                if first_trip > 2 * DEFAULT_LATENCY {
                    self.try_ask(&body, STATUS_BYTES, Duration::ZERO, "a status request")?;
                }
                self.latency = first_trip.min(self.round_trip);
                return Ok(status);
            }
            tracing::info!(
                "{}: no answer to the handshake at {BASE_BAUD} baud",
                self.name()
            );
            // An emulated board can be very slow. A virtual one shares our clock, and needs no more.
            self.latency += self.slack();
        }
        Err(LinkError::Silent(self.name()))
    }

    /// Reads `count` status words from `first` on. A reply that `parse` refuses counts as none.
    fn read_status<T>(
        &mut self,
        first: u16,
        count: u16,
        parse: fn(&[u8]) -> Option<T>,
    ) -> Result<T, LinkError> {
        let label = "a status request";
        let body = Command::body(&[Command::Read { first, count }]);
        let reply = self.ask(&body, 2 * usize::from(count), Duration::ZERO, label)?;
        parse(&reply.data).ok_or_else(|| self.timeout(label))
    }

    /// The board's counters, after all that was sent.
    pub fn status(&mut self) -> Result<Status, LinkError> {
        self.read_status(0, STATUS_WORDS, Status::parse)
    }

    pub fn gateware_hash(&mut self) -> Result<u32, LinkError> {
        self.read_status(HASH_WORD, 2, |data| {
            data.try_into().ok().map(u32::from_le_bytes)
        })
    }

    pub(super) fn status_word(&mut self, word: u16) -> Result<u16, LinkError> {
        self.read_status(word, 1, |data| data.try_into().ok().map(u16::from_le_bytes))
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

    /// Blanks the display, whatever its layout.
    pub fn stop(&mut self) -> Result<(), LinkError> {
        self.ask(
            &Command::body(&[Command::Stop]),
            0,
            STOP_TIME,
            "the blanking of the display",
        )
        .map(drop)
    }

    /// Refuses a bitstream that is not the one wanted, or that lacks a feature.
    pub fn expect(&mut self, found: Identity, wanted: Identity) -> Result<(), LinkError> {
        let wanted = if found == wanted {
            match &Features(self.status_word(FEATURES_WORD)?).lacking()[..] {
                [] => return Ok(()),
                lacking => format!("one that also has {}", lacking.join(", ")),
            }
        } else {
            describe(wanted)
        };
        Err(LinkError::Bitstream {
            port: self.name(),
            found: describe(found),
            wanted,
        })
    }

    /// The median of nine round-trip times.
    pub fn reply_time(&mut self) -> Result<Duration, LinkError> {
        let mut times = [Duration::ZERO; 9];
        for time in &mut times {
            self.status()?;
            *time = self.round_trip;
        }
        times.sort();
        Ok(times[times.len() / 2])
    }

    /// Greets the board, checks that it is `wanted`, and makes it ready for sequenced packets at
    /// the highest baud rate up to `max_baud` that works.
    pub fn connect(&mut self, wanted: Identity, max_baud: u32) -> Result<Status, LinkError> {
        let found = self.identify()?;
        self.expect(found, wanted)?;
        self.raise_rate(found.core_hz, max_baud)?;
        let label = "the opening of the link";
        let reply = self.ask(
            &Command::body(&[Command::Open, READ_STATUS]),
            STATUS_BYTES,
            Duration::ZERO,
            label,
        )?;
        self.latency = self.latency.max(self.round_trip.min(DEFAULT_LATENCY));
        self.restart(reply.next);
        Status::parse(&reply.data).ok_or_else(|| self.timeout(label))
    }
}
