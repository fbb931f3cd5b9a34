//! Describes a packet, for the log.

use super::{Ignored, Protocol, artnet, ddp, opc, sacn, universes::DmxData};

fn levels(levels: &DmxData) -> String {
    let number = levels
        .sequence
        .map_or("none".into(), |number| number.to_string());
    format!(
        "{} channels of universe {}, sequence {number}",
        levels.data.len(),
        levels.universe
    )
}

pub fn decode(protocol: Protocol, bytes: &[u8]) -> Result<String, Ignored> {
    Ok(match protocol {
        Protocol::Ddp => match ddp::parse(bytes)? {
            ddp::Packet::Pixels { offset, data, push } => {
                format!(
                    "{} channels at {offset}{}",
                    data.len(),
                    if push { ", push" } else { "" }
                )
            }
            ddp::Packet::Query { id, .. } => format!("a query of id {id}"),
        },
        Protocol::Sacn => match sacn::parse(bytes)?.1 {
            sacn::Packet::Data {
                levels: data,
                priority,
                ..
            } => format!("{}, priority {priority}", levels(&data)),
            sacn::Packet::Terminated { universe } => format!("the end of universe {universe}"),
            sacn::Packet::Sync { address, .. } => format!("sync on universe {address}"),
            sacn::Packet::Discovery => "universe discovery".into(),
        },
        Protocol::Artnet => match artnet::parse(bytes)? {
            artnet::Packet::Dmx(data) => levels(&data),
            artnet::Packet::Sync => "ArtSync".into(),
            artnet::Packet::Poll => "ArtPoll".into(),
            artnet::Packet::PollReply => "ArtPollReply".into(),
        },
        Protocol::Opc => format!("{} channels", opc::parse(bytes)?.len()),
    })
}
