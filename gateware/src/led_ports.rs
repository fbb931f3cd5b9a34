//! The ports that go to the panel, as both generated modules declare them.

use crate::verilog::{PortLine, port_meaning};
use chainlight_spec::layout::Ports;

/// What lies between a port and the logic. Registers start as zero, so ports that must start high
/// are inverted.
#[derive(Clone, Copy, PartialEq)]
pub enum Cell {
    Input,
    Output,
    InvertedOutput,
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
            Cell::Output | Cell::InvertedOutput => "output",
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

pub fn led_ports(has: &Ports) -> Vec<Port> {
    use Cell::{Input, InvertedOutput, Output};
    // A pin that is not inverted means what the controller's port does.
    let plain =
        |name, cell, signal| Port::pin(name, cell, signal, port_meaning("Controller", signal));
    let output_enable = if has.oe_active_high {
        plain("led_oe", Output, "lit")
    } else {
        let meaning = "Output enable: one bit for each OE group, low when lit.";
        Port::pin("led_oe_n", InvertedOutput, "lit", meaning)
    };
    let mut ports = vec![
        plain("led_clk", Output, "clk"),
        plain("led_le", Output, "le"),
        output_enable.wide(has.groups),
        plain("led_sdi", Output, "sdi").wide(has.lanes),
        plain("led_sdo", Input, "sdo").wide(has.sdo_lanes),
        plain("led_row", Output, "row").wide(has.row_pins),
    ];
    ports.retain(|port| port.width != Some(0));
    if has.bias {
        ports.push(plain("led_bias", Output, "bias"));
    }
    ports
}

/// Ties off the bits of `sdo` that have no port.
pub fn spare_sdo(has: &Ports) -> String {
    match has.sdo_lanes {
        16 => String::new(),
        first => format!("    assign sdo[15:{first}] = 0;\n"),
    }
}
