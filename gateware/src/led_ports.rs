//! The ports that go to the panel, as both generated modules declare them.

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
}

impl Port {
    pub fn pin(name: &'static str, cell: Cell, signal: &'static str) -> Self {
        Self {
            name,
            width: None,
            cell,
            signal,
        }
    }

    fn bus(name: &'static str, width: usize, cell: Cell, signal: &'static str) -> Self {
        Self {
            width: Some(width),
            ..Self::pin(name, cell, signal)
        }
    }

    /// What follows the port before it in a module's list.
    pub fn declaration(&self) -> String {
        let direction = if self.cell == Cell::Input {
            "input"
        } else {
            "output"
        };
        let range = self.width.map(|width| format!("[{}:0] ", width - 1));
        format!(
            ",\n    {direction} {}{}",
            range.unwrap_or_default(),
            self.name
        )
    }
}

pub fn led_ports(has: &Ports) -> Vec<Port> {
    use Cell::{Input, InvertedOutput, Output};
    let mut ports = vec![
        Port::pin("led_clk", Output, "clk"),
        Port::pin("led_le", Output, "le"),
        match has.oe_active_high {
            true => Port::bus("led_oe", has.groups, Output, "lit"),
            false => Port::bus("led_oe_n", has.groups, InvertedOutput, "lit"),
        },
        Port::bus("led_sdi", has.lanes, Output, "sdi"),
        Port::bus("led_sdo", has.sdo_lanes, Input, "sdo"),
        Port::bus("led_row", has.row_pins, Output, "row"),
    ];
    ports.retain(|port| port.width != Some(0));
    if has.bias {
        ports.push(Port::pin("led_bias", Output, "bias"));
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
