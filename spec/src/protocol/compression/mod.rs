//! The `Compressed` command, which writes columns as `Pixels` does in fewer bytes.
//!
//! Each code is predicted from earlier codes of the same command, and the error is sent in an
//! adaptive Rice code. `docs/compression.md` specifies the format.

mod decoder;
mod encoder;
mod history;
mod quantizer;
mod rice;
#[cfg(test)]
mod tests;

pub use decoder::{Decoded, decode};
pub use encoder::{Outputs, encode};

use super::fields::coding;

/// The bytes of the [`Coding`] with which the command's data begins.
pub const CODING_BYTES: usize = 3;

/// The most codes that a prediction can reach back.
pub const MAX_DISTANCE: usize = 256;

/// The largest [`Coding::tolerance`].
pub const MAX_TOLERANCE: u8 = (1 << coding::TOLERANCE.width) - 1;

/// Residuals, and their sums with a code, are two's complement numbers of this many bits.
pub const RESIDUAL_BITS: usize = 10;

/// The spread of a code that has no pixel before it in its command.
pub const FIRST_SPREAD: u8 = 4;

/// What a byte of data adds to the credit that keeps the decoder as fast as the wire.
pub const BYTE_CREDIT: usize = 16;
/// What each code takes from the credit.
pub const CODE_DEBIT: usize = 3;
/// What each column takes from the credit, besides its codes.
pub const COLUMN_DEBIT: usize = 10;

/// How a command predicts and quantises its codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Coding {
    /// How many codes back the same colour of the pixel before is, from 1 to [`MAX_DISTANCE`].
    pub pixel_distance: usize,
    /// How many codes back the previous colour of the same pixel is, from 1 to [`MAX_DISTANCE`].
    pub color_distance: usize,
    /// For each colour table, whether its codes are expected to change as the previous colour did.
    pub follows: [bool; 3],
    /// The most that a code may be off, up to [`MAX_TOLERANCE`].
    pub tolerance: u8,
}

impl Coding {
    /// What one unit of error is worth, in codes.
    fn step(&self) -> i32 {
        2 * i32::from(self.tolerance) + 1
    }

    fn follows_mask(&self) -> u8 {
        let [red, green, blue] = self.follows.map(u8::from);
        red | green << 1 | blue << 2
    }

    fn to_bytes(self) -> [u8; CODING_BYTES] {
        [
            (self.pixel_distance - 1) as u8,
            (self.color_distance - 1) as u8,
            (coding::TOLERANCE.pack(self.tolerance) | coding::FOLLOWS.pack(self.follows_mask()))
                as u8,
        ]
    }

    /// The meaning of the first bytes of a command's data.
    pub fn from_bytes([pixel, color, flags]: [u8; CODING_BYTES]) -> Self {
        Self {
            pixel_distance: usize::from(pixel) + 1,
            color_distance: usize::from(color) + 1,
            follows: [0, 1, 2].map(|table| flags >> (coding::FOLLOWS.offset + table) & 1 == 1),
            tolerance: flags & MAX_TOLERANCE,
        }
    }
}

/// The bytes of data that a command must have had before it may go on after `columns`.
pub fn least_bytes(lanes: usize, columns: usize) -> usize {
    (columns * (CODE_DEBIT * lanes + COLUMN_DEBIT)).div_ceil(BYTE_CREDIT)
}

/// The most clock cycles that the board takes for `columns` from `bytes` of data.
pub fn ticks(lanes: usize, planes: usize, columns: usize, bytes: usize) -> u64 {
    (9 * bytes + columns * (6 * lanes + planes + 4)) as u64
}
