//! The sockets of the network lighting protocols. Each has a thread, which hands its packets to an [`Inbox`].

mod multicast;
mod shared_port;
mod tcp;
mod udp;

pub use multicast::Multicast;
pub use tcp::accept;
pub use udp::listen;

use super::{Ignored, Protocol, Response};
use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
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
