//! Module `chainlight_core`: the controller for any FPGA, with no PLL, pins or UART.

use crate::{
    embedded::Embedded,
    led_ports::{Cell, Port, led_ports, spare_sdo},
    verilog,
};
use chainlight_spec::{layout::Layout, protocol::Identity};

/// What rust-hdl's way of writing sets off: 32-bit literals, and one `always` for each block.
const WAIVERS: [&str; 2] = ["WIDTH", "UNOPTFLAT"];

fn assignment(port: &Port) -> String {
    let Port { name, signal, .. } = port;
    let bits = port.width.map(|width| format!("[{}:0]", width - 1));
    let bits = bits.unwrap_or_default();
    match port.cell {
        Cell::Input => format!("    assign {signal}{bits} = {name};\n"),
        Cell::Output => format!("    assign {name} = {signal}{bits};\n"),
        Cell::InvertedOutput => format!("    assign {name} = {signal}_n{bits};\n"),
    }
}

/// The core with the LED ports of `layout`. `docs/core.md` is its contract.
pub fn core(layout: &Layout, core_hz: u32) -> String {
    let ports = led_ports(&layout.ports);
    let declarations = String::from_iter(ports.iter().map(Port::declaration));
    let assignments = String::from_iter(ports.iter().map(assignment)) + &spare_sdo(&layout.ports);
    let lint = |state| {
        String::from_iter(WAIVERS.map(|name| format!("/* verilator lint_{state} {name} */\n")))
    };
    let logic = Embedded::new(&layout.ports, Identity::new(layout.id, core_hz));
    format!(
        "{heading}
// clock: {mhz} MHz. reset: active high, for a clock or more.
// rx carries packets in, and tx replies out. A byte moves in a clock where valid and ready are both high.
module chainlight_core (
    input clock,
    input reset,
    input [7:0] rx_data,
    input rx_valid,
    output rx_ready,
    output [7:0] tx_data,
    output tx_valid,
    input tx_ready,
    output status_link,
    output status_error{declarations}
);
    wire clk, le, bias;
    wire [3:0] lit, lit_n;
    wire [7:0] row;
    wire [15:0] sdi, sdo;

    chainlight_logic inner (
        .clock(clock), .reset(reset), .rx_data(rx_data), .rx_valid(rx_valid), .rx_ready(rx_ready),
        .tx_data(tx_data), .tx_valid(tx_valid), .tx_ready(tx_ready),
        .clk(clk), .le(le), .lit(lit), .lit_n(lit_n), .row(row), .bias(bias), .sdi(sdi), .sdo(sdo),
        .link_led(status_link), .error_led(status_error));

{assignments}endmodule

{off}{modules}{on}",
        heading = verilog::HEADING,
        mhz = f64::from(core_hz) / 1e6,
        off = lint("off"),
        modules = verilog::modules(logic, "chainlight_logic"),
        on = lint("on"),
    )
}
