//! DDP, the Distributed Display Protocol.

use super::{Ignored, field, word};
use serde_json::json;

const VERSION_MASK: u8 = 0xC0;
const VERSION: u8 = 0x40;
const TIMECODE: u8 = 0x10;
const STORAGE: u8 = 0x08;
const REPLY: u8 = 0x04;
const QUERY: u8 = 0x02;
const PUSH: u8 = 0x01;

/// The default output and all outputs. 0 is reserved, and some senders use it for the default.
const PIXEL_IDS: [u8; 3] = [0, 1, 255];
const CONFIG_ID: u8 = 250;
const STATUS_ID: u8 = 251;

/// What senders write for 8-bit RGB. Only 0x0B is right by the specification.
const RGB_TYPES: [u8; 4] = [0x00, 0x01, 0x0B, 0x0D];

pub enum Packet<'a> {
    Pixels {
        offset: usize,
        data: &'a [u8],
        push: bool,
    },
    Query {
        sequence: u8,
        id: u8,
    },
}

/// A timecode is skipped: a push acts when it arrives.
pub fn parse(packet: &[u8]) -> Result<Packet<'_>, Ignored> {
    let [flags, sequence, kind, id] = field(packet, 0)?;
    let offset = u32::from_be_bytes(field(packet, 4)?) as usize;
    let length = usize::from(word(packet, 8)?);
    if flags & VERSION_MASK != VERSION || flags & (STORAGE | REPLY) != 0 {
        return Err(Ignored::Unknown);
    }
    if flags & QUERY != 0 {
        return Ok(Packet::Query { sequence, id });
    }
    if !PIXEL_IDS.contains(&id) || (length > 0 && !RGB_TYPES.contains(&kind)) {
        return Err(Ignored::Unknown);
    }
    let start = if flags & TIMECODE == 0 { 10 } else { 14 };
    Ok(Packet::Pixels {
        offset,
        data: packet.get(start..start + length).ok_or(Ignored::Short)?,
        push: flags & PUSH != 0,
    })
}

/// The answer to a query. It is empty for an id that cannot be read.
pub fn reply(sequence: u8, id: u8, pixels: usize) -> Vec<u8> {
    let version = env!("CARGO_PKG_VERSION");
    let body = match id {
        STATUS_ID => json!({"status": {"man": "chainlight", "mod": "chainlight", "ver": version, "push": true}}).to_string(),
        CONFIG_ID => json!({"config": {"num_chan": 3 * pixels, "ports": [{"port": 0, "ts": 0, "l": pixels, "ss": 0}]}}).to_string(),
        _ => String::new(),
    };
    let header = [VERSION | REPLY | PUSH, sequence & 0x0F, 0, id, 0, 0, 0, 0];
    [
        &header[..],
        &(body.len() as u16).to_be_bytes(),
        body.as_bytes(),
    ]
    .concat()
}
