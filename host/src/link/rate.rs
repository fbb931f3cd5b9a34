//! Chooses the baud rate: the highest, unless a lower one loses clearly fewer packets.

use super::{Channel, LinkError};
use chainlight_spec::protocol::{BASE_BAUD, BAUD_RATES, Command, rate_step};
use std::time::Duration;

const LABEL: &str = "a baud rate change";

/// A trial's packets. Together they fit the board's FIFO.
const TRIAL_PACKETS: usize = 24;

/// A trial that loses fewer packets than this has passed.
const POOR: usize = 3;

/// How often a baud rate change is requested. If one byte in 100 is corrupt, one request in five is lost.
const TRIES: usize = 8;

/// The share of lost packets at which half the baud rate on an error-free line would carry more.
const TROUBLE: f64 = 0.15;

/// The weight of one packet in that share.
const WEIGHT: f64 = 1.0 / 16.0;

/// The first and the longest wait between searches. Each search that finds nothing better doubles it.
const WAITS: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(512)];

/// The link's recent packet loss, and when to search for a better baud rate.
#[derive(Default)]
pub struct Health {
    core_hz: u32,
    max_baud: u32,
    losses: f64,
    searched: Duration,
    /// From the last search until errors may cause another.
    fall_wait: Duration,
    /// From the last search until the higher baud rates get another chance.
    rise_wait: Duration,
}

impl Health {
    pub fn delivered(&mut self, packets: usize) {
        self.losses *= (1.0 - WEIGHT).powi(packets as i32);
    }

    pub fn lost(&mut self) {
        self.losses += (1.0 - self.losses) * WEIGHT;
    }

    pub fn is_poor(&self) -> bool {
        self.losses > TROUBLE
    }
}

fn longer(wait: Duration) -> Duration {
    (wait * 2).clamp(WAITS[0], WAITS[1])
}

/// Whether a trial that lost `lower` packets beats one that lost `higher` by more than luck.
fn cleaner(lower: usize, higher: usize) -> bool {
    higher >= POOR && (4 * lower < higher || (higher >= TRIAL_PACKETS && lower < higher))
}

impl Channel {
    /// Moves both ends to `baud`, by way of the base baud rate, which works from any state. False if
    /// the board does not answer or the driver refuses.
    pub(super) fn move_to(&mut self, baud: u32) -> Result<bool, LinkError> {
        let step = rate_step(baud, self.health.core_hz);
        let body = Command::body(&[Command::Rate { step }]);
        for _ in 0..TRIES {
            self.set_baud(BASE_BAUD)?;
            self.write(&[0, 0], LABEL)?;
            if self.try_ask(&body, 0, Duration::ZERO, LABEL)?.is_some() {
                // The board changes once its last stop bit is over.
                self.pause(self.now() + Duration::from_micros(20))?;
                return Ok(self.set_baud(baud).is_ok());
            }
        }
        Ok(false)
    }

    /// How many of `count` packets of test patterns are lost at `baud`, or `count + 1` if the link cannot
    /// switch to it.
    fn trial(&mut self, baud: u32, count: usize) -> Result<usize, LinkError> {
        if !self.move_to(baud)? {
            tracing::info!("{}: cannot switch to {baud} baud", self.name());
            return Ok(count + 1);
        }
        let words = [
            0x5555, 0xAAAA, 0xFF00, 0x8001, 0x7FFE, 0xF00F, 0x33CC, 0xFFFF,
        ]
        .repeat(6);
        // No setting or table lies at this address.
        let body = Command::body(&[Command::Write {
            address: 0x0100,
            words: &words,
        }]);
        let lost = count.saturating_sub(self.burst(&body, count, LABEL)?);
        tracing::info!(
            "{}: at {baud} baud, {lost} of {count} trial packets were lost",
            self.name()
        );
        Ok(lost)
    }

    /// Takes `top`, or a lower baud rate that loses fewer packets.
    fn search(&mut self, top: u32) -> Result<(), LinkError> {
        let mut best = top;
        let mut lost = self.trial(top, TRIAL_PACKETS)?;
        for baud in BAUD_RATES.into_iter().rev().filter(|&baud| baud < top) {
            if lost < POOR {
                break;
            }
            let here = self.trial(baud, TRIAL_PACKETS)?;
            if cleaner(here, lost) {
                // The noise may just have ended.
                lost = self.trial(best, TRIAL_PACKETS)?;
            }
            if cleaner(here, lost) {
                best = baud;
                lost = here;
            }
        }
        if self.baud() != best {
            self.move_to(best)?;
        }
        tracing::info!("{}: the baud rate is now {best}", self.name());
        self.health.searched = self.now();
        Ok(())
    }

    /// The highest baud rate up to `max_baud` at which a whole trial gets through. The link stays at it.
    pub fn fastest_clean_rate(
        &mut self,
        core_hz: u32,
        max_baud: u32,
    ) -> Result<Option<u32>, LinkError> {
        self.health.core_hz = core_hz;
        for baud in BAUD_RATES
            .into_iter()
            .rev()
            .filter(|&baud| baud <= max_baud)
        {
            if self.trial(baud, TRIAL_PACKETS)? == 0 {
                return Ok(Some(baud));
            }
        }
        Ok(None)
    }

    /// From the base baud rate, moves to the best one up to `max_baud`.
    pub fn raise_rate(&mut self, core_hz: u32, max_baud: u32) -> Result<(), LinkError> {
        let top = BAUD_RATES
            .into_iter()
            .rfind(|&baud| baud <= max_baud)
            .unwrap_or(BASE_BAUD);
        self.health = Health {
            core_hz,
            max_baud: top,
            searched: self.now(),
            rise_wait: WAITS[0],
            ..Health::default()
        };
        if top > BASE_BAUD && self.trial(top, 1)? > 0 {
            self.search(top)?;
        }
        Ok(())
    }

    /// Searches for a better baud rate, if a search is due. `stalled` is how long no packet has got through.
    pub(super) fn review_rate(&mut self, stalled: Duration) -> Result<(), LinkError> {
        let health = &self.health;
        let before = self.baud();
        let since = self.now() - health.searched;
        let fall = health.is_poor()
            && before > BASE_BAUD
            && (since >= health.fall_wait || since.min(stalled) >= WAITS[0]);
        let rise = before < health.max_baud && since >= health.rise_wait;
        if !fall && !rise {
            return Ok(());
        }
        self.let_the_wire_empty()?;
        self.search(if fall { before } else { self.health.max_baud })?;
        let changed = self.baud() != before;
        let health = &mut self.health;
        if changed {
            health.losses = 0.0;
            health.fall_wait = Duration::ZERO;
        } else if fall {
            health.fall_wait = longer(health.fall_wait);
        }
        if rise {
            // Also after a success, so that a marginal line does not flap.
            health.rise_wait = longer(health.rise_wait);
        }
        self.send_all_again();
        Ok(())
    }
}
