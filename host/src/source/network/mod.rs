//! Network lighting protocols, from packets to whole frames. Only [`listeners`] does I/O, and nothing here has a clock.
//!
//! It uses nothing else of this crate, so that the fuzz target can include it.

mod artnet;
mod ddp;
mod decode;
pub mod listeners;
mod opc;
mod pixels;
mod receiver;
mod sacn;
#[cfg(test)]
mod tests;
mod universes;

pub use decode::decode;
pub use opc::Splitter;
pub use pixels::{ColorOrder, Corner, PixelOrder, Pixels};
pub use receiver::{Receiver, Response, Surplus};
pub use sacn::group;
pub use universes::Span;

use strum::{IntoStaticStr, VariantNames};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
pub enum Protocol {
    #[strum(to_string = "DDP")]
    Ddp,
    #[strum(to_string = "sACN")]
    Sacn,
    #[strum(to_string = "Art-Net")]
    Artnet,
    #[strum(to_string = "OPC")]
    Opc,
}

impl Protocol {
    pub fn port(self) -> u16 {
        match self {
            Self::Ddp => 4048,
            Self::Sacn => 5568,
            Self::Artnet => 6454,
            Self::Opc => 7890,
        }
    }
}

/// Why a packet changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Ignored {
    Short,
    Oversize,
    OutOfRange,
    Unknown,
    NotLevels,
    OutOfOrder,
    Busy,
    Denied,
}

impl Ignored {
    /// Its key in JSON. [`Ignored::VARIANTS`] has them all.
    pub fn key(self) -> &'static str {
        self.into()
    }

    /// What a user should know of such a packet of `protocol`.
    pub fn cause(self, protocol: Protocol) -> &'static str {
        match (self, protocol) {
            (Self::Short, _) => "it is shorter than its header says",
            (Self::Oversize, _) => {
                "it is longer than its protocol allows; check the sender's channel count"
            }
            (Self::OutOfRange, Protocol::Ddp) => {
                "it starts past the display's last channel; send from channel 1, as xLights does with Keep Channel Numbers turned off"
            }
            (Self::OutOfRange, Protocol::Opc) => {
                "it is for another channel; send to channel 0 or 1"
            }
            (Self::OutOfRange, _) => {
                "its universe is outside this display's range; check --universe and --universe-size against the sender"
            }
            (Self::Unknown, _) => "its packet type or data type is not supported; send 8-bit RGB",
            (Self::NotLevels, _) => {
                "it is marked as preview data, or has a start code other than 0"
            }
            (Self::OutOfOrder, _) => "its sequence number is out of order",
            (Self::Busy, _) => "another source is in control of the display",
            (Self::Denied, _) => "its sender is not in --allow",
        }
    }
}

/// The `N` bytes at `at`.
fn field<const N: usize>(packet: &[u8], at: usize) -> Result<[u8; N], Ignored> {
    let bytes = packet.get(at..).and_then(<[u8]>::first_chunk);
    bytes.copied().ok_or(Ignored::Short)
}

/// The big-endian number at `at`.
fn word(packet: &[u8], at: usize) -> Result<u16, Ignored> {
    field(packet, at).map(u16::from_be_bytes)
}
