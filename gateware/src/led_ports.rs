//! The ports that go to the panel, as both generated modules declare them.

use crate::verilog::{PortLine, port_meaning};
use chainlight_spec::layout::{PinSharing, Pinout, TopPort};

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

/// A port, its cell, the controller's port behind it, and its meaning if that is not the same.
type Wiring = (TopPort, Cell, &'static str, &'static str);

/// Those of `rows` that the layout has.
pub fn board_ports(pinout: &Pinout, rows: &[Wiring]) -> Vec<Port> {
    let present = rows.iter().filter(|row| pinout.width(row.0) > 0);
    let port = |&(port, cell, signal, meaning): &Wiring| Port {
        name: port.name(),
        width: port.bus_limit().map(|_| pinout.width(port)),
        cell,
        signal,
        meaning: match meaning {
            "" => port_meaning("Controller", signal),
            own => own,
        },
    };
    present.map(port).collect()
}

#[rustfmt::skip]
pub fn led_ports(pinout: &Pinout) -> Vec<Port> {
    use {Cell::*, TopPort::*};
    let clock = match pinout.sharing {
        PinSharing::None => (Clk, Output, "clk", ""),
        PinSharing::SecondClock => (Clk, DdrOutput, "clk", "The shift clock of the first chain on each data pin."),
        PinSharing::Adapter => (Clk, DdrOutput, "clk_b", "The adapter's clock, high when idle. The lower half's data is taken as it falls, and the upper half's as it rises."),
    };
    board_ports(pinout, &[
        clock,
        (ClkB, DdrOutput, "clk_b", "Its complement, for the second chain."),
        (RowClk, Output, "row[0]", "The row counter steps as this falls."),
        (RowReset, Output, "row[1]", "Holds the row counter at row 0 while high."),
        (ClkCopy, DdrOutput, "clk_b", "As `led_clk`, for the second adapter."),
        (RowClkCopy, Output, "row[0]", "As `led_row_clk`, for the second adapter."),
        (RowResetCopy, Output, "row[1]", "As `led_row_reset`, for the second adapter."),
        (LeCopy, Output, "le", "As `led_le`, for the second adapter."),
        (Le, Output, "le", ""),
        (Oe, Output, "lit", ""),
        (OeN, InvertedOutput, "lit", "Output enable: one bit for each OE group, low when lit."),
        (Sdi, Output, "sdi", ""),
        (Sdo, Input, "sdo", ""),
        (Row, Output, "row", ""),
        (Bias, Output, "bias", ""),
    ])
}

/// Ties off the bits of `sdo` that have no port.
pub fn spare_sdo(pinout: &Pinout) -> String {
    match pinout.sdo_lanes {
        16 => String::new(),
        first => format!("    assign sdo[15:{first}] = 0;\n"),
    }
}
