//! Small blocks that the others are made of.

mod bus;
mod crc;
mod fixed;
mod ram;
mod spram;

pub(crate) use bus::DependentSetting;
pub use bus::{BusDecoder, BusWrite, Setting, TableRam};
pub use crc::Crc32;
pub use fixed::{Fixed, Parameter};
pub(crate) use fixed::{NUMBER_TYPE, Number};
pub use ram::Ram;
pub use spram::Spram;
