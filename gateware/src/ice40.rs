//! The iCE40 layer: module `top`, which is the PLL and one I/O cell for each pin round the controller.

use crate::{
    Controller,
    led_ports::{Cell, Port, board_ports, led_ports, spare_sdo},
    verilog::{self, Translation, Wrapper},
};
use chainlight_spec::layout::{Layout, Pinout, TopPort};

/// The PLL's step in frequency, from 12 MHz with the dividers in [`top_body`].
const PLL_STEP_HZ: u32 = 750_000;

const CONTRACT: &str = "\
The controller on an iCEBreaker, with its PLL and a registered I/O cell for each pin.

The FPGA is an iCE40UP5K-SG48, and `top.pcf` places these ports.";

#[rustfmt::skip]
fn ports(pinout: &Pinout) -> Vec<Port> {
    use {Cell::*, TopPort::*};
    let uart = [
        (UartRx, Input, "rx", "Packets from the host, in 8N1."),
        (UartTx, InvertedOutput, "tx_low", "Replies to the host."),
    ];
    let others = [
        (LinkLed, InvertedOutput, "link_led", "Low for about a third of a second after a host's good packet, except while the flash is selected."),
        (ErrorLed, InvertedOutput, "error_led", "Low for about a third of a second after a damaged or overflowed packet, or a fault in the stored show."),
        (FlashSck, Output, "flash_clock", ""),
        (FlashCsN, InvertedOutput, "flash_select", "Low while the configuration flash is selected."),
        (FlashMosi, Output, "to_flash", ""),
        (FlashMiso, Input, "from_flash", ""),
    ];
    let groups = [board_ports(pinout, &uart), led_ports(pinout), board_ports(pinout, &others)];
    groups.into_iter().flatten().collect()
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
        Cell::DdrOutput => (
            "010001".into(),
            0,
            format!("{output}, .D_OUT_1({signal}_late)"),
        ),
    };
    format!(
        "    SB_IO #(.PIN_TYPE(6'b{pin_type}), .PULLUP(1'b{pull_up})) {instance} (.PACKAGE_PIN({name}{index}), {wires});\n"
    )
}

/// The whole design for one layout: module `top` and everything under it.
///
/// `core_hz` is a multiple of 750 kHz, which is the PLL's step from 12 MHz with these dividers.
pub fn top(layout: &Layout, core_hz: u32) -> String {
    let pinout = layout.pinout;
    let controller = Controller::new(layout, core_hz);
    let name = TopPort::Oscillator.name();
    let oscillator = Port::pin(name, Cell::Input, "", "The board's 12 MHz oscillator.");
    let ports = [oscillator].into_iter().chain(ports(&pinout));
    let wrapper = Wrapper {
        name: "top",
        contract: CONTRACT,
        ports: ports.map(|port| port.line()).collect(),
        body: top_body(&pinout, core_hz),
        waivers: &[],
    };
    verilog::file(layout, core_hz, &wrapper, &Translation::new(controller))
}

/// The PLL, the controller and the I/O cells.
pub(crate) fn top_body(pinout: &Pinout, core_hz: u32) -> String {
    let divf = core_hz / PLL_STEP_HZ - 1;
    let mut text = format!(
        "    wire clock, locked, in_reset, rx, tx_low, le, bias, link_led, error_led;
    wire clk, clk_b, clk_late, clk_b_late;
    wire flash_select, flash_clock, to_flash, from_flash;
    wire [3:0] lit;
    wire [7:0] row;
    wire [15:0] sdi, sdo;
    wire [10:0] sync;

    // The core clock is 12 MHz x (DIVF + 1) / 2^DIVQ.
    SB_PLL40_PAD #(
        .FEEDBACK_PATH(\"SIMPLE\"), .DIVR(4'd0), .DIVF(7'd{divf}), .DIVQ(3'd4), .FILTER_RANGE(3'd1)
    ) pll (.PACKAGEPIN(clk_12m), .PLLOUTGLOBAL(clock), .LOCK(locked), .RESETB(1'b1), .BYPASS(1'b0));

    chainlight_controller controller (
        .clock(clock), .locked(locked), .in_reset(in_reset), .rx(rx), .tx_low(tx_low),
        .clk(clk), .clk_b(clk_b), .clk_late(clk_late), .clk_b_late(clk_b_late),
        .le(le), .lit(lit), .row(row), .bias(bias), .sdi(sdi), .sdo(sdo),
        .link_led(link_led), .error_led(error_led), .sync(sync),
        .flash_select(flash_select), .flash_clock(flash_clock), .to_flash(to_flash),
        .from_flash(from_flash));

    // PIN_TYPE 000000 is a registered input, 010101 a registered output, and 011101 an inverted one.
    // OE has 100101 or 101101, which add an enable: it is left to its pull resistor from the moment
    // that the PLL loses lock until reset takes over. 010001 is a DDR output.
"
    );
    for port in &ports(pinout) {
        match port.width {
            None => text += &io_cell(port, ""),
            Some(width) => text.extend((0..width).map(|bit| io_cell(port, &format!("[{bit}]")))),
        }
    }
    text + &spare_sdo(pinout)
}
