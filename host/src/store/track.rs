//! One board's share of a show: what a host would send it, with a cue before each swap.
//!
//! A **cue** is a short packet that waits for the player's timer and loads it again. The packets after it
//! run at once, so the next frame is in the back buffer by the next cue.

use super::chain::{Chain, PacketId, WARM};
use crate::{
    config::Part,
    device::{Allowance, Batch, Encoder, Snapshot, Staged},
    frame::Frame,
    link::ShowHeader,
};
use chainlight_spec::protocol::{
    Command, Show,
    player::{READ_BYTE_TICKS, READ_START_TICKS, TIMER_UNIT_BITS},
};
use std::time::Duration;

/// A place in the show that other packets can lead to, because all that the board holds there is known.
pub struct Join {
    picture: Snapshot,
    /// The cue that showed the picture, and the packet that comes next.
    cue: PacketId,
    next: PacketId,
}

pub struct Track {
    pub encoder: Encoder,
    chain: Chain,
    /// The last cue, and its time in units of the timer.
    cue: Option<(PacketId, u64)>,
    /// The swap that the next cue makes, and the most clock cycles that it takes.
    swap: Option<(Show, u64)>,
    /// The most clock cycles that the packets take from the last cue on.
    busy_ticks: u64,
    /// For each swap so far, whether it shows a new frame of the clip.
    pub swaps: Vec<bool>,
}

impl Track {
    /// A track that begins as a host does with a board just out of reset.
    pub fn new(Part { display, plan }: Part) -> Self {
        let mut track = Self {
            encoder: Encoder::new(display, plan),
            chain: Chain::new(),
            cue: None,
            swap: None,
            busy_ticks: 0,
            swaps: Vec::new(),
        };
        let batch = track.encoder.bring_up(Duration::ZERO, true, false);
        track.push_batch(batch);
        track
    }

    /// The bytes that it takes so far.
    pub fn length(&self) -> usize {
        self.chain.length()
    }

    /// The longest that the board takes from the last cue until it is ready for the next.
    pub fn busy_time(&self) -> Duration {
        Duration::from_secs(self.busy_ticks) / self.encoder.display.board.core_hz
    }

    fn push_batch(&mut self, batch: Batch) {
        for body in batch.bodies {
            let bytes = self.chain.push(body.bytes) as u64;
            self.busy_ticks += READ_START_TICKS + READ_BYTE_TICKS * bytes + body.ticks;
        }
    }

    /// Puts `frame` in the back buffer, for the next cue to show at `time`.
    pub fn stage(&mut self, frame: &Frame, time: Duration, allowance: Allowance) {
        let codes = self.encoder.codes(frame);
        let staged = self.encoder.stage(&codes, time, allowance, false);
        self.push_staged(staged);
    }

    fn push_staged(&mut self, staged: Staged) {
        self.push_batch(staged.batch);
        self.swap = Some((staged.show, staged.swap_ticks));
    }

    /// Adds a cue at `time`, which shows what was staged. `is_frame` if that is the clip's next frame.
    pub fn cue(&mut self, time: Duration, is_frame: bool) {
        let core_hz = self.encoder.display.board.core_hz;
        let units =
            (time.as_secs_f64() * f64::from(core_hz) / f64::from(1 << TIMER_UNIT_BITS)).round();
        let mut units = units as u64;
        if let Some((last, last_units)) = self.cue {
            units = units.max(last_units + 1);
            *self.chain.timer(last) = u16::try_from(units - last_units).unwrap_or(u16::MAX);
        }
        let swap = self.swap.take();
        let show = swap.map(|(show, _)| Command::Show(show));
        let body = Command::body(show.as_slice());
        self.cue = Some((self.chain.push_timed(body, self.cue.is_some()), units));
        self.busy_ticks = swap.map_or(0, |(_, ticks)| ticks);
        self.swaps.extend(swap.map(|_| is_frame));
    }

    /// Adds the parts of the start-up words that are due at `time`. Nothing may be staged.
    pub fn resend_startup(&mut self, time: Duration) {
        while self.encoder.owes_startup(time) {
            let part = self.encoder.next_startup_part(self.encoder.startup_due);
            self.push_batch(self.encoder.unbroken(&part, Some(self.encoder.bank())));
            self.busy_ticks += self.encoder.swap_ticks();
            // Several scripts end with a swap that starts the display again.
            self.swaps.extend((part.len() > 1).then_some(false));
        }
    }

    /// Makes this place a join. The last cue was at `time`.
    pub fn join(&mut self, time: Duration) -> Join {
        // A round begins a little after its join, so that the first frame is shown undisturbed.
        self.encoder.begin_round(time, 1.0 / 8.0);
        Join {
            picture: self.encoder.snapshot(),
            cue: self.cue.map_or(0, |(cue, _)| cue),
            next: self.chain.next_id(),
        }
    }

    /// Stages the picture of `join`. [`Track::cue`] comes next, and then [`Track::lead_to`] with what this
    /// gives.
    pub fn stage_join(&mut self, join: &Join) -> Option<Staged> {
        let mut swaps = self.encoder.stage_snapshot(&join.picture);
        self.push_staged(swaps.remove(0));
        swaps.pop()
    }

    /// The player goes on at `join`, after the swap that it may still need.
    pub fn lead_to(&mut self, join: &Join, swap: Option<Staged>) {
        if let Some(staged) = swap {
            self.push_batch(staged.with_swap());
            self.swaps.push(false);
        }
        if let Some((cue, _)) = self.cue.take() {
            *self.chain.timer(cue) = *self.chain.timer(join.cue);
        }
        self.chain.continue_at(join.next);
    }

    /// Adds the packets that lead from each warm entry to `start`, and never blank the display.
    pub fn add_warm_entries(&mut self, start: &Join) {
        let swaps = self.swaps.len();
        for (entry, bank) in WARM.into_iter().zip([false, true]) {
            self.chain.branch_from(entry);
            self.encoder.forget_all_but(bank);
            let swap = self.stage_join(start);
            self.cue(Duration::ZERO, true);
            self.lead_to(start, swap);
        }
        self.swaps.truncate(swaps);
    }

    /// The show's bytes, under `header`.
    pub fn encode(&self, header: &ShowHeader) -> Vec<u8> {
        (self.chain).encode(header, self.encoder.display.board.identity())
    }
}
