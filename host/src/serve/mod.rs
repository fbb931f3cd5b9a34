//! The display as a receiver. Listeners and the page put things on a [`Stage`], each from its own
//! thread, and one [`Show`] takes the newest to the boards.

mod clients;
mod datagrams;
mod multicast;
mod page;
mod reel;
mod show;
mod stage;

pub use page::{Door, new_token};
pub use reel::Reel;
pub use show::Show;
pub use stage::Stage;

use crate::network::Protocol;
use std::{
    io,
    net::{Ipv4Addr, SocketAddr, TcpListener},
    sync::Arc,
};

/// Where to join sACN's groups, and for which universes.
pub struct Multicast {
    /// The address of an interface, or 0.0.0.0 for the system's choice.
    pub interface: Ipv4Addr,
    pub universes: Vec<u16>,
}

/// Starts to receive `protocol`, and gives the address that it is bound to.
pub fn listen(
    stage: &Arc<Stage>,
    protocol: Protocol,
    address: SocketAddr,
    multicast: Option<Multicast>,
) -> io::Result<SocketAddr> {
    match protocol {
        Protocol::Opc => clients::listen(stage, TcpListener::bind(address)?),
        _ => datagrams::listen(stage, protocol, address, multicast),
    }
}
