//! The thread that receives one of the UDP protocols.

use super::super::{Ignored, Protocol, Response, Splitter};
use super::{Inbox, Multicast, multicast::Groups, shared_port, spawn};
use socket2::SockRef;
use std::{
    io,
    net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket},
    sync::Arc,
};

/// Room for a large frame that comes in one burst. The system may give less.
const BUFFER_BYTES: usize = 4 << 20;

/// Starts to receive `protocol` over UDP, and gives the address that it is bound to.
pub fn listen(
    inbox: &Arc<impl Inbox>,
    protocol: Protocol,
    address: SocketAddr,
    multicast: Option<Multicast>,
) -> io::Result<SocketAddr> {
    let socket = match protocol {
        Protocol::Sacn | Protocol::Artnet => shared_port::bind(address, multicast.is_some())?,
        Protocol::Ddp | Protocol::Opc => UdpSocket::bind(address)?,
    };
    let _ = SockRef::from(&socket).set_recv_buffer_size(BUFFER_BYTES);
    let mut groups = multicast
        .map(|wanted| Groups::join(&socket, wanted))
        .transpose()?;
    let bound = socket.local_addr()?;
    spawn(inbox, move |inbox| {
        let mut buffer = vec![0; 1 << 16];
        loop {
            // Windows reports here that an earlier reply found nobody.
            let Ok((length, from)) = socket.recv_from(&mut buffer) else {
                continue;
            };
            if protocol == Protocol::Opc {
                deliver_opc(&**inbox, from, &buffer[..length]);
                continue;
            }
            match inbox.deliver(protocol, from, &buffer[..length]) {
                Response::Nothing => {}
                Response::Reply(reply) => drop(socket.send_to(&reply, from)),
                Response::Announce => announce(&**inbox, &socket, bound, from),
                Response::Follow(universe) => {
                    groups.iter_mut().for_each(|groups| groups.follow(universe))
                }
            }
        }
    });
    Ok(bound)
}

/// A datagram holds whole messages. Its sender is known by its address, since its port may change.
fn deliver_opc(inbox: &impl Inbox, from: SocketAddr, datagram: &[u8]) {
    let mut splitter = Splitter::default();
    splitter.push(datagram, |message| {
        inbox.deliver(Protocol::Opc, SocketAddr::new(from.ip(), 0), message);
    });
    if splitter.is_inside_a_message() {
        inbox.ignore(Protocol::Opc, from, Ignored::Short);
    }
}

/// Answers an ArtPoll. The specification names port 6454, and many programs poll from another.
fn announce(inbox: &impl Inbox, socket: &UdpSocket, bound: SocketAddr, poller: SocketAddr) {
    let own = own_address(bound, poller).unwrap_or(Ipv4Addr::UNSPECIFIED);
    let replies = inbox.poll_replies(own);
    let usual = SocketAddr::new(poller.ip(), Protocol::Artnet.port());
    let also = (usual != poller && poller.ip() != own).then_some(usual);
    for reply in replies {
        for to in [poller].into_iter().chain(also) {
            let _ = socket.send_to(&reply, to);
        }
    }
}

/// The address at which `peer` reaches us. Connecting a UDP socket sends nothing.
fn own_address(bound: SocketAddr, peer: SocketAddr) -> Option<Ipv4Addr> {
    let socket = UdpSocket::bind((bound.ip(), 0)).ok()?;
    socket.connect(peer).ok()?;
    match socket.local_addr().ok()?.ip().to_canonical() {
        IpAddr::V4(address) => Some(address),
        IpAddr::V6(_) => None,
    }
}
