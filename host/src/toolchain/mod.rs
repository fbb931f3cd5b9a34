//! The outside programs: finding them, building the bitstream with them, and programming a board.

#[cfg(feature = "gateware")]
pub mod build;
#[cfg(feature = "gateware")]
pub mod choice;
#[cfg(feature = "gateware")]
pub mod flash;
pub mod tools;

pub use tools::Tool;
