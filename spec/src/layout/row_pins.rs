//! The bits of `led_row`, as masks.

/// The first three pins, by their names on a panel.
pub const A: u8 = 1 << 0;
pub const B: u8 = 1 << 1;
pub const C: u8 = 1 << 2;

/// The pins of a layout that counts rows. The counter steps as its clock falls.
pub const ROW_CLOCK: u8 = A;
pub const ROW_RESET: u8 = B;
