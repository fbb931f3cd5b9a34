//! The iCEBreaker's FPGA pins.

pub const CLOCK: u8 = 35;
pub const UART_RX: u8 = 6;
pub const UART_TX: u8 = 9;
pub const GREEN_LED: u8 = 37;
pub const RED_LED: u8 = 11;

/// The ports of the configuration flash, each with its pin. Every layout has them, whether or not
/// its file names them.
pub const FLASH: [(&str, u8); 4] = [
    ("flash_sck", 15),
    ("flash_cs_n", 16),
    ("flash_mosi", 14),
    ("flash_miso", 17),
];

/// The pin of `port`, if it is one of [`FLASH`].
pub fn of_flash(port: &str) -> Option<u8> {
    let found = FLASH.iter().find(|(name, _)| *name == port);
    found.map(|&(_, pin)| pin)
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
