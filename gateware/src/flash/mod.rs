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

/// What the flash player asks of the rest of the core. All is zero in a core that has none.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct PlayerSignals {
    /// The player's status word, to be ORed with the others.
    pub word: Bits<16>,
    /// Level: the receiver's verdict is on a stored packet.
    pub receives_stored: Bit,
    /// Level: the executor runs a stored packet.
    pub runs_stored: Bit,
    /// Level: a write to the executor's address is for the player's registers, and must reach no table.
    pub claims_write: Bit,
    /// Level: the executor must wait for a write to the player's registers.
    pub busy: Bit,
    /// Level: the display is the show's.
    pub playing: Bit,
    /// Pulses for a corrupt stored packet, or a show for another bitstream.
    pub fault: Bit,
    /// High from one clock before the flash is selected until one clock after.
    pub uses_flash: Bit,
}
