//! The iCEBreaker's FPGA pins.

use super::TopPort;

pub const CLOCK: u8 = 35;

/// The pin of a port of the configuration flash. Every layout has those, whether or not its file names
/// them.
pub fn of_flash(port: TopPort) -> Option<u8> {
    match port {
        TopPort::FlashSck => Some(15),
        TopPort::FlashCsN => Some(16),
        TopPort::FlashMosi => Some(14),
        TopPort::FlashMiso => Some(17),
        _ => None,
    }
}

/// The pin off the PMODs that `port` may use.
pub fn on_board(port: TopPort) -> Option<u8> {
    match port {
        TopPort::Oscillator => Some(CLOCK),
        TopPort::UartRx => Some(6),
        TopPort::UartTx => Some(9),
        TopPort::LinkLed => Some(37),
        TopPort::ErrorLed => Some(11),
        _ => of_flash(port),
    }
}

/// Each connector's pins 1 to 4 and 7 to 10.
pub const PMOD1A: [u8; 8] = [4, 2, 47, 45, 3, 48, 46, 44];
pub const PMOD1B: [u8; 8] = [43, 38, 34, 31, 42, 36, 32, 28];
pub const PMOD2: [u8; 8] = [27, 25, 21, 19, 26, 23, 20, 18];

/// The pins that the LED Panel PMOD (v1.2c) ties to ground through 10 kΩ: the FPGA's pin, the pin of
/// PMOD1A, and the resistor.
pub const PULLED_LOW: [(u8, u8, &str); 2] = [(45, 4, "R10"), (44, 10, "R9")];

pub fn is_pmod(pin: u8) -> bool {
    [PMOD1A, PMOD1B, PMOD2].as_flattened().contains(&pin)
}
