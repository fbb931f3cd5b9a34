//! The single-PMOD adapter: its latch and its row counter.

use chainlight_sim::panel::{Corner, Parameter};

use crate::testbench::{NS, Testbench, US, on_layout};

const ROW_CLOCK: u8 = 1;
const ROW_RESET: u8 = 2;
const ROWS: usize = 32;
const POSITIONS: usize = 16;

/// Two adapters, with the clock idle.
fn adapters() -> Testbench {
    let mut bench = Testbench::new(&on_layout("hub75sx2", 12, ROWS, POSITIONS));
    bench.after(0, |p| p.clk = true).after(US, |_| ());
    bench
}

impl Testbench {
    /// One period at 12.5 MHz.
    fn shift_halves(&mut self, lower: u16, upper: u16) -> &mut Self {
        self.shift_in_quarters_of(20 * NS, lower, upper)
    }

    fn shift_in_quarters_of(&mut self, ps: u64, lower: u16, upper: u16) -> &mut Self {
        self.after(0, |p| p.sdi = lower)
            .after(ps, |p| p.clk = false)
            .after(ps, |p| p.sdi = upper)
            .after(ps, |p| p.clk = true)
            .after(ps, |_| ())
    }

    fn fill(&mut self, lower: u16, upper: u16) -> &mut Self {
        for _ in 0..POSITIONS {
            self.shift_halves(lower, upper);
        }
        self.latch()
    }

    fn pulse_row_pin(&mut self, pin: u8) -> &mut Self {
        self.after(100 * NS, |p| p.row = pin)
            .after(100 * NS, |p| p.row = 0)
    }

    /// The rows that a pulse lights after `ps`.
    fn rows_lit_after(&mut self, ps: u64) -> Vec<usize> {
        self.after(ps, |_| ()).take();
        let light = self.flash(0b11, US).take();
        let rows = light.chunks(light.len() / ROWS).enumerate();
        let lit = rows.filter(|(_, light)| light.iter().any(|&ns| ns > 0.0));
        lit.map(|(row, _)| row).collect()
    }

    fn broken_by_part(&self) -> Vec<(&'static str, Parameter)> {
        let violations = self.panel.violations().iter();
        violations
            .map(|found| (found.chip, found.parameter))
            .collect()
    }
}

#[test]
fn the_lower_half_gets_the_bits_of_the_falling_edge_at_every_corner() {
    for corner in [Corner::Fastest, Corner::Typical, Corner::Slowest] {
        let mut bench = adapters();
        bench.panel.set_corner(corner);
        bench.pulse_row_pin(ROW_RESET);
        let mut wanted = Vec::new();
        for position in 0..POSITIONS as u16 {
            let (lower, upper) = (position * 11 % 64, position * 37 % 64);
            bench.shift_halves(lower, upper);
            for half in [upper, lower, upper >> 3, lower >> 3] {
                wanted.extend([0, 1, 2].map(|color| half >> color & 1));
            }
        }
        assert_eq!(bench.latch().shown()[..wanted.len()], wanted, "{corner:?}");
        assert_eq!(bench.broken(), []);
    }
}

#[test]
fn at_25_mhz_only_the_slowest_latch_misses_the_panels_setup() {
    for (corner, broken) in [
        (Corner::Typical, &[][..]),
        (Corner::Slowest, &[Parameter::SdiSetup]),
    ] {
        let mut bench = adapters();
        bench.panel.set_corner(corner);
        assert_eq!(
            bench.shift_in_quarters_of(10 * NS, 0x3F, 0).broken(),
            broken
        );
    }
}

#[test]
fn the_counter_starts_anywhere_and_counts_falling_edges_from_a_reset() {
    let mut bench = adapters();
    assert_ne!(bench.fill(0x3F, 0x3F).rows_lit_after(US), [0]);
    bench.pulse_row_pin(ROW_RESET);
    for step in 0..=ROWS {
        assert_eq!(bench.rows_lit_after(US), [step % ROWS]);
        bench.after(US, |p| p.row = ROW_CLOCK);
        assert_eq!(bench.rows_lit_after(US), [step % ROWS]);
        bench.after(US, |p| p.row = 0);
    }
    // The reset overrides the clock.
    bench.after(US, |p| p.row = ROW_RESET | ROW_CLOCK);
    bench.after(US, |p| p.row = ROW_RESET);
    assert_eq!(bench.rows_lit_after(US), [0]);
    assert_eq!(bench.broken(), []);
}

#[test]
fn light_during_the_ripple_is_a_violation_and_falls_on_other_rows() {
    let to_row_16 = |wait_ns| {
        let mut bench = adapters();
        bench.panel.set_corner(Corner::Slowest);
        bench.fill(0x3F, 0x3F).pulse_row_pin(ROW_RESET);
        for _ in 0..16 {
            bench.pulse_row_pin(ROW_CLOCK);
        }
        (bench.rows_lit_after(wait_ns * NS), bench.broken())
    };
    assert_eq!(to_row_16(300), (vec![16], vec![]));
    let (rows, broken) = to_row_16(149);
    assert_eq!(broken, [Parameter::RowChangeWhileLit]);
    // 15 becomes 14, 12, 8, 0 and then 16.
    assert!(rows.starts_with(&[0, 8]), "{rows:?}");
}

#[test]
fn each_part_has_limits_of_its_own() {
    use Parameter::*;
    // Each sequence keeps the limit with the time given, in ps, and not with 100 ps less.
    type Sequence = fn(&mut Testbench, u64) -> &mut Testbench;
    let limits: [(&str, Parameter, u64, Sequence); 9] = [
        ("74VHC574", SdiSetup, 3_500, |b, ps| {
            b.after(0, |p| p.sdi = 1).after(ps, |p| p.clk = false)
        }),
        ("74VHC574", SdiHold, 1_500, |b, ps| {
            b.after(0, |p| p.clk = false).after(ps, |p| p.sdi = 1)
        }),
        ("74VHC574", ClockLow, 5_000, |b, ps| {
            b.after(0, |p| p.clk = false).after(ps, |p| p.clk = true)
        }),
        ("74VHC574", ClockHigh, 5_000, |b, ps| {
            b.after(0, |p| p.clk = false)
                .after(US, |p| p.clk = true)
                .after(ps, |p| p.clk = false)
        }),
        // The delays of the inverter and the latch, and then the driver's own setup.
        ("MBI5025", SdiSetup, 12_500 + 3_000, |b, ps| {
            b.after(0, |p| p.sdi = 1)
                .after(US, |p| p.clk = false)
                .after(ps, |p| p.clk = true)
        }),
        ("74HC4024", ClockHigh, 30_000, |b, ps| {
            b.after(0, |p| p.row = ROW_CLOCK).after(ps, |p| p.row = 0)
        }),
        ("74HC4024", ClockLow, 30_000, |b, ps| {
            b.pulse_row_pin(ROW_CLOCK).after(ps, |p| p.row = ROW_CLOCK)
        }),
        ("74HC4024", LeWidth, 30_000, |b, ps| {
            b.after(0, |p| p.row = ROW_RESET).after(ps, |p| p.row = 0)
        }),
        ("74HC4024", LeSetup, 20_000, |b, ps| {
            b.after(0, |p| p.row = ROW_RESET | ROW_CLOCK)
                .after(US, |p| p.row = ROW_CLOCK)
                .after(ps, |p| p.row = 0)
        }),
    ];
    for (part, parameter, least_ps, sequence) in limits {
        let breaks = |ps| {
            sequence(&mut adapters(), ps)
                .broken_by_part()
                .contains(&(part, parameter))
        };
        assert!(
            !breaks(least_ps) && breaks(least_ps - 100),
            "{part} {parameter}"
        );
    }
}

#[test]
fn a_violation_at_the_counters_reset_names_that_input() {
    let mut bench = adapters();
    bench
        .after(0, |p| p.row = ROW_RESET)
        .after(20 * NS, |p| p.row = 0);
    assert_eq!(
        bench.panel.violations()[0].to_string(),
        "74HC4024 reset width tW(MR) at 1020.000 ns: 20.000 ns, at least 30 needed"
    );
}
