//! The planned ticks, turned back into ns and set beside the chip's limits.

use super::{
    Bound::{Max, Min},
    Limit,
};
use crate::{
    chip::Source,
    display::Display,
    plan::{ADAPTER_LATCH_NS, Clocking, Plan, Slot},
    protocol::ROW_LIMIT_BITS,
};

/// What the iCE40's PLL can take from a pulse.
const JITTER_NS: f64 = 1.0;

/// No sheet gives a shortest OE pulse above this current.
const MAX_OE_PULSE_MA: f64 = 100.0;

const LOWER_THE_CLOCK: &str = "lower `timing.clock_mhz`";

pub fn limits(display: &Display, plan: &Plan, notes: &mut Vec<String>) -> Vec<Limit> {
    let (driver, clocking) = (&display.driver, &plan.clocking);
    let (chip, sources) = (&driver.chip, driver.chip.sources);
    let ns = |ticks: u32| f64::from(ticks) * clocking.tick_ns;
    let least = |name, ns, limit, source| {
        Limit::new(name, (ns, "ns"), (Min, limit), source, LOWER_THE_CLOCK)
    };
    let (low, high, switching) = (clocking.low, clocking.high, sources.switching);
    let pinout = display.board.layout.pinout;
    let [setup, hold, clk_to_le, le_to_clk] = if pinout.is_shared() {
        // Each clock rises in the middle of its own bit, and the second one in the tail.
        let late = ns(low) / 2.0;
        [
            late,
            late,
            ns(clocking.tail) - late,
            ns(clocking.lead) + late,
        ]
    } else {
        [low, high, high + clocking.tail, clocking.lead].map(ns)
    };
    let mhz = 1e3 / ns(clocking.period());
    let fastest = (Max, chip.max_clock_mhz);
    let clearance = chip.le_setup.max(chip.le_hold);
    let either = Source::Assumed("the longer of LE's setup and hold");
    let shortest = plan.schedule.slots().map(|slot| slot.lit).min();
    let pulse_source = if driver.power_on_milliamps() > MAX_OE_PULSE_MA {
        Source::Assumed("as at the highest current listed")
    } else if driver.is_heavy() {
        sources.oe_pulse_heavy
    } else {
        switching
    };
    let mut limits = vec![
        Limit::new(
            "clock",
            (mhz, "MHz"),
            fastest,
            sources.clock,
            LOWER_THE_CLOCK,
        ),
        least("CLK high", ns(high), chip.clk_pulse, switching),
        least("CLK low", ns(low), chip.clk_pulse, switching),
        least("SDI setup", setup, chip.sdi_setup, sources.sdi),
        least("SDI hold", hold, chip.sdi_hold, sources.sdi),
        least("LE pulse", ns(clocking.latch), chip.le_pulse, switching),
        least("CLK to LE", clk_to_le, clearance, either),
        least("LE to CLK", le_to_clk, clearance, either),
        Limit::new(
            "OE pulse",
            (ns(shortest.unwrap_or(clocking.min_lit)), "ns"),
            (Min, driver.oe_pulse()),
            pulse_source,
            "lower `timing.planes`",
        ),
    ];
    if pinout.counts_rows() {
        let source = Source::Assumed("after the adapter's inverter and latch, at 3.3 V");
        let setup = ns(low) - ADAPTER_LATCH_NS;
        limits.push(least("latched setup", setup, chip.sdi_setup, source).waivable());
    }
    if let Some(cascade_ns) = display.cascade_ns() {
        let period = ns(clocking.period());
        limits.push(least("cascade", period, cascade_ns, sources.sdo_delay).waivable());
    }
    if limits.iter().any(|limit| limit.waived) {
        let mut careful = display.clone();
        careful.timing.clock_mhz = None;
        let careful = Clocking::new(&careful);
        let careful_mhz = careful.hertz(careful.period().into()) / 1e6;
        let remedy = match careful_mhz < mhz {
            true => format!("Without `timing.clock_mhz` the clock is {careful_mhz:.2} MHz"),
            false => "Without `driver.max_clock_mhz` the clock is slower".into(),
        };
        notes.push(format!(
            "The clock is within the chip's rating, but the slowest parts miss a row that is marked `~`, \
             and may lose data. {remedy}, and every worst case holds."
        ));
    }
    if pinout.is_shared() {
        notes.push(skew_note(
            setup - chip.sdi_setup,
            hold - chip.sdi_hold,
            ns(low + 1),
        ));
    }
    if clocking.rows > 1 {
        let last_slots = plan.schedule.scans.iter().filter_map(|scan| scan.last());
        let gap = last_slots.map(|slot| slot.gap).min();
        limits.push(Limit::new(
            "OE to row",
            (
                ns(gap
                    .unwrap_or(clocking.row_gap)
                    .saturating_sub(clocking.skew)),
                "ns",
            ),
            (Min, chip.row_gap_ns()),
            switching,
            "raise `timing.row_gap_ns`",
        ));
        let ms = |ticks: u64| ticks as f64 * clocking.tick_ns / 1e6;
        let lit = |slot: &Slot| u64::from(slot.turns) * u64::from(slot.lit + clocking.skew);
        let rows = (plan.schedule.scans.iter()).map(|scan| scan.iter().map(lit).sum());
        limits.push(Limit::new(
            "row lit time",
            (ms(rows.max().unwrap_or(0)), "ms"),
            (Max, ms(1 << ROW_LIMIT_BITS)),
            Source::Sheet("the gateware's row guard"),
            "lower `timing.planes`, or the board blanks each row early",
        ));
    }

    let margin = ns(low.min(high)) - chip.clk_pulse;
    if margin < JITTER_NS {
        notes.push(format!(
            "A CLK pulse has {margin:.1} ns to spare, and the FPGA's jitter can reach \
             {JITTER_NS} ns. If data is lost, set `timing.clock_mhz` to {:.1}.",
            tenth_above(1e3 / ns(2 * (low.min(high) + 1)))
        ));
    }
    limits
}

/// What a shared data pin leaves for a buffer, and the clock whose bits last `slower_ns`.
fn skew_note(setup_margin: f64, hold_margin: f64, slower_ns: f64) -> String {
    let [late, early] = [setup_margin, hold_margin].map(|ns| (ns * 10.0).floor() / 10.0);
    format!(
        "Two chains share each data pin, which halves SDI's setup and hold. Buffers and cables may \
         add a skew of {late:.1} ns where the data is later than its clock, and {early:.1} ns where \
         it is earlier. For more, set `timing.clock_mhz` to {:.1}.",
        tenth_above(1e3 / (2.0 * slower_ns))
    )
}

fn tenth_above(value: f64) -> f64 {
    (value * 10.0 + 1.0).floor() / 10.0
}
