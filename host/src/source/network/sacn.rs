//! sACN (ANSI E1.31). The `sacn` crate's parser panics on some short lengths, so only tests use it.

use super::{Ignored, field, universes::DmxData, word};
use std::net::Ipv4Addr;

const PREAMBLE: [u8; 16] = *b"\0\x10\0\0ASC-E1.17\0\0\0";

/// The vectors of the root layer and the framing layer.
const DATA: (u32, u32) = (4, 2);
const SYNC: (u32, u32) = (8, 1);
const DISCOVERY: (u32, u32) = (8, 2);

/// The DMP layer's vector, address type, first address and step.
const PROPERTIES: [u8; 6] = [0x02, 0xA1, 0, 0, 0, 1];

const PREVIEW: u8 = 0x80;
const TERMINATED: u8 = 0x40;
/// Levels may be shown without their sync packets, once those have stopped.
const FORCE_SYNC: u8 = 0x20;

const HIGHEST_PRIORITY: u8 = 200;

pub enum Packet<'a> {
    Data {
        levels: DmxData<'a>,
        priority: u8,
        name: &'a [u8],
    },
    Terminated {
        universe: u16,
    },
    Sync {
        address: u16,
        sequence: u8,
    },
    Discovery,
}

/// The multicast group of a universe.
pub fn group(universe: u16) -> Ipv4Addr {
    let [high, low] = universe.to_be_bytes();
    Ipv4Addr::new(239, 255, high, low)
}

/// The source's identifier, and what it says.
pub fn parse(packet: &[u8]) -> Result<([u8; 16], Packet<'_>), Ignored> {
    if field(packet, 0)? != PREAMBLE {
        return Err(Ignored::Unknown);
    }
    let vector = |at| field(packet, at).map(u32::from_be_bytes);
    let content = match (vector(18)?, vector(40)?) {
        DATA => data(packet)?,
        SYNC => Packet::Sync {
            address: word(packet, 45)?,
            sequence: packet[44],
        },
        DISCOVERY => Packet::Discovery,
        _ => return Err(Ignored::Unknown),
    };
    Ok((field(packet, 22)?, content))
}

fn data(packet: &[u8]) -> Result<Packet<'_>, Ignored> {
    let count = usize::from(word(packet, 123)?);
    let ([sequence, options], universe) = (field(packet, 111)?, word(packet, 113)?);
    if field(packet, 117)? != PROPERTIES {
        return Err(Ignored::Unknown);
    }
    if count > 513 {
        return Err(Ignored::Oversize);
    }
    let slots = packet.get(125..125 + count).and_then(<[u8]>::split_first);
    let (&start_code, data) = slots.ok_or(Ignored::Short)?;
    if options & PREVIEW != 0 || start_code != 0 {
        return Err(Ignored::NotLevels);
    }
    if options & TERMINATED != 0 {
        return Ok(Packet::Terminated { universe });
    }
    let priority = packet[108];
    if priority > HIGHEST_PRIORITY {
        return Err(Ignored::OutOfRange);
    }
    let levels = DmxData {
        universe,
        data,
        sequence: Some(sequence),
        sync: Some(word(packet, 109)?).filter(|&address| address != 0),
        waits_for_ever: options & FORCE_SYNC == 0,
    };
    let name = packet[44..108]
        .split(|&byte| byte == 0)
        .next()
        .unwrap_or_default();
    Ok(Packet::Data {
        levels,
        priority,
        name,
    })
}
