//! Holds every edge on the pins against the datasheet's limits.

use chainlight_spec::layout::MAX_GROUPS;

use super::inputs::{ChipInputs, MAX_CLOCKS};
use super::pulse::Shape;
use super::sheet::{Latch, LeClearance, SWITCH_WIDTH, Sheet};
use super::violation::{Parameter, Violation};

/// Violations after this many are dropped: a wrong design repeats its fault on every clock.
pub const MAX_VIOLATIONS: usize = 64;

/// Edge times are rounded to whole ps, so an interval may come out this much too short.
const ROUNDING_PS: u64 = 2;

/// The time of an edge that has not happened. Wrapping subtraction makes it 106 days old.
pub(super) const NEVER: u64 = 1 << 63;

/// The latest edges at the chips on one clock.
#[derive(Clone, Copy)]
struct SerialEdges {
    lanes: u32,
    clk_rose: u64,
    clk_fell: u64,
    sdi_changed: u64,
}

/// The time of the latest edge of each kind, and the violations so far.
pub(super) struct TimingChecker {
    sheet: Sheet,
    le_clearance: LeClearance,
    /// The shortest OE pulse at the present current.
    pub oe_width: u64,
    /// The least time from the release of OE to a change of row.
    pub row_gap: u64,
    oe_released: u64,
    shape: Shape,
    clocks: [SerialEdges; MAX_CLOCKS],
    le_changed: u64,
    oe_changed: [u64; MAX_GROUPS],
    violations: Vec<Violation>,
}

impl TimingChecker {
    pub fn new(sheet: &Sheet, shape: Shape) -> Self {
        Self {
            sheet: sheet.clone(),
            le_clearance: sheet.le_clearance(),
            oe_width: sheet.oe_width[0],
            row_gap: 0,
            oe_released: NEVER,
            shape,
            clocks: std::array::from_fn(|clock| SerialEdges {
                lanes: shape.lanes_on(clock),
                clk_rose: NEVER,
                clk_fell: NEVER,
                sdi_changed: NEVER,
            }),
            le_changed: NEVER,
            oe_changed: [NEVER; MAX_GROUPS],
            violations: Vec::new(),
        }
    }

    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    pub fn clk_rose(&self, clock: usize) -> u64 {
        self.clocks[clock].clk_rose
    }

    pub fn oe_setup(&self) -> u64 {
        self.sheet.oe_setup
    }

    pub fn report(&mut self, violation: Violation) {
        if self.violations.len() < MAX_VIOLATIONS {
            self.violations.push(violation);
        }
    }

    /// Checks one clock, and SDI at its chips. An edge at the same instant as a rising CLK edge
    /// counts as before it, so call this after [`TimingChecker::control`].
    #[inline(always)]
    pub fn serial(&mut self, now: u64, clock: usize, old: &ChipInputs, new: &ChipInputs) {
        let SerialEdges {
            lanes,
            clk_rose,
            clk_fell,
            sdi_changed,
        } = self.clocks[clock];
        let sdi_moved = (new.sdi ^ old.sdi) & lanes != 0;
        // Random data would defeat branch prediction, so the rare condition is tested first.
        if too_soon(clk_rose, now, self.sheet.sdi_hold) && sdi_moved {
            self.require(Parameter::SdiHold, clk_rose, now, self.sheet.sdi_hold);
        }
        let sdi_changed = std::hint::select_unpredictable(sdi_moved, now, sdi_changed);
        self.clocks[clock].sdi_changed = sdi_changed;

        if new.rose(old, clock) {
            let (period, le_setup) = (self.sheet.clk_period, self.le_clearance.to_clock);
            self.require(Parameter::ClockFrequency, clk_rose, now, period);
            self.require(Parameter::ClockLow, clk_fell, now, self.sheet.clk_width);
            self.require(Parameter::SdiSetup, sdi_changed, now, self.sheet.sdi_setup);
            self.require(Parameter::LeSetup, self.le_changed, now, le_setup);
            self.clocks[clock].clk_rose = now;
        } else if old.clk[clock] && !new.clk[clock] {
            self.require(Parameter::ClockHigh, clk_rose, now, self.sheet.clk_width);
            self.clocks[clock].clk_fell = now;
        }
    }

    /// Checks LE, OE and the row address. An OE edge may share its instant with the start or the
    /// end of a latch: only an overlap is a violation. So it is with a row change, unless there is a
    /// [`TimingChecker::row_gap`]. The pulses of the groups in `triggers` start a mode switch.
    pub fn control(&mut self, now: u64, old: &ChipInputs, new: &ChipInputs, triggers: u8) {
        if new.le != old.le {
            self.le_edge(now, old, new);
        }
        for group in (0..MAX_GROUPS).filter(|group| (old.lit ^ new.lit) >> group & 1 == 1) {
            let min_ps = if new.lit >> group & 1 == 1 {
                self.sheet.oe_gap
            } else if triggers >> group & 1 == 1 {
                SWITCH_WIDTH
            } else {
                self.oe_width
            };
            self.require(Parameter::OeWidth, self.oe_changed[group], now, min_ps);
            self.oe_changed[group] = now;
        }
        // A double latch may be written while lit, but not while the outputs are taking it.
        let is_exposed = if self.sheet.double_latch {
            new.lit & !old.lit != 0
        } else {
            new.lit != 0 && !(old.le && old.lit != 0)
        };
        if new.le && is_exposed {
            self.report_count(Parameter::LatchWhileLit, now, new.lit.count_ones(), 0);
        }
        if old.lit & !new.lit != 0 {
            self.oe_released = now;
        }
        if new.row != old.row {
            if old.lit & new.lit != 0 {
                let lit = (old.lit & new.lit).count_ones();
                self.report_count(Parameter::RowChangeWhileLit, now, lit, 0);
            } else if too_soon(self.oe_released, now, self.row_gap) {
                self.report_count(Parameter::RowChangeWhileLit, now, 1, 0);
            }
        }
    }

    fn le_edge(&mut self, now: u64, old: &ChipInputs, new: &ChipInputs) {
        let (hold, width) = if new.le {
            (self.le_clearance.to_rise, self.sheet.le_gap)
        } else {
            (self.le_clearance.to_fall, self.sheet.le_width)
        };
        for clock in self.shape.clocks() {
            // Such a latch has no setup time to catch a clock at the same instant, whose bit it misses.
            let misses_bit = new.rose(old, clock) && self.sheet.latch == Latch::RisingEdge;
            let clk_rose = if misses_bit {
                now
            } else {
                self.clk_rose(clock)
            };
            self.require(Parameter::LeHold, clk_rose, now, hold);
        }
        self.require(Parameter::LeWidth, self.le_changed, now, width);
        self.le_changed = now;
    }

    /// Requires `min_ps` between `since` and `now`.
    #[inline]
    pub fn require(&mut self, parameter: Parameter, since: u64, now: u64, min_ps: u64) {
        self.require_of(self.sheet.name, parameter, since, now, min_ps);
    }

    /// The same, for any part.
    #[inline]
    pub fn require_of(
        &mut self,
        chip: &'static str,
        parameter: Parameter,
        since: u64,
        now: u64,
        min_ps: u64,
    ) {
        if too_soon(since, now, min_ps) {
            self.report_interval(chip, parameter, since, now, min_ps);
        }
    }

    #[cold]
    fn report_interval(
        &mut self,
        chip: &'static str,
        parameter: Parameter,
        since: u64,
        now: u64,
        min_ps: u64,
    ) {
        let in_unit = |ps: u64| match parameter {
            Parameter::ClockFrequency => 1e6 / ps as f64,
            _ => ps as f64 / 1e3,
        };
        self.report(Violation {
            chip,
            parameter,
            time_ps: now,
            measured: in_unit(now.wrapping_sub(since)),
            limit: in_unit(min_ps),
        });
    }

    /// Reports a rule that is about a number of things.
    #[cold]
    pub fn report_count(&mut self, parameter: Parameter, now: u64, measured: u32, limit: u32) {
        self.report(Violation {
            chip: self.sheet.name,
            parameter,
            time_ps: now,
            measured: measured.into(),
            limit: limit.into(),
        });
    }
}

#[inline]
pub(super) fn too_soon(since: u64, now: u64, min_ps: u64) -> bool {
    now.wrapping_sub(since) < min_ps.saturating_sub(ROUNDING_PS)
}
