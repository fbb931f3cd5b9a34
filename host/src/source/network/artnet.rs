//! Art-Net 4. `artnet_protocol` writes the replies; it does not read ArtSync.

use super::{
    Ignored, field,
    universes::{DmxData, Span},
    word,
};
use artnet_protocol::{ArtCommand, PollReply};
use std::net::Ipv4Addr;

const POLL: u16 = 0x2000;
const POLL_REPLY: u16 = 0x2100;
const DMX: u16 = 0x5000;
const SYNC: u16 = 0x5200;
/// Data with a start code other than zero.
const NZS: u16 = 0x5100;

/// ArtSync has no address, so all of it counts as this one.
pub const SYNC_ADDRESS: u16 = 1;

pub enum Packet<'a> {
    Dmx(DmxData<'a>),
    Sync,
    Poll,
    /// Another node's answer, which it may broadcast.
    PollReply,
}

pub fn parse(packet: &[u8]) -> Result<Packet<'_>, Ignored> {
    if field(packet, 0)? != *b"Art-Net\0" {
        return Err(Ignored::Unknown);
    }
    let [_version_high, _version_low, sequence, _physical] = field(packet, 10)?;
    match u16::from_le_bytes(field(packet, 8)?) {
        DMX => {
            let length = usize::from(word(packet, 16)?);
            if length > 512 {
                return Err(Ignored::Oversize);
            }
            let data = packet.get(18..18 + length).filter(|data| !data.is_empty());
            Ok(Packet::Dmx(DmxData {
                universe: u16::from_le_bytes(field(packet, 14)?),
                data: data.ok_or(Ignored::Short)?,
                sequence: (sequence != 0).then_some(sequence),
                sync: Some(SYNC_ADDRESS),
                waits_for_ever: false,
            }))
        }
        SYNC => Ok(Packet::Sync),
        POLL => Ok(Packet::Poll),
        POLL_REPLY => Ok(Packet::PollReply),
        NZS => Err(Ignored::NotLevels),
        _ => Err(Ignored::Unknown),
    }
}

fn padded<const N: usize>(text: &str) -> [u8; N] {
    std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0))
}

/// Above what any sender maps by hand. It bounds the traffic that one poll causes.
const MAX_REPLIES: usize = 1020;

/// One reply for each universe. A reply has room for four, but xLights reads only the first.
pub fn poll_replies(span: Span, address: Ipv4Addr, receiving: bool) -> Vec<Vec<u8>> {
    /// A port that outputs DMX512 from Art-Net; and one that is doing so.
    const OUTPUT: u8 = 0x80;
    /// The node takes 15-bit universes.
    const WIDE_ADDRESSES: u8 = 0x08;

    let nodes = span
        .universes()
        .zip((1..=u8::MAX).cycle())
        .take(MAX_REPLIES);
    let reply = |(universe, bind_index): (u16, u8)| {
        let reply = PollReply {
            address,
            port_address: [(universe >> 8) as u8, (universe >> 4) as u8 & 0x0F],
            // The code for a product that has none of its own.
            oem: [0x00, 0xFF],
            short_name: padded("chainlight"),
            long_name: padded("chainlight LED display"),
            node_report: padded("#0001 [0000] Ready"),
            num_ports: [0, 1],
            port_types: [OUTPUT, 0, 0, 0],
            good_output: [OUTPUT * u8::from(receiving), 0, 0, 0],
            swout: [universe as u8 & 0x0F, 0, 0, 0],
            bind_ip: address.octets(),
            bind_index,
            status_2: WIDE_ADDRESSES,
            ..PollReply::default()
        };
        ArtCommand::PollReply(Box::new(reply))
            .write_to_buffer()
            .ok()
    };
    nodes.filter_map(reply).collect()
}
