//! The ports that go to the panel, as both generated modules declare them.

use crate::verilog::{PortLine, port_meaning};
use chainlight_spec::layout::{PinSharing, Pinout};

/// What lies between a port and the logic. Registers start as zero, so ports that must start high
/// are inverted.
#[derive(Clone, Copy, PartialEq)]
pub enum Cell {
    Input,
    Output,
    InvertedOutput,
    /// It also takes the signal's `_late` twin, at the falling edge.
    DdrOutput,
}

/// One port of a generated module, and the logic's port behind it.
pub struct Port {
    pub name: &'static str,
    /// `None` for a single pin that is not a bus.
    pub width: Option<usize>,
    pub cell: Cell,
    pub signal: &'static str,
    /// The comment beside it.
    pub meaning: &'static str,
}

impl Port {
    pub fn pin(
        name: &'static str,
        cell: Cell,
        signal: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self {
            name,
            width: None,
            cell,
            signal,
            meaning,
        }
    }

    /// The same port as a bus.
    pub fn wide(self, width: usize) -> Self {
        Self {
            width: Some(width),
            ..self
        }
    }

    pub fn direction(&self) -> &'static str {
        match self.cell {
            Cell::Input => "input",
            Cell::Output | Cell::InvertedOutput | Cell::DdrOutput => "output",
        }
    }

    /// Its range, or nothing for a single pin.
    pub fn range(&self) -> String {
        let range = self.width.map(|width| format!("[{}:0]", width - 1));
        range.unwrap_or_default()
    }

    pub fn line(&self) -> PortLine {
        PortLine {
            kind: format!("{} wire", self.direction()),
            range: self.range(),
            name: self.name.into(),
            meaning: self.meaning.into(),
        }
    }
}

/// The pins of the single-PMOD adapter that a second one needs a copy of.
fn adapter_ports(copies: bool) -> Vec<Port> {
    use Cell::{DdrOutput, Output};
    let clock = "The adapter's clock, high when idle. The lower half's data is taken as it falls, and the upper half's as it rises.";
    let mut ports = vec![
        Port::pin("led_clk", DdrOutput, "clk_b", clock),
        Port::pin(
            "led_row_clk",
            Output,
            "row[0]",
            "The row counter steps as this falls.",
        ),
        Port::pin(
            "led_row_reset",
            Output,
            "row[1]",
            "Holds the row counter at row 0 while high.",
        ),
    ];
    if copies {
        ports.extend([
            Port::pin(
                "led_clk_copy",
                DdrOutput,
                "clk_b",
                "As `led_clk`, for the second adapter.",
            ),
            Port::pin(
                "led_row_clk_copy",
                Output,
                "row[0]",
                "As `led_row_clk`, for the second adapter.",
            ),
            Port::pin(
                "led_row_reset_copy",
                Output,
                "row[1]",
                "As `led_row_reset`, for the second adapter.",
            ),
            Port::pin(
                "led_le_copy",
                Output,
                "le",
                "As `led_le`, for the second adapter.",
            ),
        ]);
    }
    ports
}

pub fn led_ports(pinout: &Pinout) -> Vec<Port> {
    use Cell::{DdrOutput, Input, InvertedOutput, Output};
    let has = pinout;
    // A pin that is not inverted means what the controller's port does.
    let plain =
        |name, cell, signal| Port::pin(name, cell, signal, port_meaning("Controller", signal));
    let output_enable = if has.oe_active_high {
        plain("led_oe", Output, "lit")
    } else {
        let meaning = "Output enable: one bit for each OE group, low when lit.";
        Port::pin("led_oe_n", InvertedOutput, "lit", meaning)
    };
    let mut ports = match pinout.sharing {
        PinSharing::Adapter => adapter_ports(pinout.copies),
        PinSharing::SecondClock => vec![
            Port::pin(
                "led_clk",
                DdrOutput,
                "clk",
                "The shift clock of the first chain on each data pin.",
            ),
            Port::pin(
                "led_clk_b",
                DdrOutput,
                "clk_b",
                "Its complement, for the second chain.",
            ),
        ],
        _ => vec![plain("led_clk", Output, "clk")],
    };
    ports.extend([
        plain("led_le", Output, "le"),
        output_enable.wide(has.groups),
        plain("led_sdi", Output, "sdi").wide(has.data_pins),
        plain("led_sdo", Input, "sdo").wide(has.sdo_lanes),
        plain("led_row", Output, "row").wide(has.row_pins),
    ]);
    ports.retain(|port| port.width != Some(0));
    if has.bias {
        ports.push(plain("led_bias", Output, "bias"));
    }
    ports
}

/// Ties off the bits of `sdo` that have no port.
pub fn spare_sdo(has: &Pinout) -> String {
    match has.sdo_lanes {
        16 => String::new(),
        first => format!("    assign sdo[15:{first}] = 0;\n"),
    }
}
