//! One board's share of a show: what a host would send it, with a cue before each swap.
//!
//! A **cue** is a short packet that waits for the player's timer and loads it again. The packets after it
//! run at once, so the next frame is in the back buffer by the next cue.

use super::chain::{Chain, PacketId, WARM};
use crate::{
    config::Part,
    device::{Allowance, Batch, Encoder, Picture, Staged},
    frame::Frame,
    link::ShowHeader,
};
use chainlight_spec::{
    probe::{Script, Startup},
    protocol::{
        Command, Features, Identity, Show,
        player::{READ_BYTE_TICKS, READ_START_TICKS, TIMER_UNIT_BITS},
    },
};
use std::time::Duration;

/// A place in the show that other packets can lead to, because all that the board holds there is known.
pub struct Join {
    picture: Picture,
    /// The cue that showed the picture, and the packet that comes next.
    cue: PacketId,
    next: PacketId,
}

pub struct Track {
    pub encoder: Encoder,
    chain: Chain,
    startup: Startup,
    /// The parts of the start-up words that have been sent again since `round_start`.
    parts_sent: u32,
    round_start: Duration,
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
            startup: Startup::new(&display, &plan.clocking, Features::ALL),
            encoder: Encoder::new(display, plan, Features::ALL),
            chain: Chain::new(),
            parts_sent: 0,
            round_start: Duration::ZERO,
            cue: None,
            swap: None,
            busy_ticks: 0,
            swaps: Vec::new(),
        };
        let mut batch = Batch::default();
        batch.push(Command::Stop, 0);
        track.encoder.configure(Duration::ZERO, &mut batch);
        track.push_batch(batch);
        track.push_scripts(&track.encoder.chip_scripts(true));
        track.push_scripts(&track.startup.parts.concat());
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

    fn push(&mut self, body: Vec<u8>, ticks: u64) {
        let bytes = self.chain.push(body) as u64;
        self.busy_ticks += READ_START_TICKS + READ_BYTE_TICKS * bytes + ticks;
    }

    fn push_batch(&mut self, batch: Batch) {
        for body in batch.bodies {
            self.push(body.bytes, body.ticks);
        }
    }

    fn push_scripts(&mut self, scripts: &[Script]) {
        for script in scripts {
            self.push(script.body.clone(), script.ticks);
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

    /// The time in which a host sends every start-up word again, or zero if it sends none.
    pub fn round_time(&self) -> Duration {
        match self.encoder.display.resends_startup() {
            true => self.startup.interval() * self.startup.parts.len() as u32,
            false => Duration::ZERO,
        }
    }

    /// Whether a part of the start-up words is due at `time`.
    pub fn owes_startup(&self, time: Duration) -> bool {
        // A round begins a little after its join, so that the first frame is shown undisturbed.
        let interval = self.startup.interval();
        let due = self.round_start + interval / 8 + interval * self.parts_sent;
        self.encoder.display.resends_startup() && time >= due
    }

    /// Adds the parts of the start-up words that are due at `time`. Nothing may be staged.
    pub fn resend_startup(&mut self, time: Duration) {
        while self.owes_startup(time) {
            let part = self.parts_sent as usize % self.startup.parts.len();
            let scripts = self.startup.parts[part].clone();
            self.parts_sent += 1;
            // A running display would shift between two scripts.
            let stops = scripts.len() > 1;
            if stops {
                self.push(Command::body(&[Command::Stop]), 0);
            }
            self.push_scripts(&scripts);
            self.busy_ticks += self.encoder.swap_ticks();
            if stops {
                let show = Show {
                    bank: self.encoder.bank(),
                    ..Show::default()
                };
                self.push_swap(show, 2 * self.encoder.swap_ticks());
            }
        }
    }

    /// Adds a swap that waits for no cue.
    fn push_swap(&mut self, show: Show, ticks: u64) {
        self.push(Command::body(&[Command::Show(show)]), ticks);
        self.swaps.push(false);
    }

    /// Makes this place a join. The last cue was at `time`.
    pub fn join(&mut self, time: Duration) -> Join {
        (self.round_start, self.parts_sent) = (time, 0);
        Join {
            picture: self.encoder.take_picture(),
            cue: self.cue.map_or(0, |(cue, _)| cue),
            next: self.chain.next_id(),
        }
    }

    /// Stages the picture of `join`. [`Track::cue`] comes next, and then [`Track::lead_to`] with what this
    /// gives.
    pub fn stage_join(&mut self, join: &Join) -> Option<Staged> {
        let mut swaps = self.encoder.stage_picture(&join.picture);
        self.push_staged(swaps.remove(0));
        swaps.pop()
    }

    /// The player goes on at `join`, after the swap that it may still need.
    pub fn lead_to(&mut self, join: &Join, swap: Option<Staged>) {
        if let Some(staged) = swap {
            self.push_batch(staged.batch);
            self.push_swap(staged.show, staged.swap_ticks);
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
        let board = &self.encoder.display.board;
        (self.chain).encode(header, Identity::new(board.layout.id, board.core_hz))
    }
}
