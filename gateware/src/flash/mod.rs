//! From the configuration flash to the packet receiver: a show that plays with no host.

mod arbiter;
mod handover;
mod player;
mod reader;
mod registers;
mod standalone;

pub(crate) use standalone::Standalone;

use crate::hdl::*;

/// The pins that go to the configuration flash, all active high.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct FlashDrive {
    /// The flash is selected.
    pub select: Bit,
    /// The SPI clock, in mode 0.
    pub sck: Bit,
    /// The command and its address.
    pub mosi: Bit,
}
