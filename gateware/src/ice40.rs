//! The iCE40 layer: module `top`, which is the PLL and one I/O cell for each pin round the controller.

use crate::{Controller, verilog};
use chainlight_spec::{layout::Layout, protocol::Identity};
use std::fmt::Write;

/// What an `SB_IO` does. Its registers start as zero, so pins that must start high are inverted.
#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Input,
    Output,
    InvertedOutput,
}

/// One port of `top`, and the controller's port behind it.
struct Port {
    name: &'static str,
    /// `None` for a single pin that is not a bus.
    width: Option<usize>,
    cell: Cell,
    signal: &'static str,
}

fn ports(layout: &Layout) -> Vec<Port> {
    use Cell::{Input, InvertedOutput, Output};
    let has = &layout.ports;
    let pin = |name, cell, signal| Port {
        name,
        width: None,
        cell,
        signal,
    };
    let bus = |name, width, cell, signal| Port {
        name,
        width: Some(width),
        cell,
        signal,
    };
    let mut ports = vec![
        pin("uart_rx", Input, "rx"),
        pin("uart_tx", InvertedOutput, "tx_low"),
        pin("led_clk", Output, "clk"),
        pin("led_le", Output, "le"),
        match has.oe_active_high {
            true => bus("led_oe", has.groups, Output, "lit"),
            false => bus("led_oe_n", has.groups, InvertedOutput, "lit"),
        },
        bus("led_sdi", has.lanes, Output, "sdi"),
        bus("led_sdo", has.sdo_lanes, Input, "sdo"),
        bus("led_row", has.row_pins, Output, "row"),
    ];
    ports.retain(|port| port.width != Some(0));
    if has.bias {
        ports.push(pin("led_bias", Output, "bias"));
    }
    if has.status_leds {
        ports.push(pin("status_link_n", InvertedOutput, "link_led"));
        ports.push(pin("status_error_n", InvertedOutput, "error_led"));
    }
    ports
}

/// The `SB_IO` for one pin. `index` is empty, or a bit of a bus in brackets.
fn io_cell(port: &Port, index: &str) -> String {
    let Port {
        name, signal, cell, ..
    } = port;
    let instance = format!("{name}{}_io", index.replace('[', "_").replace(']', ""));
    // OE is let go, to its pull resistor, from the moment the PLL loses lock until reset takes
    // over. That needs no clock, which a PLL out of lock does not promise.
    let (driver, enable) = match *signal {
        "lit" => ("10", ".OUTPUT_ENABLE(locked || in_reset), "),
        _ => ("01", ""),
    };
    let output = format!("{enable}.OUTPUT_CLK(clock), .D_OUT_0({signal}{index})");
    let (pin_type, pull_up, wires) = match cell {
        Cell::Input => (
            "000000".into(),
            1,
            format!(".INPUT_CLK(clock), .D_IN_0({signal}{index})"),
        ),
        Cell::Output => (format!("{driver}0101"), 0, output),
        Cell::InvertedOutput => (format!("{driver}1101"), 1, output),
    };
    format!(
        "    SB_IO #(.PIN_TYPE(6'b{pin_type}), .PULLUP(1'b{pull_up})) {instance} (.PACKAGE_PIN({name}{index}), {wires});\n"
    )
}

/// The whole design for one layout: module `top` and everything under it.
///
/// `core_hz` is a multiple of 750 kHz, which is the PLL's step from 12 MHz with these dividers.
pub fn top(layout: &Layout, core_hz: u32) -> String {
    let ports = ports(layout);
    let version = env!("CARGO_PKG_VERSION");
    let mut text = format!(
        "// Made by chainlight {version}. Changes belong in its source.\n\nmodule top (\n    input clk_12m"
    );
    for Port {
        name, width, cell, ..
    } in &ports
    {
        let direction = if *cell == Cell::Input {
            "input"
        } else {
            "output"
        };
        let range = width
            .map(|width| format!("[{}:0] ", width - 1))
            .unwrap_or_default();
        let _ = write!(text, ",\n    {direction} {range}{name}");
    }
    let divf = core_hz / 750_000 - 1;
    let _ = write!(
        text,
        "
);
    wire clock, locked, in_reset, rx, tx_low, clk, le, bias, link_led, error_led;
    wire [3:0] lit;
    wire [7:0] row;
    wire [15:0] sdi, sdo;
    wire [10:0] sync;

    SB_PLL40_PAD #(
        .FEEDBACK_PATH(\"SIMPLE\"), .DIVR(4'd0), .DIVF(7'd{divf}), .DIVQ(3'd4), .FILTER_RANGE(3'd1)
    ) pll (.PACKAGEPIN(clk_12m), .PLLOUTGLOBAL(clock), .LOCK(locked), .RESETB(1'b1), .BYPASS(1'b0));

    controller controller (
        .clock(clock), .locked(locked), .in_reset(in_reset), .rx(rx), .tx_low(tx_low),
        .clk(clk), .le(le), .lit(lit), .row(row), .bias(bias), .sdi(sdi), .sdo(sdo),
        .link_led(link_led), .error_led(error_led), .sync(sync));

"
    );
    for port in &ports {
        match port.width {
            None => text += &io_cell(port, ""),
            Some(width) => text.extend((0..width).map(|bit| io_cell(port, &format!("[{bit}]")))),
        }
    }
    if layout.ports.sdo_lanes < 16 {
        let _ = writeln!(text, "    assign sdo[15:{}] = 0;", layout.ports.sdo_lanes);
    }
    let controller = Controller::new(&layout.ports, Identity::new(layout.id, core_hz));
    text + "endmodule\n" + &verilog::modules(controller, "controller")
}
