//! What can be wrong with a PCF file.

use super::{
    TopPort,
    pins::{CLOCK, PMOD1A, PMOD1B, PMOD2, of_flash},
};
use crate::spelling::suggestion;

fn unknown_port(port: &str, nearest: &str) -> String {
    let advice = suggestion(nearest).unwrap_or_else(|| {
        let names = Vec::from_iter(TopPort::all().map(TopPort::name)).join(", ");
        format!("remove the line, or use one of {names}")
    });
    format!("unknown port `{port}`; {advice}")
}

fn usable_pins(port: &str) -> String {
    match TopPort::named(port).and_then(of_flash) {
        Some(pin) => format!("the flash is wired to pin {pin}, so use that or remove the line"),
        None => format!("choose from PMOD1A {PMOD1A:?}, PMOD1B {PMOD1B:?} or PMOD2 {PMOD2:?}"),
    }
}

/// A fault in a PCF file. Lines count from 1.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LayoutError {
    #[error("line {line}: write `set_io PORT PIN`, such as `set_io led_clk 32`")]
    Syntax { line: usize },
    /// `nearest` is empty where no port is like it.
    #[error("line {line}: {}", unknown_port(port, nearest))]
    UnknownPort {
        line: usize,
        port: String,
        nearest: String,
    },
    #[error(
        "line {line}: the single-PMOD adapter has no `{port}`; remove it, or remove `led_row_clk` and \
         `led_row_reset`, which are that adapter's"
    )]
    NotOnAdapter { line: usize, port: &'static str },
    #[error("line {line}: `{bus}` is at most {most} bits wide; number it from 0 to {}", most - 1)]
    BusTooWide {
        line: usize,
        bus: &'static str,
        most: usize,
    },
    #[error("line {line}: `{port}` cannot use pin {pin}; {}", usable_pins(port))]
    UnknownPin {
        line: usize,
        port: String,
        pin: String,
    },
    #[error("line {line}: the oscillator is on pin {CLOCK}; write `set_io clk_12m {CLOCK}`")]
    ClockPin { line: usize },
    #[error(
        "line {line}: `{port}` is on PMOD2, where the snap-off section can pull it low before \
         the FPGA starts; move it to PMOD1A {PMOD1A:?} or PMOD1B {PMOD1B:?}"
    )]
    EnableOnPmod2 { line: usize, port: String },
    #[error("line {line}: pin {pin} is already used on line {first}; move one of the two ports")]
    PinTwice { line: usize, pin: u8, first: usize },
    #[error("line {line}: `{port}` already has a pin on line {first}; remove one of the two")]
    PortTwice {
        line: usize,
        port: String,
        first: usize,
    },
    #[error("line {line}: `{bus}[{missing}]` is missing; number `{bus}` from 0 without gaps")]
    BusGap {
        line: usize,
        bus: &'static str,
        missing: usize,
    },
    #[error("`{port}` is missing; add a line `set_io {port} PIN`")]
    MissingPort { port: String },
    #[error(
        "line {line}: `led_oe` and `led_oe_n` are both used; keep `led_oe` for an active-high \
         output enable, or `led_oe_n` for an active-low one"
    )]
    BothEnables { line: usize },
    #[error(
        "line {line}: {groups} OE groups cannot share {lanes} lanes equally; \
         use a number of groups that divides {lanes}"
    )]
    UnequalGroups {
        line: usize,
        groups: usize,
        lanes: usize,
    },
    #[error(
        "line {line}: `led_sdo` has more pins than there are lanes; give it at most {lanes} pins"
    )]
    TooManyReturns { line: usize, lanes: usize },
}
