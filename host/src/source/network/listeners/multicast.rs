//! Membership of sACN's groups.

use super::super::group;
use socket2::{Domain, SockRef, Socket, Type};
use std::{
    collections::BTreeSet,
    io,
    net::{Ipv4Addr, UdpSocket},
};

/// The most groups that are joined because a sender names them for its sync packets.
const SYNC_GROUPS: usize = 8;

/// Where to join sACN's groups, and for which universes.
pub struct Multicast {
    /// The address of an interface, or 0.0.0.0 for the system's choice.
    pub interface: Ipv4Addr,
    pub universes: Vec<u16>,
}

pub struct Groups {
    interface: Ipv4Addr,
    /// Linux gives a socket 20 groups, and what any socket has joined goes to the one on the port.
    members: Vec<Socket>,
    joined: BTreeSet<u16>,
    max_groups: usize,
}

impl Groups {
    pub fn join(socket: &UdpSocket, wanted: Multicast) -> io::Result<Self> {
        let mut groups = Self {
            interface: wanted.interface,
            members: vec![SockRef::from(socket).try_clone()?],
            joined: BTreeSet::new(),
            max_groups: wanted.universes.len() + SYNC_GROUPS,
        };
        let explain = |cause| {
            io::Error::other(format!(
                "its multicast groups cannot be joined ({cause}), so give --multicast=ADDRESS an address of this computer"
            ))
        };
        for universe in wanted.universes {
            groups.add(universe).map_err(explain)?;
        }
        Ok(groups)
    }

    /// If that fails no sync packet comes, and frames are shown without.
    pub fn follow(&mut self, universe: u16) {
        if self.joined.len() < self.max_groups {
            let _ = self.add(universe);
        }
    }

    fn add(&mut self, universe: u16) -> io::Result<()> {
        let join = |socket: &Socket| socket.join_multicast_v4(&group(universe), &self.interface);
        if self.joined.insert(universe)
            && self.members.last().is_none_or(|last| join(last).is_err())
        {
            let spare = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
            join(&spare)?;
            self.members.push(spare);
        }
        Ok(())
    }
}
