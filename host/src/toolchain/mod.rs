//! The outside programs: finding them, building the bitstream with them, programming a board, and
//! writing a testbench for a simulator.

#[cfg(feature = "gateware")]
pub mod build;
#[cfg(feature = "gateware")]
pub mod choice;
#[cfg(feature = "gateware")]
pub mod flash;
#[cfg(feature = "gateware")]
pub mod flash_image;
#[cfg(feature = "gateware")]
pub mod testbench;
pub mod tools;

pub use tools::Tool;
