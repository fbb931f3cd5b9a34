//! Opens the sockets that the user asks for, and says where they are.

use super::{
    SharedState,
    page::{AccessPolicy, new_token},
    saved::Receipt,
};
use crate::{
    config::UsageError,
    source::network::{
        Pixels, Protocol, Receiver, Span,
        listeners::{self, Multicast},
    },
};
use anyhow::{Result, anyhow, bail, ensure};
use std::{
    env, io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    ops::RangeInclusive,
    sync::Arc,
};

const HTTP_PORT: u16 = 8080;
const MIN_TOKEN: usize = 16;

/// An address, a port or both.
#[derive(Clone, Copy, Default)]
pub struct Endpoint(pub Option<IpAddr>, pub Option<u16>);

impl Endpoint {
    pub fn or_port(self, usual: u16) -> SocketAddr {
        SocketAddr::new(
            self.0.unwrap_or(Ipv4Addr::LOCALHOST.into()),
            self.1.unwrap_or(usual),
        )
    }
}

/// What to listen for.
pub struct Inputs {
    /// Each protocol, with its endpoint if the user has asked for it.
    pub protocols: [(Protocol, Option<Endpoint>); 4],
    pub page: Option<Endpoint>,
    /// The host names that browsers may use for the page.
    pub page_names: Vec<String>,
    /// The address of the interface on which to join sACN's groups; 0.0.0.0 is the default one.
    pub multicast: Option<Ipv4Addr>,
    /// The first universe, if it is not each protocol's usual one.
    pub universe: Option<u16>,
    pub universe_size: usize,
    pub pixels: Pixels,
}

fn universes_of(protocol: Protocol) -> Option<RangeInclusive<usize>> {
    match protocol {
        Protocol::Sacn => Some(1..=63_999),
        Protocol::Artnet => Some(0..=32_767),
        Protocol::Ddp | Protocol::Opc => None,
    }
}

fn cannot_listen(
    what: impl std::fmt::Display,
    address: SocketAddr,
    shares: bool,
    cause: io::Error,
) -> anyhow::Error {
    let advice = match cause.kind() {
        io::ErrorKind::AddrInUse if shares && address.ip().is_unspecified() => {
            "; give one address of this computer, which can share the port, or close the program that has it"
        }
        io::ErrorKind::AddrInUse => "; close the program that has that port, or give another",
        io::ErrorKind::AddrNotAvailable => {
            "; give an address of this computer, or 0.0.0.0 for all of them"
        }
        io::ErrorKind::PermissionDenied => "; give a port above 1023",
        _ => "",
    };
    anyhow!("cannot listen for {what} on {address}: {cause}{advice}")
}

/// OPC is TCP by its specification, and LedFx sends it over UDP. Gives the address, and a note on whether UDP works too.
fn listen_for_opc(
    shared: &Arc<SharedState>,
    address: SocketAddr,
) -> io::Result<(SocketAddr, String)> {
    let bound = listeners::accept(shared, address)?;
    let transports = match listeners::listen(shared, Protocol::Opc, bound, None) {
        Ok(_) => ", over TCP and UDP".into(),
        Err(cause) => format!(", over TCP only; UDP fails: {cause}"),
    };
    Ok((bound, transports))
}

/// Links to a page that listens on every address: one for this computer, and one for each network.
fn links(bound: SocketAddr, own: &[IpAddr], token: &str) -> Vec<String> {
    let link =
        |address: IpAddr| format!("http://{}/{token}", SocketAddr::new(address, bound.port()));
    let local = match bound.ip() {
        address if !address.is_unspecified() => return vec![format!("Page on {}", link(address))],
        IpAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
        IpAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
    };
    let is_reachable = |address: &IpAddr| match address {
        IpAddr::V4(address) => !address.is_loopback(),
        // A browser cannot name the interface that a link-local address needs.
        IpAddr::V6(address) => {
            bound.is_ipv6() && !address.is_loopback() && !address.is_unicast_link_local()
        }
    };
    let others = own.iter().copied().filter(is_reachable);
    let others =
        others.map(|address| format!("From a phone or another computer: {}", link(address)));
    [format!("Page on {}", link(local))]
        .into_iter()
        .chain(others)
        .collect()
}

impl Inputs {
    fn span(&self, protocol: Protocol) -> Span {
        Span {
            first: self
                .universe
                .unwrap_or(u16::from(protocol == Protocol::Sacn)),
            size: self.universe_size,
            channels: self.pixels.channels(),
        }
    }

    /// The receiver that assembles these inputs' packets into frames.
    pub fn receiver(&self) -> Receiver {
        Receiver::new(
            self.pixels,
            self.span(Protocol::Sacn),
            self.span(Protocol::Artnet),
        )
    }

    /// With no input named, all four protocols are received.
    fn takes_all(&self) -> bool {
        self.page.is_none() && self.protocols.iter().all(|(_, given)| given.is_none())
    }

    fn inputs(&self) -> Vec<(Protocol, SocketAddr)> {
        let wanted = self
            .protocols
            .into_iter()
            .filter(|(_, given)| self.takes_all() || given.is_some());
        wanted
            .map(|(protocol, given)| (protocol, given.unwrap_or_default().or_port(protocol.port())))
            .collect()
    }

    /// Opens every input, and gives the lines that say where they are.
    pub fn listen(&self, shared: &Arc<SharedState>) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        let inputs = self.inputs();
        let mut failed = 0;
        for &(protocol, address) in &inputs {
            let span = self.span(protocol);
            let first = usize::from(span.first);
            let last = span.last();
            let size = span.size;
            let extent = match universes_of(protocol) {
                None => format!("{} channels", span.channels),
                Some(legal) if legal.contains(&first) && legal.contains(&last) => {
                    format!("universes {first} to {last}, {size} channels each")
                }
                Some(legal) => bail!(UsageError(format!(
                    "the display needs universes {first} to {last}, but {protocol} has only {} to {}; give another --universe, or use DDP",
                    legal.start(),
                    legal.end()
                ))),
            };
            let multicast =
                self.multicast
                    .filter(|_| protocol == Protocol::Sacn)
                    .map(|interface| Multicast {
                        interface,
                        universes: span.universes().collect(),
                    });
            ensure!(
                multicast.is_none() || address.ip() == Ipv4Addr::UNSPECIFIED,
                UsageError("multicast does not reach a socket that is bound to one address; write --sacn 0.0.0.0, and choose the interface with --multicast=ADDRESS".into())
            );
            let opened = match protocol {
                Protocol::Opc => listen_for_opc(shared, address),
                _ => listeners::listen(shared, protocol, address, multicast)
                    .map(|bound| (bound, String::new())),
            };
            let shares = universes_of(protocol).is_some();
            match opened.map_err(|cause| cannot_listen(protocol, address, shares, cause)) {
                Ok((bound, transports)) => {
                    lines.push(format!("{protocol} on {bound} ({extent}{transports})"))
                }
                Err(error) if self.takes_all() && failed + 1 < inputs.len() => {
                    failed += 1;
                    lines.push(format!("warning: going on without {protocol}: {error}"));
                }
                Err(error) => return Err(error),
            }
        }
        let exposed = inputs
            .iter()
            .any(|(_, address)| !address.ip().is_loopback());
        if exposed && shared.allows_everyone() {
            lines.push("These protocols have no authentication, so anyone on the network can light the display. --allow limits the senders.".into());
        }
        let page = self.page.map(|given| given.or_port(HTTP_PORT));
        if let Some(address) = page {
            lines.extend(self.open_page(shared, address)?);
        }
        if !exposed && page.is_none_or(|address| address.ip().is_loopback()) {
            lines.push("Only this computer can connect. To open an input to the network, give it an address, such as --ddp 0.0.0.0.".into());
        }
        Ok(lines)
    }

    fn open_page(&self, shared: &Arc<SharedState>, address: SocketAddr) -> Result<Vec<String>> {
        let given =
            env::var_os("CHAINLIGHT_TOKEN").map(|token| token.to_string_lossy().into_owned());
        let is_fit = |token: &String| {
            token.len() >= MIN_TOKEN
                && token
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        ensure!(
            given.as_ref().is_none_or(is_fit),
            UsageError(format!(
                "CHAINLIGHT_TOKEN is not a valid token; use {MIN_TOKEN} or more letters, digits, - or _"
            ))
        );
        // A token that the user has set stays out of the log.
        let (token, printed) = match given {
            Some(token) => (Some(token), "#token=$CHAINLIGHT_TOKEN".into()),
            None if address.ip().is_loopback() => (None, String::new()),
            None => {
                let kept = shared.lock().settings.token.clone().filter(is_fit);
                let token = kept.map_or_else(new_token, Ok)?;
                shared.lock().settings.token = Some(token.clone());
                // A link is printed only once it would outlive a power cut. A failure gets its own note.
                let receipt = shared.lock().save();
                drop(receipt.map(Receipt::blocking_recv));
                (Some(token.clone()), format!("#token={token}"))
            }
        };
        let access = AccessPolicy {
            token,
            names: self.page_names.clone(),
        };
        let bound = access
            .open(shared, address)
            .map_err(|cause| cannot_listen("the page", address, false, cause))?;
        let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
        let own: Vec<_> = interfaces.iter().map(if_addrs::Interface::ip).collect();
        Ok(links(bound, &own, &printed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_on_every_address_has_a_link_for_each_that_a_phone_can_open() {
        let own = ["127.0.0.1", "192.0.2.7", "::1", "fe80::1", "2001:db8::7"]
            .map(|text| text.parse().unwrap());
        let links = |bound: &str| links(bound.parse().unwrap(), &own, "#token=t");
        let phone = |host| format!("From a phone or another computer: http://{host}:80/#token=t");
        assert_eq!(
            links("0.0.0.0:80"),
            [
                "Page on http://127.0.0.1:80/#token=t".into(),
                phone("192.0.2.7")
            ]
        );
        assert_eq!(
            links("[::]:80")[1..],
            [phone("192.0.2.7"), phone("[2001:db8::7]")]
        );
        assert_eq!(
            links("192.0.2.7:80"),
            ["Page on http://192.0.2.7:80/#token=t"]
        );
    }
}
