//! Small blocks that the others are made of.

mod bus;
mod crc;
mod ddr_output;
mod fixed;
mod ram;
mod spram;

pub use bus::{BusDecoder, BusWrite, Setting, TableRam};
pub(crate) use bus::{PAGE_BITS, page_strobe};
pub use crc::Crc32;
pub(crate) use ddr_output::DdrOutput;
pub use fixed::{BitIndex, Fixed, Parameter};
pub use ram::Ram;
pub use spram::Spram;
