//! What the link, the flash player and the display engine say to each other.
//!
//! A display engine is any block with the ports of [`crate::picture::PlaneEngine`]. It gets the write
//! bus and the [`Action`], asks the link for codes, and gives its [`EngineState`] and the [`LedPins`].

use crate::hdl::*;

/// What the executor does in one clock. All of it comes from registers.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Action {
    /// The command's address. It rises by one two clocks after each of the pulses below.
    pub address: Bits<16>,
    /// The command's argument, steady through all its actions.
    pub argument: Bits<8>,
    /// With a pulse: this is the command's first action.
    pub first: Bit,
    /// Pulse: a word is written to `address`. It is on the write bus in the next clock.
    pub write: Bit,
    /// Pulse: take one column of codes, and store it in the back buffer.
    pub column: Bit,
    /// Pulse: carry out a `Show`, whose flags are in `argument`.
    pub show: Bit,
    /// Pulse: stop the display.
    pub stop: Bit,
    /// Pulses for an `Open`.
    pub opened: Bit,
    /// Pulse: carry out one step of a `Probe`, whose flags are in `argument`.
    pub step: Bit,
    /// High from a packet's first `step` until its commands end or a `show` comes.
    pub probing: Bit,
    /// With `probing`: the first `step` asked for the display to pause, and not to stop.
    pub in_place: Bit,
}

/// What a display engine tells the link and the flash player.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct EngineState {
    /// High from the clock after a `column`, `show`, `stop` or `step` until that is done.
    pub busy: Bit,
    /// Level: the host has set `Configured` since reset.
    pub configured: Bit,
    /// Level: the display runs.
    pub running: Bit,
    /// Level: the bank of the slot table in use.
    pub bank: Bit,
    /// Pulses once a `Show` has taken effect.
    pub shown: Bit,
}

/// The pins that go to the panel, all active high.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct LedPins {
    /// Serial data to the chips, lane 0 lowest.
    pub sdi: Bits<16>,
    /// The row address.
    pub row: Bits<8>,
    /// Output enable: one bit for each OE group, high when lit.
    pub lit: Bits<4>,
    /// Latch enable.
    pub le: Bit,
    /// The bias supply for diagnostics.
    pub bias: Bit,
    /// The driver chips' shift clock.
    pub clk: Bit,
    /// The second shift clock, where two chains share a data pin. It and the first are then for DDR
    /// cells, which register them at the rising edge.
    pub clk_b: Bit,
    /// What the first clock's DDR cell registers at the falling edge.
    pub clk_late: Bit,
    /// What the second clock's DDR cell registers at the falling edge.
    pub clk_b_late: Bit,
}

/// What the link tells the flash player.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct LinkState {
    /// Pulse: the receiver's packet has passed its CRC.
    pub good: Bit,
    /// High while the FIFO has no room.
    pub full: Bit,
    /// High while the FIFO has something at its head.
    pub queued: Bit,
    /// Pulse: the executor has finished a packet.
    pub finished: Bit,
    /// Level: no good packet has come from the host for `Register::Timeout`.
    pub expired: Bit,
    /// Pulses once in each unit of the player's timer.
    pub tick: Bit,
}

/// What the flash player tells the link. All is zero in a core that has none.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct PlayerState {
    /// The two bytes that the packet which runs has fetched from the flash, with `has_fetched`.
    pub fetched: Bits<16>,
    /// Level: the packet that runs has fetched two bytes.
    pub has_fetched: Bit,
    /// Level: the core has a player.
    pub present: Bit,
    /// Level: the display is the show's.
    pub playing: Bit,
    /// High from a corrupt stored packet until the show has been through a whole pass.
    pub damaged: Bit,
    /// Level: the receiver's verdict is on a stored packet.
    pub receives_stored: Bit,
    /// Pulses before each stored packet, to reset the executor and so close the link. That tells a
    /// host that the board no longer holds what it sent.
    pub closes_link: Bit,
    /// Level: the executor runs a stored packet.
    pub runs_stored: Bit,
    /// Level: a write to the executor's address is for the player's registers, and must reach no table.
    pub claims_write: Bit,
    /// Level: the executor must wait for a write to the player's registers.
    pub busy: Bit,
    /// Pulses for a corrupt stored packet, or a show for another bitstream.
    pub fault: Bit,
    /// High from one clock before the flash is selected until one clock after.
    pub uses_flash: Bit,
}
