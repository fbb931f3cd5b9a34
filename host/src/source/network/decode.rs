//! Describes a packet, for the log.

use super::{Ignored, Protocol, artnet, ddp, opc, sacn, universes::DmxData};

fn dmx(levels: &DmxData) -> String {
    let (channels, universe) = (levels.data.len(), levels.universe);
    let number = (levels.sequence).map_or("none".into(), |number| number.to_string());
    format!("{channels} channels of universe {universe}, sequence {number}")
}

pub fn decode(protocol: Protocol, bytes: &[u8]) -> Result<String, Ignored> {
    Ok(match protocol {
        Protocol::Ddp => match ddp::parse(bytes)? {
            ddp::Packet::Pixels { offset, data, push } => {
                let push = if push { ", push" } else { "" };
                format!("{} channels at {offset}{push}", data.len())
            }
            ddp::Packet::Query { id, .. } => format!("a query of id {id}"),
        },
        Protocol::Sacn => match sacn::parse(bytes)?.1 {
            sacn::Packet::Data {
                levels, priority, ..
            } => format!("{}, priority {priority}", dmx(&levels)),
            sacn::Packet::Terminated { universe } => format!("the end of universe {universe}"),
            sacn::Packet::Sync { address, .. } => format!("sync on universe {address}"),
            sacn::Packet::Discovery => "universe discovery".into(),
        },
        Protocol::Artnet => match artnet::parse(bytes)? {
            artnet::Packet::Dmx(levels) => dmx(&levels),
            artnet::Packet::Sync => "ArtSync".into(),
            artnet::Packet::Poll => "ArtPoll".into(),
            artnet::Packet::PollReply => "ArtPollReply".into(),
        },
        Protocol::Opc => format!("{} channels", opc::parse(bytes)?.len()),
    })
}
