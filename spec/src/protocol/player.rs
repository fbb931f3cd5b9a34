//! What the flash player's gateware knows of a stored show, and how a packet controls it.
//! `docs/show-format.md` explains both.

use super::{Identity, fields::player_flags};

/// The size of the iCEBreaker's W25Q128JV.
pub const FLASH_BYTES: usize = 1 << 24;

/// What erased flash reads as.
pub const ERASED: u8 = 0xFF;

/// The flash's command that ends its power-down, and the one that reads it.
pub const WAKE_COMMAND: u8 = 0xAB;
pub const READ_COMMAND: u8 = 0x03;

/// Where a show begins: the first erase block after the bitstream.
pub const SHOW_ADDRESS: usize = 0x2_0000;

/// The first bytes of a show, in every version.
pub const SIGNATURE: [u8; 4] = *b"CLSH";

/// The version of the show's format.
pub const SHOW_VERSION: u16 = 1;

/// The length of a [`label`].
pub const LABEL_BYTES: usize = 12;

/// The first bytes of a show for a bitstream. The bitstream plays no show that begins otherwise.
pub fn label(identity: Identity) -> [u8; LABEL_BYTES] {
    let [_, _, layout_low, layout_high, khz] = identity.words();
    let words = [SHOW_VERSION, layout_low, layout_high, khz].map(u16::to_le_bytes);
    let mut label = [0; LABEL_BYTES];
    label[..SIGNATURE.len()].copy_from_slice(&SIGNATURE);
    label[SIGNATURE.len()..].copy_from_slice(words.as_flattened());
    label
}

/// The room for each of the packets at which the player begins.
pub const ENTRY_BYTES: usize = 32;

/// The packet at which the player begins while the display is stopped or is a host's.
pub const COLD_ENTRY: usize = SHOW_ADDRESS + 2 * ENTRY_BYTES;

/// For each bank of the slot table, the packet at which the player begins again after a fault,
/// while the display runs from that bank.
pub const WARM_ENTRIES: [usize; 2] = [COLD_ENTRY + ENTRY_BYTES, COLD_ENTRY + 2 * ENTRY_BYTES];

/// The register with bits 0 to 15 of the next packet's address. Only a stored packet can write it,
/// or the two after it.
pub const NEXT_LOW: u16 = 0x1C00;

/// The register with the rest of that address; see [`next_high`](super::fields::next_high).
pub const NEXT_HIGH: u16 = NEXT_LOW + 1;

/// The register that counts down to zero, in units of [`TIMER_UNIT_BITS`].
pub const TIMER: u16 = NEXT_LOW + 2;

/// A write of an offset, up to 255, copies the show's two bytes from there to [`FETCHED_WORD`].
pub const FETCH: u16 = NEXT_LOW + 3;

/// The unit of [`TIMER`] is 2 to the power of this, in ticks.
pub const TIMER_UNIT_BITS: usize = 12;

/// The bit that a fault, or a flash with no show, sets in [`TIMER`]. The player starts again when
/// that has run out, which takes 0.17 s or more.
pub const RETRY_UNITS: u16 = 1 << 11;

/// The ticks that the player takes for each byte of a packet, and to begin one.
pub const READ_BYTE_TICKS: u64 = 21;
pub const READ_START_TICKS: u64 = 100;

/// The status word that holds a [`PlayerStatus`].
pub const PLAYER_WORD: u16 = 14;

/// The status word that holds the bytes of a [`FETCH`], for the rest of that packet. Otherwise it is
/// zero.
pub const FETCHED_WORD: u16 = 15;

/// What the flash player is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct PlayerStatus {
    /// The display is the stored show's, and not a host's.
    pub playing: bool,
    /// A stored packet has been corrupt, and the show has not been through a whole pass since.
    pub damaged: bool,
}

impl PlayerStatus {
    /// Reads [`PLAYER_WORD`]. `None` for a bitstream that has no player.
    pub fn parse(word: u16) -> Option<Self> {
        player_flags::PRESENT.is_set(word).then(|| Self {
            playing: player_flags::PLAYING.is_set(word),
            damaged: player_flags::DAMAGED.is_set(word),
        })
    }
}
