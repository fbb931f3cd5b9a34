//! The display as a receiver. Listeners and the page put things on a [`Stage`], each from its own
//! thread, and one [`Show`] takes the newest to the boards.

mod appearance;
mod clients;
mod datagrams;
mod multicast;
mod page;
mod reel;
mod sharing;
mod show;
mod stage;

pub use page::{Door, new_token};
pub use reel::Reel;
pub use show::Show;
pub use stage::Stage;

use crate::network::Protocol;
use std::{
    io,
    net::{Ipv4Addr, SocketAddr, TcpListener, UdpSocket},
    sync::Arc,
};

/// Where to join sACN's groups, and for which universes.
pub struct Multicast {
    /// The address of an interface, or 0.0.0.0 for the system's choice.
    pub interface: Ipv4Addr,
    pub universes: Vec<u16>,
}

/// Starts to receive `protocol` over UDP, and gives the address that it is bound to.
pub fn listen(
    stage: &Arc<Stage>,
    protocol: Protocol,
    address: SocketAddr,
    multicast: Option<Multicast>,
) -> io::Result<SocketAddr> {
    let socket = match protocol {
        Protocol::Sacn | Protocol::Artnet => sharing::bind(address, multicast.is_some())?,
        Protocol::Ddp | Protocol::Opc => UdpSocket::bind(address)?,
    };
    datagrams::listen(stage, protocol, socket, multicast)
}

/// As [`listen`], for OPC over TCP.
pub fn accept(stage: &Arc<Stage>, address: SocketAddr) -> io::Result<SocketAddr> {
    clients::listen(stage, TcpListener::bind(address)?)
}
