//! Module `chainlight_core`: the controller for any FPGA, with no PLL, pins or UART.

use crate::{
    embedded::Embedded,
    led_ports::{Cell, Port, led_ports, spare_sdo},
    verilog::{self, Translation, Wrapper, port_meaning},
};
use chainlight_spec::layout::Layout;

/// What rust-hdl's way of writing sets off: 32-bit literals, and one `always` for each block.
const WAIVERS: [&str; 2] = ["WIDTH", "UNOPTFLAT"];

const CONTRACT: &str = "\
The controller for any FPGA, with no PLL, I/O cells or UART.

`rx` carries packets in, and `tx` carries replies out. A byte moves in a clock where its `valid` and
`ready` are both high. `clock` must be no faster than the core clock above, since the host times the
driver chips by it. Registers and RAM need their initial values, as an FPGA gives them.";

/// The ports that every layout has. Each goes straight to a port of [`Embedded`].
fn link_ports() -> [Port; 10] {
    use Cell::{Input, Output};
    let renamed =
        |name, cell, signal| Port::pin(name, cell, signal, port_meaning("Embedded", signal));
    let port = |name, cell| renamed(name, cell, name);
    [
        port("clock", Input),
        port("reset", Input),
        port("rx_data", Input).wide(8),
        port("rx_valid", Input),
        port("rx_ready", Output),
        port("tx_data", Output).wide(8),
        port("tx_valid", Output),
        port("tx_ready", Input),
        renamed("status_link", Output, "link_led"),
        renamed("status_error", Output, "error_led"),
    ]
}

fn assignment(port: &Port) -> String {
    let Port { name, signal, .. } = port;
    let bits = port.range();
    match port.cell {
        Cell::Input => format!("    assign {signal}{bits} = {name};\n"),
        Cell::Output | Cell::DdrOutput => format!("    assign {name} = {signal}{bits};\n"),
        Cell::InvertedOutput => format!("    assign {name} = {signal}_n{bits};\n"),
    }
}

/// The core with the LED ports of `layout`. `docs/core.md` is its contract.
pub fn core(layout: &Layout, core_hz: u32) -> String {
    let ports = led_ports(&layout.pinout);
    let assignments: String = ports.iter().map(assignment).collect();
    let spare_sdo = spare_sdo(&layout.pinout);
    let body = format!(
        "    wire clk, clk_b, le, bias;
    wire [3:0] lit, lit_n;
    wire [7:0] row;
    wire [15:0] sdi, sdo;

    chainlight_embedded inner (
        .clock(clock), .reset(reset), .rx_data(rx_data), .rx_valid(rx_valid), .rx_ready(rx_ready),
        .tx_data(tx_data), .tx_valid(tx_valid), .tx_ready(tx_ready),
        .clk(clk), .clk_b(clk_b), .le(le), .lit(lit), .lit_n(lit_n), .row(row), .bias(bias),
        .sdi(sdi), .sdo(sdo), .link_led(status_link), .error_led(status_error));

{assignments}{spare_sdo}"
    );
    let wrapper = Wrapper {
        name: "chainlight_core",
        contract: CONTRACT,
        ports: link_ports().iter().chain(&ports).map(Port::line).collect(),
        body,
        waivers: &WAIVERS,
    };
    let logic = Embedded::new(layout, core_hz);
    verilog::file(layout, core_hz, &wrapper, &Translation::new(logic))
}
