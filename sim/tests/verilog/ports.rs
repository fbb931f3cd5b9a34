//! The ports that a layout promises, and what the model says that each carries.

use chainlight_sim::engine::{Inputs, Outputs};
use chainlight_spec::layout::{PinSharing, Pinout};

/// A port of module `top`, whose level is a part of `T`.
pub struct Port<T> {
    pub name: &'static str,
    pub width: usize,
    level: fn(&T) -> u16,
}

impl<T> Port<T> {
    /// The level as Verilog's `%b` prints it.
    pub fn bits(&self, from: &T) -> String {
        let level = u32::from((self.level)(from)) & ((1 << self.width) - 1);
        format!("{level:0width$b}", width = self.width)
    }
}

fn port<T>(name: &'static str, width: usize, level: fn(&T) -> u16) -> Option<Port<T>> {
    (width > 0).then_some(Port { name, width, level })
}

/// All but the clock.
pub fn inputs(has: &Pinout) -> Vec<Port<Inputs>> {
    let ports: [Option<Port<Inputs>>; _] = [
        port("uart_rx", 1, |given| given.uart_rx.into()),
        port("led_sdo", has.sdo_lanes, |given| given.sdo),
        port("flash_miso", 1, |given| given.flash_miso.into()),
    ];
    ports.into_iter().flatten().collect()
}

/// The shift clocks, which alone may change in the middle of a clock.
pub fn shift_clocks(pinout: &Pinout) -> Vec<Port<Outputs>> {
    let second_clock = (pinout.sharing == PinSharing::SecondClock).into();
    let ports: [Option<Port<Outputs>>; _] = [
        port("led_clk", 1, |out| out.pins().clk.into()),
        port("led_clk_b", second_clock, |out| out.pins().clk_b.into()),
        port("led_clk_copy", pinout.copies.into(), |out| {
            out.pins().clk.into()
        }),
    ];
    ports.into_iter().flatten().collect()
}

pub fn outputs(pinout: &Pinout) -> Vec<Port<Outputs>> {
    let has = pinout;
    let [status, counter, copies] =
        [has.status_leds, pinout.counts_rows(), pinout.copies].map(usize::from);
    let le = |out: &Outputs| out.pins().le.into();
    let row = |out: &Outputs| out.pins().row.into();
    let row_reset = |out: &Outputs| (out.pins().row >> 1).into();
    let ports: [Option<Port<Outputs>>; _] = [
        port("uart_tx", 1, |out| out.uart_tx().into()),
        port("flash_sck", 1, |out| out.flash().sck.into()),
        port("flash_cs_n", 1, |out| (!out.flash().select).into()),
        port("flash_mosi", 1, |out| out.flash().mosi.into()),
        port("led_le", 1, le),
        port("led_le_copy", copies, le),
        match has.oe_active_high {
            true => port("led_oe", has.groups, |out| out.pins().lit.into()),
            false => port("led_oe_n", has.groups, |out| (!out.pins().lit).into()),
        },
        port("led_sdi", has.data_pins, |out| out.pins().sdi),
        port("led_row", has.row_pins, row),
        port("led_row_clk", counter, row),
        port("led_row_clk_copy", copies, row),
        port("led_row_reset", counter, row_reset),
        port("led_row_reset_copy", copies, row_reset),
        port("led_bias", has.bias.into(), |out| out.pins().bias.into()),
        port("status_link_n", status, |out| (!out.pins().link_led).into()),
        port("status_error_n", status, |out| {
            (!out.pins().error_led).into()
        }),
    ];
    ports
        .into_iter()
        .flatten()
        .chain(shift_clocks(pinout))
        .collect()
}
