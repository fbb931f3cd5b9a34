//! The iCE40 layer: module `top`, which is the PLL and one I/O cell for each pin round the controller.

use crate::{
    Controller,
    led_ports::{Cell, Port, led_ports, spare_sdo},
    verilog,
};
use chainlight_spec::{
    layout::{Layout, Ports},
    protocol::Identity,
};
use std::fmt::Write;

fn ports(has: &Ports) -> Vec<Port> {
    use Cell::{Input, InvertedOutput};
    let mut ports = vec![
        Port::pin("uart_rx", Input, "rx"),
        Port::pin("uart_tx", InvertedOutput, "tx_low"),
    ];
    ports.extend(led_ports(has));
    if has.status_leds {
        ports.push(Port::pin("status_link_n", InvertedOutput, "link_led"));
        ports.push(Port::pin("status_error_n", InvertedOutput, "error_led"));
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
    let identity = Identity::new(layout.id, core_hz);
    let modules = modules(&layout.ports, identity, crate::hash(&layout.ports));
    format!("{}\n{modules}", verilog::HEADING)
}

/// As [`top`], without the heading that names the release.
pub(crate) fn modules(has: &Ports, identity: Identity, hash: u32) -> String {
    let ports = ports(has);
    let mut text = String::from("module top (\n    input clk_12m");
    text.extend(ports.iter().map(Port::declaration));
    let divf = identity.core_hz / 750_000 - 1;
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
    text += &spare_sdo(has);
    let controller = Controller::with_hash(has, identity, hash);
    text + "endmodule\n" + &verilog::modules(controller, "controller")
}
