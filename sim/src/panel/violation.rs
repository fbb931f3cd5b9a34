//! A broken rule, named as the datasheet names it.

use std::fmt;

/// The adapter's row counter.
pub(super) const COUNTER: &str = "74HC4024";

/// A rule that the pins must keep. On an adapter's row counter, LE stands for the reset input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Parameter {
    ClockFrequency,
    ClockHigh,
    ClockLow,
    /// Of the pulse, and of the gap between two where the datasheet limits that.
    LeWidth,
    /// Likewise.
    OeWidth,
    SdiSetup,
    SdiHold,
    /// From an LE edge to the next rising CLK edge.
    LeSetup,
    /// From a rising CLK edge to the next LE edge.
    LeHold,
    /// LE is high while an OE is asserted; on a chip with a double latch, as one becomes so.
    LatchWhileLit,
    /// The row address changes while an OE is asserted, or at the slowest corner before the
    /// outputs have turned off.
    RowChangeWhileLit,
    /// From an OE edge to a rising CLK edge, where that decides a mode switch or an error read.
    OeSetup,
    /// From such a CLK edge to an OE edge.
    OeHold,
    /// An LE pulse came during a mode switch, and neither chose a mode nor latched.
    SwallowedLatch,
    /// From OE's assertion, or a change of the LED supply, to the last edge of an error read.
    ErrorSetup,
    /// The rising CLK edges in an error read.
    ErrorEdges,
    /// The model has no figures for the display's chip at its supply voltage.
    Supply,
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ClockFrequency => "clock frequency",
            Self::ClockHigh => "CLK high width tw(CLK)",
            Self::ClockLow => "CLK low width tw(CLK)",
            Self::LeWidth => "LE width tw(L)",
            Self::OeWidth => "OE width tw(OE)",
            Self::SdiSetup => "SDI setup tsu(D)",
            Self::SdiHold => "SDI hold th(D)",
            Self::LeSetup => "LE setup tsu(L)",
            Self::LeHold => "LE hold th(L)",
            Self::LatchWhileLit => "latch while lit",
            Self::RowChangeWhileLit => "row change while lit",
            Self::OeSetup => "OE setup tsu(SW)",
            Self::OeHold => "OE hold th(SW)",
            Self::SwallowedLatch => "latch during a mode switch",
            Self::ErrorSetup => "error status setup tsu(ER)",
            Self::ErrorEdges => "error read",
            Self::Supply => "supply voltage VDD",
        })
    }
}

/// One breach of a rule.
#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    pub chip: &'static str,
    pub parameter: Parameter,
    /// When the offending edge came.
    pub time_ps: u64,
    /// In ns; but MHz for the clock frequency, V for the supply, and a count for the rules
    /// about lit groups, latches and edges.
    pub measured: f64,
    /// In the unit of `measured`.
    pub limit: f64,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (measured, limit) = (self.measured, self.limit);
        let at = self.time_ps as f64 / 1e3;
        let rule: &dyn fmt::Display = match (self.chip, self.parameter) {
            (COUNTER, Parameter::LeWidth) => &"reset width tW(MR)",
            (COUNTER, Parameter::LeSetup) => &"reset recovery trec",
            _ => &self.parameter,
        };
        write!(f, "{} {rule} at {at:.3} ns: ", self.chip)?;
        match self.parameter {
            Parameter::ClockFrequency => write!(f, "{measured:.3} MHz, at most {limit} allowed"),
            Parameter::LatchWhileLit | Parameter::RowChangeWhileLit => {
                write!(f, "{measured} of the OE groups on, {limit} allowed")
            }
            Parameter::SwallowedLatch => f.write_str(
                "an OE pulse spanned exactly one rising CLK edge, which starts a mode switch, so \
                 LE latched nothing",
            ),
            Parameter::ErrorEdges => {
                write!(f, "{measured} rising CLK edges, at least {limit} needed")
            }
            Parameter::Supply => write!(f, "there is no model of this chip at {measured} V"),
            _ => write!(f, "{measured:.3} ns, at least {limit} needed"),
        }
    }
}

impl std::error::Error for Violation {}
