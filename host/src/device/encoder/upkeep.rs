//! What a board needs besides frames, from a host or from a stored show: its bring-up, the drivers' start-up
//! words again and again, and the last frame once more.
//!
//! A panel that gets its power after the board has lost its words, and nothing tells the board so.

use super::{Batch, Encoder};
use chainlight_spec::{
    gain::Gains,
    plan::Block,
    probe::Script,
    protocol::{Command, Register, Show},
};
use std::time::Duration;

impl Encoder {
    /// Stops the board, and gives it the settings and the tables, and the drivers their mode, their gain and
    /// their start-up words. The packets are for a line that may be `noisy`.
    pub fn bring_up(&mut self, now: Duration, after_reset: bool, noisy: bool) -> Batch {
        let mut batch = Batch::new(noisy);
        batch.stop();
        for block in self.plan.settings(&self.display) {
            batch.write(&block);
        }
        batch.write(&Block::register(Register::Configured, 1));
        self.active = None;
        self.bank = true;
        if let Some(plan) = self.plan_for(&[], None, now) {
            self.stage_tables(plan, &mut batch);
        }
        batch.run(&self.chip_scripts(after_reset));
        batch.run(&self.startup.parts.concat());
        self.begin_round(now, 1.0);
        batch
    }

    /// The scripts that bring the chips to the normal mode, and give them the display file's gain.
    ///
    /// After a reset of the board they may be in any state, and bringing an MBI5368 back to normal mode can
    /// corrupt its gain, so it is given the power-on gain. Otherwise, if the file sets no gain, the chips
    /// keep theirs.
    fn chip_scripts(&self, after_reset: bool) -> Vec<Script> {
        let (display, clocking) = (&self.display, &self.plan.clocking);
        let power_on = || {
            Gains::new(&display.driver, &display.map)
                .ok()
                .filter(|_| after_reset)
        };
        match display.gains.clone().or_else(power_on) {
            Some(gains) => gains.scripts(display, clocking),
            None if clocking.counts_edges => {
                let mut script = Script::new(display, clocking, false);
                script.recover();
                vec![script]
            }
            None => Vec::new(),
        }
    }

    /// Runs `scripts` so that the display shifts nothing between two of them. It runs from `bank`, unless it
    /// is stopped.
    pub fn unbroken(&self, scripts: &[Script], bank: Option<bool>) -> Batch {
        let bank = bank.filter(|_| scripts.len() > 1);
        let mut batch = Batch::default();
        if bank.is_some() {
            batch.stop();
        }
        batch.run(scripts);
        if let Some(bank) = bank {
            let show = Show {
                bank,
                ..Show::default()
            };
            batch.push(Command::Show(show), 2 * self.swap_ticks);
        }
        batch
    }

    /// The start-up words go on from their first part, `intervals` after `now`.
    pub fn begin_round(&mut self, now: Duration, intervals: f64) {
        self.next_part = 0;
        self.startup_due = now + self.startup.interval().mul_f64(intervals);
    }

    /// The time in which every start-up word is sent again, or zero if none is.
    #[cfg(feature = "gateware")]
    pub fn round_time(&self) -> Duration {
        let parts =
            self.startup.parts.len() as u32 * u32::from(self.display.driver.resends_startup);
        self.startup.interval() * parts
    }

    pub fn owes_startup(&self, now: Duration) -> bool {
        self.display.driver.resends_startup && now >= self.startup_due
    }

    /// The next part of the start-up words, for [`Encoder::unbroken`]. Another is due an interval after `since`.
    pub fn next_startup_part(&mut self, since: Duration) -> Vec<Script> {
        let part = self.next_part % self.startup.parts.len();
        (self.next_part, self.startup_due) = (part + 1, since + self.startup.interval());
        self.startup.parts[part].clone()
    }

    /// Whether the last frame should be staged again: the settings have changed, or it may now be brighter,
    /// or it is not exact and `settles_at` has come.
    pub fn needs_refresh(&mut self, now: Duration, settles_at: Option<Duration>) -> bool {
        self.outdated
            || match (settles_at, &mut self.limiter) {
                (Some(at), _) => now >= at,
                (None, limiter) => limiter.as_mut().is_some_and(|it| it.would_brighten(now)),
            }
    }
}
