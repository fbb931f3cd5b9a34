//! Opens the sockets that the command line asks for, and says where they are.

use crate::{
    cli::{Usage, args::Serve},
    network::{Pixels, Protocol},
    serve::{self, Door, Multicast, Stage},
};
use anyhow::{Result, anyhow, bail, ensure};
use std::{
    env, io,
    net::{Ipv4Addr, SocketAddr},
    ops::RangeInclusive,
    sync::Arc,
};

const HTTP_PORT: u16 = 8080;
const SHORTEST_TOKEN: usize = 16;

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
    cause: io::Error,
) -> anyhow::Error {
    let advice = match cause.kind() {
        io::ErrorKind::AddrInUse => "; close the program that has that port, or give another",
        io::ErrorKind::AddrNotAvailable => {
            "; give an address of this computer, or 0.0.0.0 for all of them"
        }
        io::ErrorKind::PermissionDenied => "; give a port above 1023",
        _ => "",
    };
    anyhow!("cannot listen for {what} on {address}: {cause}{advice}")
}

impl Serve {
    fn inputs(&self) -> Vec<(Protocol, SocketAddr)> {
        let named = [
            (Protocol::Ddp, self.ddp),
            (Protocol::Sacn, self.sacn),
            (Protocol::Artnet, self.artnet),
            (Protocol::Opc, self.opc),
        ];
        let all = self.http.is_none() && named.iter().all(|(_, given)| given.is_none());
        let wanted = named
            .into_iter()
            .filter(|(_, given)| all || given.is_some());
        Vec::from_iter(wanted.map(|(protocol, given)| {
            (
                protocol,
                given.flatten().unwrap_or_default().or_port(protocol.port()),
            )
        }))
    }

    /// Opens every input, and gives the lines that say where they are.
    pub(super) fn listen(&self, stage: &Arc<Stage>, pixels: &Pixels) -> Result<Vec<String>> {
        let (mut lines, inputs) = (Vec::new(), self.inputs());
        for &(protocol, address) in &inputs {
            let span = self.span(protocol, pixels);
            let (first, last, size) = (usize::from(span.first), span.last(), span.size);
            let extent = match universes_of(protocol) {
                None => format!("{} channels", span.channels),
                Some(legal) if legal.contains(&first) && legal.contains(&last) => {
                    format!("universes {first} to {last}, {size} channels each")
                }
                Some(legal) => bail!(Usage(format!(
                    "the display would take universes {first} to {last}, and {protocol} has {} to {}; give another --universe, or use DDP",
                    legal.start(),
                    legal.end()
                ))),
            };
            let multicast =
                self.multicast
                    .filter(|_| protocol == Protocol::Sacn)
                    .map(|interface| Multicast {
                        interface: interface.unwrap_or(Ipv4Addr::UNSPECIFIED),
                        universes: span.universes().collect(),
                    });
            ensure!(
                multicast.is_none() || address.ip() == Ipv4Addr::UNSPECIFIED,
                Usage("multicast does not reach a socket that is bound to one address; write --sacn 0.0.0.0, and choose the interface with --multicast=ADDRESS".into())
            );
            let bound = serve::listen(stage, protocol, address, multicast)
                .map_err(|cause| cannot_listen(protocol, address, cause))?;
            lines.push(format!("{protocol} on {bound} ({extent})"));
        }
        let exposed = inputs
            .iter()
            .any(|(_, address)| !address.ip().is_loopback());
        if exposed && self.allow.is_empty() {
            lines.push("These protocols have no authentication, so anyone on the network can light the display. --allow limits the senders.".into());
        }
        let page = self
            .http
            .map(|given| given.unwrap_or_default().or_port(HTTP_PORT));
        if let Some(address) = page {
            lines.push(self.open_page(stage, address)?);
        }
        if !exposed && page.is_none_or(|address| address.ip().is_loopback()) {
            lines.push("Only this computer can connect. To open an input to the network, give it an address, such as --ddp 0.0.0.0.".into());
        }
        Ok(lines)
    }

    fn open_page(&self, stage: &Arc<Stage>, address: SocketAddr) -> Result<String> {
        let given =
            env::var_os("CHAINLIGHT_TOKEN").map(|token| token.to_string_lossy().into_owned());
        let is_fit = |token: &String| {
            token.len() >= SHORTEST_TOKEN
                && token
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        ensure!(
            given.as_ref().is_none_or(is_fit),
            Usage(format!(
                "CHAINLIGHT_TOKEN is not fit to be a token; give it {SHORTEST_TOKEN} or more letters, digits, - or _"
            ))
        );
        // A token that the user has set stays out of the log.
        let (token, printed) = match given {
            Some(token) => (Some(token), "#token=$CHAINLIGHT_TOKEN".into()),
            None if address.ip().is_loopback() => (None, String::new()),
            None => {
                serve::new_token().map(|token| (Some(token.clone()), format!("#token={token}")))?
            }
        };
        let door = Door {
            token,
            names: self.http_host.clone(),
        };
        let bound = door
            .open(stage, address)
            .map_err(|cause| cannot_listen("the page", address, cause))?;
        let hint = if bound.ip().is_unspecified() {
            " (put this computer's address in it)"
        } else {
            ""
        };
        Ok(format!("Page on http://{bound}/{printed}{hint}"))
    }
}
