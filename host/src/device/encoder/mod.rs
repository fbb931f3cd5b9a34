//! Turns frames into the commands that show them, and keeps track of what the board then holds. No I/O.

#[cfg(feature = "gateware")]
mod snapshot;
mod upkeep;

#[cfg(feature = "gateware")]
pub use snapshot::Snapshot;

use super::{
    Allowance, Batch, Columns,
    columns::Update,
    correct::Corrector,
    limiter::{Limiter, Loads},
};
use crate::frame::Frame;
use chainlight_spec::{
    display::Display,
    plan::Plan,
    probe::Startup,
    protocol::{Command, Show},
};
use std::time::Duration;

/// The commands that put a frame in the back buffer, and the swap that must follow them.
pub struct Staged {
    pub batch: Batch,
    pub show: Show,
    /// The most clock cycles that the swap takes.
    pub swap_ticks: u64,
    /// Whether every code is the frame's own.
    pub is_exact: bool,
}

impl Staged {
    /// The commands, and then the swap.
    pub fn with_swap(mut self) -> Batch {
        self.batch.push(Command::Show(self.show), self.swap_ticks);
        self.batch
    }
}

pub struct Encoder {
    pub display: Display,
    pub plan: Plan,
    /// The steps by which every frame is dimmed at least, as another board's limit does.
    pub least_dimming: u32,
    /// When the next part of the start-up words is to be sent again.
    pub startup_due: Duration,
    next_part: usize,
    startup: Startup,
    columns: Columns,
    corrector: Option<Corrector>,
    limiter: Option<Limiter>,
    /// The plan whose slot and colour tables the board has: `plan`, or a dimmed copy of it.
    active: Option<Plan>,
    /// Whether `active` comes from before the last [`Encoder::retune`].
    outdated: bool,
    /// The bank of slots that `active` is in.
    bank: bool,
    swap_ticks: u64,
    /// The 8-bit values in the front and the back buffer, where they are known.
    buffers: [Option<Vec<u8>>; 2],
}

impl Encoder {
    pub fn new(display: Display, plan: Plan) -> Self {
        Self {
            startup: Startup::new(&display, &plan.clocking),
            next_part: 0,
            startup_due: Duration::ZERO,
            least_dimming: 0,
            columns: Columns::new(&display.pin_map(), &plan),
            corrector: Corrector::new(&display, &plan),
            limiter: Limiter::new(&display, &plan),
            active: None,
            outdated: false,
            bank: false,
            swap_ticks: plan.schedule.timeline(&plan.clocking).longest_swap(),
            buffers: [None, None],
            display,
            plan,
        }
    }

    /// Takes new settings for the same board and canvas, from the next frame on. Says whether the board needs
    /// [`Encoder::bring_up`] for them.
    pub fn retune(&mut self, display: Display, plan: Plan) -> bool {
        let startup = Startup::new(&display, &plan.clocking);
        let is_alike = plan.settings(&display) == self.plan.settings(&self.display)
            && display.gains == self.display.gains
            && startup.parts == self.startup.parts;
        self.columns = Columns::new(&display.pin_map(), &plan);
        self.corrector = Corrector::new(&display, &plan);
        self.limiter = Limiter::new(&display, &plan);
        (self.display, self.plan, self.startup) = (display, plan, startup);
        self.outdated = true;
        !is_alike
    }

    /// The most clock cycles that a running board takes for a swap.
    pub fn swap_ticks(&self) -> u64 {
        self.swap_ticks
    }

    /// The plan whose tables the board has, which the current limit may have dimmed.
    pub fn active(&self) -> &Plan {
        self.active.as_ref().unwrap_or(&self.plan)
    }

    /// The mean current of the LEDs with the last frame on display, by the datasheet.
    pub fn amps(&self) -> f64 {
        match (&self.buffers[0], &self.active) {
            (Some(codes), Some(plan)) => Loads::new(&self.display, plan).amps(codes, plan),
            _ => 0.0,
        }
    }

    /// One corrected 8-bit value for each output, in shift order.
    pub fn codes(&self, frame: &Frame) -> Vec<u8> {
        let mut codes = self.columns.codes(frame);
        if let Some(corrector) = &self.corrector {
            corrector.apply(&mut codes);
        }
        codes
    }

    /// The steps by which the current limit must dim `frame`.
    pub fn dimming_for(&self, frame: &Frame) -> u32 {
        let limiter = self.limiter.as_ref();
        limiter.map_or(0, |limiter| limiter.need(&self.codes(frame), &self.plan))
    }

    /// Stages the frame with these `codes`, in packets for a line that may be `noisy`.
    pub fn stage(
        &mut self,
        codes: &[u8],
        now: Duration,
        allowance: Allowance,
        noisy: bool,
    ) -> Staged {
        let [front, back] = &self.buffers;
        let is_new = front.as_deref() != Some(codes);
        let is_whole = is_new && back.is_none();
        let mut update = is_new.then(|| {
            self.columns
                .compressed(codes, back.as_deref(), allowance, noisy)
        });
        // The current limit is applied to the codes that will really be shown.
        let shown = update.as_ref().map_or(codes, |update| &update.shown);
        let mut plan = self.plan_for(shown, None, now);
        if !is_whole && plan.as_ref().is_some_and(|plan| self.changes_colors(plan)) {
            // The columns that were skipped have the old colours.
            let whole = self.columns.compressed(codes, None, allowance, noisy);
            if whole.shown != shown {
                plan = self.plan_for(&whole.shown, plan.as_ref(), now).or(plan);
            }
            update = Some(whole);
        }
        let is_exact = update.as_ref().is_none_or(|update| update.shown == codes);
        Staged {
            is_exact,
            ..self.stage_changes(plan, update, noisy)
        }
    }

    fn stage_changes(&mut self, plan: Option<Plan>, update: Option<Update>, noisy: bool) -> Staged {
        // A stopped board runs a blanked scan before the first lit one.
        let scans = if self.buffers[0].is_none() { 2 } else { 1 };
        let mut batch = Batch::new(noisy);
        let restart = plan.is_some_and(|plan| self.stage_tables(plan, &mut batch));
        let flip = update.is_some();
        if let Some(update) = update {
            batch.append(update.batch);
            let [front, back] = &mut self.buffers;
            *back = front.replace(update.shown);
        }
        let bank = self.bank;
        Staged {
            batch,
            show: Show {
                flip,
                bank,
                restart,
            },
            swap_ticks: scans * self.swap_ticks,
            is_exact: true,
        }
    }

    /// The plan that `codes` need, unless the `staged` one will do, or else the one that the board has.
    fn plan_for(&mut self, codes: &[u8], staged: Option<&Plan>, now: Duration) -> Option<Plan> {
        let active = staged.or(self.active.as_ref().filter(|_| !self.outdated));
        let (least, display, plan) = (self.least_dimming, &self.display, &self.plan);
        match &mut self.limiter {
            Some(limiter) => limiter.admit(codes, least, now, display, plan, active),
            None => active.is_none().then(|| plan.clone()),
        }
    }

    fn changes_colors(&self, new: &Plan) -> bool {
        (self.active.as_ref()).is_none_or(|old| old.colors != new.colors)
    }

    /// Adds the slot and colour tables of `new`. Nothing changes on the display until the swap: the slots go
    /// to the idle bank, and the colour tables affect only pixels written later. Returns whether the swap
    /// must restart the slot table.
    fn stage_tables(&mut self, new: Plan, batch: &mut Batch) -> bool {
        self.bank = !self.bank;
        for block in new.slot_tables(self.bank) {
            batch.write(&block);
        }
        if self.changes_colors(&new) {
            batch.write(&new.color_tables());
            self.buffers = [None, None];
        }
        let lengths = |plan: &Plan| plan.schedule.scans.iter().map(Vec::len).collect::<Vec<_>>();
        let restart = (self.active.as_ref()).is_some_and(|old| lengths(old) != lengths(&new));
        self.swap_ticks = self
            .swap_ticks
            .max(new.schedule.timeline(&new.clocking).longest_swap());
        self.active = Some(new);
        self.outdated = false;
        restart
    }
}
