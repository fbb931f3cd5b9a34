//! The ports that a layout promises, and what the model says that each carries.

use chainlight_sim::{engine::Inputs, pins::Pins};
use chainlight_spec::layout::Ports;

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
pub fn inputs(has: &Ports) -> Vec<Port<Inputs>> {
    let ports: [Option<Port<Inputs>>; _] = [
        port("uart_rx", 1, |inputs| inputs.uart_rx.into()),
        port("led_sdo", has.sdo_lanes, |inputs| inputs.sdo),
    ];
    ports.into_iter().flatten().collect()
}

pub fn outputs(has: &Ports) -> Vec<Port<Pins>> {
    let status = has.status_leds.into();
    let ports: [Option<Port<Pins>>; _] = [
        port("uart_tx", 1, |pins| pins.uart_tx.into()),
        port("led_clk", 1, |pins| pins.clk.into()),
        port("led_le", 1, |pins| pins.le.into()),
        match has.oe_active_high {
            true => port("led_oe", has.groups, |pins| pins.lit.into()),
            false => port("led_oe_n", has.groups, |pins| (!pins.lit).into()),
        },
        port("led_sdi", has.lanes, |pins| pins.sdi),
        port("led_row", has.row_pins, |pins| pins.row.into()),
        port("led_bias", has.bias.into(), |pins| pins.bias.into()),
        port("status_link_n", status, |pins| (!pins.link_led).into()),
        port("status_error_n", status, |pins| (!pins.error_led).into()),
    ];
    ports.into_iter().flatten().collect()
}
