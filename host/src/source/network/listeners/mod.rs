//! The sockets of the network lighting protocols. Each has a thread, which hands its packets to an [`Inbox`].

mod multicast;
mod shared_port;
mod tcp;
mod udp;

use super::{Ignored, Protocol, Response};
use std::{
    io,
    net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, UdpSocket},
    panic::{self, AssertUnwindSafe},
    sync::Arc,
    thread,
    time::Duration,
};

/// Takes what the listeners receive, from any of their threads.
pub trait Inbox: Send + Sync + 'static {
    /// The computer's time, which senders keep even where the board is virtual.
    fn now(&self) -> Duration;
    /// Whether this sender may light the display.
    fn allows(&self, sender: IpAddr) -> bool;
    /// Takes a packet, and says what its listener should do about it.
    fn deliver(&self, protocol: Protocol, from: SocketAddr, bytes: &[u8]) -> Response;
    /// Counts a packet that was not delivered.
    fn ignore(&self, protocol: Protocol, from: SocketAddr, reason: Ignored);
    /// Is called when a TCP client disconnects.
    fn hang_up(&self, from: SocketAddr);
    /// The answers to an ArtPoll that came to our address `own`.
    fn poll_replies(&self, own: Ipv4Addr) -> Vec<Vec<u8>>;
    /// Is called when a listener's thread has panicked.
    fn listener_crashed(&self);
}

/// Runs a listener on a thread of its own, and tells `inbox` if it panics.
pub fn spawn<I: Inbox>(inbox: &Arc<I>, listener: impl FnOnce(&Arc<I>) + Send + 'static) {
    let inbox = inbox.clone();
    thread::spawn(move || {
        if panic::catch_unwind(AssertUnwindSafe(|| listener(&inbox))).is_err() {
            inbox.listener_crashed();
        }
    });
}

/// Where to join sACN's groups, and for which universes.
pub struct Multicast {
    /// The address of an interface, or 0.0.0.0 for the system's choice.
    pub interface: Ipv4Addr,
    pub universes: Vec<u16>,
}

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
    udp::listen(inbox, protocol, socket, multicast)
}

/// As [`listen`], for OPC over TCP.
pub fn accept(inbox: &Arc<impl Inbox>, address: SocketAddr) -> io::Result<SocketAddr> {
    tcp::listen(inbox, TcpListener::bind(address)?)
}
