//! A chip's limits in ns, turned into ticks of the core clock. This is the only place that does so.

use crate::{
    chip::Source,
    display::{Display, RowChip, Stagger},
    protocol::MAX_PROBE_TICKS,
};

/// How long the adapter's 74HC4024 takes to ripple through five stages. A guess, for 3.3 V.
const RIPPLE_NS: f64 = 150.0;

/// The longest delay from CLK to the outputs of the adapter's latch: through an NL27WZ14, which inverts
/// the clock, and the 74VHC574. Assumed, for 3.3 V and a light load.
pub(crate) const ADAPTER_LATCH_NS: f64 = 6.5 + 13.2;

/// The default clock behind the adapter. Its jumper J2 may put two more inverters before the panel's
/// clock, and only at this speed does either setting leave the panel its setup and its hold.
const ADAPTER_MHZ: f64 = 12.4;

/// Half a step of a probe, at the least. That is about 1 MHz: far longer than any SDO delay.
const PROBE_TICKS: u32 = 24;

/// What the default clock leaves of the setup and of the hold on a shared data pin, for the PLL's
/// jitter and the skew between pins. A guess.
const SHARED_MARGIN_NS: f64 = 2.0;

/// The fixed parts of every slot, in ticks. The first eight are the registers of the same names,
/// except that `row_step` is all the steps of a row change together.
///
/// Where two chains share a data pin, `low` equals `high`, and the clock pins' edges come half of
/// that later than these figures say.
#[derive(Debug, Clone, PartialEq)]
pub struct Clocking {
    pub low: u32,
    pub high: u32,
    pub lead: u32,
    pub tail: u32,
    pub latch: u32,
    pub settle: u32,
    pub row_step: u32,
    pub row_blank: u32,
    pub tick_ns: f64,
    /// The shortest OE pulse.
    pub min_lit: u32,
    /// How much shorter the light is than its OE pulse.
    pub shrink: f64,
    /// The least gap before a latch, with the last group's delay.
    pub min_gap: u32,
    /// The least gap before a row change: the slowest outputs must be off by then.
    pub row_gap: u32,
    /// From the first group's edges to the last group's.
    pub skew: u32,
    /// The chips take an OE pulse of one CLK edge for a mode switch.
    pub counts_edges: bool,
    /// OE groups in use.
    pub groups: usize,
    pub rows: usize,
    /// The clocks of a shift before LE rises. Any others are a part of `latch`.
    pub positions: u32,
    /// Each half of a probe's slow step, which meets every limit of the chip by itself.
    pub probe_half: u32,
    /// Two chains share each data pin.
    pub is_shared: bool,
}

/// `timing.clock_mhz`, or else the fastest clock at which the worst case holds too.
fn ceiling_mhz(display: &Display) -> f64 {
    // A file that gives the chip's rating speaks for its chains as well.
    let is_rated = display.driver.chip.sources.clock == Source::FILE;
    let cascade = display
        .cascade_ns()
        .filter(|_| !is_rated)
        .map(|ns| 1e3 / ns);
    let adapter = (display.board.layout.pinout.counts_rows()).then_some(ADAPTER_MHZ);
    let worst_case = cascade.into_iter().chain(adapter).fold(f64::MAX, f64::min);
    display.timing.clock_mhz.unwrap_or(worst_case)
}

impl Clocking {
    pub fn new(display: &Display) -> Self {
        let (chip, map) = (&display.driver.chip, &display.map);
        let tick_ns = 1e9 / f64::from(display.board.core_hz);
        // The margin keeps an exact fit, such as 20 ns at 50 MHz, from rounding up.
        let ticks = |ns: f64| ((ns / tick_ns - 1e-9).ceil() as u32).max(1);

        let mhz = chip.max_clock_mhz.min(ceiling_mhz(display));
        let min_high = ticks(chip.clk_pulse.max(chip.sdi_hold));
        let min_low = ticks(chip.clk_pulse.max(chip.sdi_setup));
        let pinout = display.board.layout.pinout;
        let (low, high) = if pinout.is_shared() {
            let margin = display.timing.clock_mhz.map_or(SHARED_MARGIN_NS, |_| 0.0);
            let window = 2.0 * (chip.sdi_setup.max(chip.sdi_hold) + margin);
            let half = window.max(chip.clk_pulse).max(500.0 / mhz);
            (ticks(half), ticks(half))
        } else {
            let period = ticks(1e3 / mhz).max(min_high + min_low);
            let high = (period / 2).clamp(min_high, period - min_low);
            (period - high, high)
        };
        let period = low + high;
        // The sheets lack the figures that define LE's setup and hold, so both sides get the longer.
        let clearance = ticks(chip.le_setup.max(chip.le_hold));

        let groups = pinout.group_of(map.lanes - 1) + 1;
        let skew = if display.power.stagger == Stagger::Off {
            0
        } else {
            groups as u32 - 1
        };
        let multiplexed = map.rows > 1;
        let blank = ticks(display.timing.row_blank_ns);
        // A shift register changes row with the final pattern, and an address with the first.
        let (row_step, row_blank) = match (multiplexed, display.signals.row_chip.is_stepped()) {
            (false, _) => (1, 1),
            (true, false) if display.first_row_chip() == RowChip::Counter => (
                ticks(RowChip::Counter.least_step_ns()),
                ticks(display.timing.row_blank_ns + RIPPLE_NS),
            ),
            (true, false) => (1, (blank - 1).max(1)),
            (true, true) => (
                display.signals.row_chip.steps() * ticks(display.timing.row_step_ns).max(low),
                blank,
            ),
        };
        let lead = low.max(clearance);
        let tail = if pinout.is_shared() {
            // The second chain takes its last bit half of `low` into the tail. The other half lets LE
            // have as much skew as the data may.
            low + clearance
        } else {
            clearance.saturating_sub(high).max(1)
        };
        let latch_clocks = chip.latch_clocks;
        let least_latch = match latch_clocks {
            // A cable that needs a slow clock needs a long LE too.
            0 => high,
            clocks => lead + clocks * period - low + tail,
        };
        let latch = ticks(chip.le_pulse).max(least_latch);
        let settle = match chip.precharges {
            true => blank.saturating_sub(latch).max(1),
            false => 1,
        };
        let min_lit = ticks(display.driver.oe_pulse());
        let counts_edges = chip.switches_modes;
        // LE and OE change between two steps. On a shared pin, a clock rises half as far from that.
        let probe_halves = [
            low.max(high),
            clearance * pinout.turns() as u32,
            ticks(chip.le_pulse).div_ceil(2),
            u32::from(counts_edges) * min_lit.div_ceil(2),
        ];
        let probe_half = probe_halves.into_iter().fold(PROBE_TICKS, u32::max);
        let shrink = (chip.oe_to_on - chip.oe_to_off) / tick_ns;
        Self {
            low,
            high,
            lead,
            tail,
            latch,
            settle,
            row_step,
            row_blank,
            tick_ns,
            min_lit,
            shrink,
            // Outputs that turn off more slowly than on must not run two pulses together.
            min_gap: skew + ticks(chip.oe_to_off - chip.oe_to_on),
            row_gap: skew
                + if multiplexed {
                    ticks(display.timing.row_gap_ns)
                } else {
                    ticks(chip.oe_to_off - chip.oe_to_on)
                },
            skew,
            counts_edges,
            groups,
            rows: map.rows,
            positions: map.positions as u32 - latch_clocks,
            probe_half: probe_half.min(MAX_PROBE_TICKS),
            is_shared: pinout.is_shared(),
        }
    }

    /// One period of CLK.
    pub fn period(&self) -> u32 {
        self.low + self.high
    }

    /// From the first rising CLK of a slot until the next latch may begin.
    pub fn clocked(&self) -> u32 {
        self.positions * self.period() - self.low + self.tail
    }

    /// From one latch to the next, when only the shift holds it up.
    pub fn shift_slot(&self) -> u32 {
        self.latch + self.lead + self.clocked()
    }

    /// The light of the shortest OE pulse.
    pub fn min_light(&self) -> f64 {
        f64::from(self.min_lit) - self.shrink
    }

    /// What a slot takes besides its light, when the shift does not hold it up.
    pub fn slot_overhead(&self) -> f64 {
        f64::from(self.latch + self.settle + self.min_gap) + self.shrink
    }

    /// What a change of row adds to that.
    pub fn row_change(&self) -> u32 {
        let wait = (self.row_step + self.row_blank).saturating_sub(self.latch + self.settle);
        wait + self.row_gap.saturating_sub(self.min_gap)
    }

    /// The most light that a slot gives while the next one shifts.
    pub fn hidden_light(&self) -> f64 {
        (f64::from(self.shift_slot()) - self.slot_overhead()).max(self.min_light())
    }

    /// The longest that a slot's turns may take and never hold up a shift or a row.
    pub fn hidden_span(&self) -> u32 {
        self.shift_slot()
            .saturating_sub(self.latch + self.settle + self.row_change())
    }

    /// A mask of all the groups in use.
    pub fn all_groups(&self) -> u8 {
        (1 << self.groups) - 1
    }

    pub fn hertz(&self, ticks: f64) -> f64 {
        1e9 / (ticks * self.tick_ns)
    }

    /// The ticks after `lead` at which a chain may see its first rising edge. An edge between two
    /// ticks counts for both.
    pub(super) fn edge_delays(&self) -> impl Iterator<Item = u32> {
        let first = [self.high / 2, self.high.div_ceil(2)];
        let shared = first
            .into_iter()
            .chain(first.map(|delay| delay + self.high));
        let shared = shared.take(4 * usize::from(self.is_shared));
        shared.chain((!self.is_shared).then_some(0))
    }
}
