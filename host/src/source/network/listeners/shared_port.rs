//! Binds a UDP port that lighting programs on the same computer also bind.
//!
//! LedFx and QLC+ bind sACN's and Art-Net's ports on every address, to hear replies. A socket on one
//! address gets all that is sent to that address, and every socket gets multicast. So those two kinds
//! can share a port. Of two sockets on the same address, only one would get a sender's packets.

use socket2::{Domain, Socket, Type};
use std::{
    fs, io,
    net::{SocketAddr, SocketAddrV4, UdpSocket},
};

pub fn bind(address: SocketAddr, multicast: bool) -> io::Result<UdpSocket> {
    let SocketAddr::V4(own) = address else {
        return UdpSocket::bind(address);
    };
    // Windows needs no option to bind one address beside a wildcard socket, and there SO_REUSEADDR would let
    // another program take the port over.
    if cfg!(windows) || own.port() == 0 || (own.ip().is_unspecified() && !multicast) {
        return UdpSocket::bind(address);
    }
    // Only Linux would let a second socket have the very same address.
    let table = fs::read_to_string("/proc/net/udp").unwrap_or_default();
    if !multicast && is_bound(&table, own) {
        return Err(io::ErrorKind::AddrInUse.into());
    }
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    socket.set_reuse_address(true)?;
    #[cfg(target_os = "macos")]
    socket.set_reuse_port(multicast)?;
    socket.bind(&address.into())?;
    Ok(socket.into())
}

/// Whether Linux's table of UDP sockets has one on `address`.
fn is_bound(table: &str, address: SocketAddrV4) -> bool {
    let entry = format!(
        "{:08X}:{:04X}",
        u32::from_ne_bytes(address.ip().octets()),
        address.port()
    );
    table
        .lines()
        .any(|line| line.split_whitespace().nth(1) == Some(&entry))
}
