//! A pin sequence for each timing limit, in which one interval is chosen and the rest are long.

use chainlight_sim::panel::{Corner, Parameter};
use chainlight_spec::display::Display;

use crate::testbench::{Testbench, US};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    Period,
    ClkHigh,
    ClkLow,
    SdiSetup,
    SdiHold,
    LeHigh,
    LeLow,
    LeRiseToClk,
    LeFallToClk,
    ClkToLeRise,
    ClkToLeFall,
    OeAsserted,
    OeReleased,
    /// At the slowest corner.
    OeToRow,
}

const LONG: u64 = 10 * US;

impl Limit {
    /// Whether an interval of `ps` breaks this limit on `display`'s chip.
    pub fn is_broken_by(self, display: &Display, ps: u64) -> bool {
        let mut bench = Testbench::new(display);
        bench.panel.set_corner(Corner::Slowest);
        let parameter = self.drive(&mut bench, ps);
        bench.broken().contains(&parameter)
    }

    /// Asserts that `ns` keeps this limit, and that any less breaks it.
    pub fn assert_is(self, display: &Display, ns: f64) {
        let chip = &display.driver.chip;
        let context = format!("{} at {} V: {self:?} of {ns} ns", chip.name, chip.vdd);
        let ps = (ns * 1e3).round() as u64;
        assert!(!self.is_broken_by(display, ps), "{context} is refused");
        if let Some(less) = ps.checked_sub(3) {
            assert!(self.is_broken_by(display, less), "{context} is not needed");
        }
    }

    fn drive(self, bench: &mut Testbench, ps: u64) -> Parameter {
        match self {
            Self::Period => {
                bench
                    .after(0, |p| p.clk = true)
                    .after(ps / 2, |p| p.clk = false);
                bench.after(ps - ps / 2, |p| p.clk = true);
                Parameter::ClockFrequency
            }
            Self::ClkHigh => {
                bench
                    .after(0, |p| p.clk = true)
                    .after(ps, |p| p.clk = false);
                Parameter::ClockHigh
            }
            Self::ClkLow => {
                bench
                    .after(0, |p| p.clk = true)
                    .after(LONG, |p| p.clk = false);
                bench.after(ps, |p| p.clk = true);
                Parameter::ClockLow
            }
            Self::SdiSetup => {
                bench.after(0, |p| p.sdi = 1).after(ps, |p| p.clk = true);
                Parameter::SdiSetup
            }
            Self::SdiHold => {
                bench.after(0, |p| p.clk = true).after(ps, |p| p.sdi = 1);
                Parameter::SdiHold
            }
            Self::LeHigh => {
                bench.after(0, |p| p.le = true).after(ps, |p| p.le = false);
                Parameter::LeWidth
            }
            Self::LeLow => {
                bench
                    .after(0, |p| p.le = true)
                    .after(LONG, |p| p.le = false);
                bench.after(ps, |p| p.le = true);
                Parameter::LeWidth
            }
            Self::LeRiseToClk => {
                bench.after(0, |p| p.le = true).after(ps, |p| p.clk = true);
                Parameter::LeSetup
            }
            Self::LeFallToClk => {
                bench
                    .after(0, |p| p.le = true)
                    .after(LONG, |p| p.le = false);
                bench.after(ps, |p| p.clk = true);
                Parameter::LeSetup
            }
            Self::ClkToLeRise => {
                bench.after(0, |p| p.clk = true).after(ps, |p| p.le = true);
                Parameter::LeHold
            }
            Self::ClkToLeFall => {
                bench
                    .after(0, |p| p.le = true)
                    .after(LONG, |p| p.clk = true);
                bench.after(ps, |p| p.le = false);
                Parameter::LeHold
            }
            Self::OeAsserted => {
                bench.flash(1, ps);
                Parameter::OeWidth
            }
            Self::OeReleased => {
                bench.flash(1, LONG).after(ps, |p| p.lit = 1);
                Parameter::OeWidth
            }
            Self::OeToRow => {
                bench.flash(1, LONG).after(ps, |p| p.row = 1);
                Parameter::RowChangeWhileLit
            }
        }
    }
}
