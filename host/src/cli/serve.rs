//! `serve`.

use super::{
    Usage,
    args::{Common, Serve},
    live::Changes,
    report::note,
    target::Target,
};
use crate::{
    device::Recovery,
    frame::Frame,
    interrupt,
    media::{self, Fit},
    network::{Pixels, Protocol, Receiver, Span},
    serve::{self, Door, Multicast, Reel, Show, Stage},
    wall::{Part, Session, Wall},
};
use anyhow::{Result, anyhow, bail, ensure};
use std::{
    env, io,
    net::{Ipv4Addr, SocketAddr},
    ops::RangeInclusive,
    sync::Arc,
    time::Duration,
};

const HTTP_PORT: u16 = 8080;
const SHORTEST_TOKEN: usize = 16;

pub fn run(common: &Common, options: &Serve) -> Result<()> {
    let display = common.display()?;
    let pixels = Pixels {
        width: display.map.width,
        height: display.map.height,
        order: options.pixel_order,
        corner: options.corner,
        colors: options.color_order,
    };
    let [sacn, artnet] =
        [Protocol::Sacn, Protocol::Artnet].map(|protocol| options.span(protocol, &pixels));
    let mut receiver = Receiver::new(pixels, sacn, artnet);
    receiver.limit = options.frames.unwrap_or(u64::MAX);
    let canvas = Frame::black(pixels.width, pixels.height);
    let idle = options.idle_reel(&canvas)?;
    let stage = Stage::new(receiver, canvas, options.allow.clone(), note);
    let parts = Part::all(&display)?;
    let lines = options.listen(&stage, &pixels)?;

    let (target, wires) = Target::open_all(
        common,
        common.sim.is_some(),
        &options.board,
        &display,
        &parts,
    )?;
    interrupt::catch();
    let wall = Wall::connect(wires, parts, common.baud, recovery(common, &stage))?;
    let changes = Changes::watch(&display, common);
    let mut show = Show::new(stage.clone(), Session { wall, display }, idle);
    lines.into_iter().for_each(note);
    note("Ready. Ctrl-C ends it.");
    while !interrupt::asked() && show.step()? {
        changes.apply(&mut show.session);
    }
    let finished = show.end().wall.finish();
    target.finish(Duration::ZERO)?;
    finished?;

    let status = stage.lock().status.clone();
    let reasons = status.ignored.iter().filter(|(_, count)| **count > 0);
    let reasons = String::from_iter(
        reasons
            .map(|(reason, count)| format!("\nIgnored as {}: {count}", reason.replace('_', " "))),
    );
    common.print(
        &status,
        format_args!(
            "Frames: {}, of which {} dropped\nPackets: {}{reasons}",
            status.frames, status.dropped, status.packets
        ),
    )
}

/// As for any verb, and it keeps the page's list of absent boards.
fn recovery(common: &Common, stage: &Arc<Stage>) -> Recovery {
    let (mut usual, stage) = (common.recovery(), stage.clone());
    Recovery {
        notify: Box::new(move |port, cause| {
            (usual.notify)(port, cause);
            let absent = &mut stage.lock().status.absent;
            // A board may come back under another name.
            let back = absent.iter().position(|name| name == port).unwrap_or(0);
            match cause {
                Some(_) => absent.push(port.into()),
                None if back < absent.len() => drop(absent.remove(back)),
                None => {}
            }
        }),
        ..usual
    }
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
    fn span(&self, protocol: Protocol, pixels: &Pixels) -> Span {
        Span {
            first: self
                .universe
                .unwrap_or(u16::from(protocol == Protocol::Sacn)),
            size: self.universe_size,
            channels: pixels.channels(),
        }
    }

    fn idle_reel(&self, canvas: &Frame) -> Result<Option<Reel>> {
        let reel = match self.idle.to_str() {
            Some("hold") => return Ok(None),
            Some("-") => bail!(Usage(
                "stdin cannot be the idle picture; give --idle a file".into()
            )),
            Some("black") => {
                let black = canvas.clone();
                Reel::new(move || Ok(media::still(black.clone())))
            }
            _ => {
                let settings = media::Options {
                    width: canvas.width,
                    height: canvas.height,
                    fit: Fit::Contain,
                }
                .into();
                let list = media::List::of(std::slice::from_ref(&self.idle))?;
                Reel::new(move || list.open(&settings, None))
            }
        };
        Ok(Some(reel?))
    }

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
    fn listen(&self, stage: &Arc<Stage>, pixels: &Pixels) -> Result<Vec<String>> {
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
