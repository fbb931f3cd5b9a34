//! The driver chips, as rows of data.

/// What a chip does in the mode that a one-clock OE pulse switches it to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Special {
    /// Reports open and shorted LEDs.
    Detection,
    /// Takes a current gain.
    Gain,
}

/// One chip at one supply voltage. Times are in ns.
#[derive(Debug, Clone, PartialEq)]
pub struct Chip {
    pub name: &'static str,
    pub vdd: f64,
    /// Outputs behind one SDI pin.
    pub outputs: usize,
    pub special: Option<Special>,
    pub max_clock_mhz: f64,
    /// Shortest CLK high or low.
    pub clk_pulse: f64,
    pub le_pulse: f64,
    pub oe_pulse: f64,
    pub sdi_setup: f64,
    pub sdi_hold: f64,
    pub le_setup: f64,
    pub le_hold: f64,
    /// Typical delay from OE to an even output turning on.
    pub oe_to_on: f64,
    /// Typical delay from OE to an even output turning off.
    pub oe_to_off: f64,
}

/// MBI5025 datasheet, "Switching Characteristics (VDD = 5.0V)"; the clock is from "Features".
const MBI5025: Chip = Chip {
    name: "MBI5025",
    vdd: 5.0,
    outputs: 16,
    special: None,
    max_clock_mhz: 25.0,
    clk_pulse: 20.0,
    le_pulse: 20.0,
    oe_pulse: 70.0,
    sdi_setup: 3.0,
    sdi_hold: 5.0,
    le_setup: 5.0,
    le_hold: 30.0,
    oe_to_on: 90.0,
    oe_to_off: 50.0,
};

/// Every chip at every supply that it allows.
pub const CHIPS: &[Chip] = &[
    MBI5025,
    // "Switching Characteristics (VDD = 3.3V)".
    Chip {
        vdd: 3.3,
        oe_pulse: 100.0,
        oe_to_on: 105.0,
        ..MBI5025
    },
];
