//! What each protocol's packets do to the channels, and which of them end a frame.

use super::{
    super::{
        Ignored, artnet, ddp, opc, sacn,
        universes::{self, Assembly, DmxData, Step},
    },
    Pushing, Ready, Receiver, Response, Sender,
};
use std::{
    net::{IpAddr, SocketAddr},
    time::Duration,
};

/// sACN's default, which the other protocols are given.
const DEFAULT_PRIORITY: u8 = 100;

/// A poll is a few bytes and its answer many, so polls are answered no more often than this.
const POLL_TIME: Duration = Duration::from_millis(100);

impl Receiver {
    pub(super) fn ddp(&mut self, from: IpAddr, bytes: &[u8]) -> Result<Response, Ignored> {
        let sender = Sender::Ddp(from);
        let (size, now) = (self.channels.len(), self.now);
        let (offset, data, push) = match ddp::parse(bytes)? {
            ddp::Packet::Query { sequence, id } => {
                return Ok(Response::Reply(ddp::reply(sequence, id, size / 3)));
            }
            ddp::Packet::Pixels { offset, data, push } => (offset, data, push),
        };
        let fitting = &data[..data.len().min(size.saturating_sub(offset))];
        // Data wholly beyond the canvas cannot claim the display, but a push in it counts if its sender is
        // the owner.
        if fitting.is_empty() && !data.is_empty() {
            self.owned_by(sender).map_err(|_| Ignored::OutOfRange)?;
        }
        let owner = self.claim(sender, DEFAULT_PRIORITY, || format!("DDP from {from}"))?;
        let wrapped = !data.is_empty() && offset <= std::mem::replace(&mut owner.offset, offset);
        if !data.is_empty() {
            owner.channels = owner.channels.max(offset.saturating_add(data.len()));
            let again = |(first, has_wrapped)| (first, has_wrapped || wrapped);
            owner.unpushed = Some(owner.unpushed.map_or((now, false), again));
        }
        if push {
            (owner.pushing, owner.unpushed) = (Pushing::Yes, None);
        }
        let pushing = owner.pushing;
        let was_taken = self.ready.is_none();
        if pushing != Pushing::Yes && wrapped && self.loose {
            self.end_frame();
        }
        if !fitting.is_empty() {
            self.write(offset, fitting);
            self.loose = pushing != Pushing::Yes;
            if pushing == Pushing::Never && self.frames < self.limit {
                // The frame that this packet has ended was on display already, if it was taken.
                let is_whole = matches!(self.ready.replace(Ready::Live), Some(Ready::Whole(_)));
                self.dropped += u64::from(is_whole && !was_taken);
            }
        }
        let is_last = !fitting.is_empty() && offset + fitting.len() == size;
        if push || (pushing == Pushing::Stopped && is_last) {
            self.end_frame();
        }
        Ok(Response::Nothing)
    }

    pub(super) fn sacn(&mut self, from: IpAddr, bytes: &[u8]) -> Result<Response, Ignored> {
        let (id, packet) = sacn::parse(bytes)?;
        let sender = Sender::Sacn(id);
        match packet {
            sacn::Packet::Data {
                levels,
                priority,
                name,
            } => {
                let name = || {
                    let name = String::from_utf8_lossy(name).replace(char::is_control, " ");
                    format!("sACN from {from} ({name})")
                };
                self.levels(sender, priority, name, &levels)?;
                return Ok(levels.sync.map_or(Response::Nothing, Response::Follow));
            }
            sacn::Packet::Sync { address, sequence } => {
                self.sync(sender, address, Some(sequence))?
            }
            // Each is sent three times, and only the first finds an owner.
            sacn::Packet::Terminated { universe } => {
                if let Ok(owner) = self.owned_by(sender)
                    && let Some(assembly) = &mut owner.assembly
                {
                    owner.gone = assembly.terminate(universe);
                }
            }
            sacn::Packet::Discovery => {}
        }
        Ok(Response::Nothing)
    }

    pub(super) fn artnet(&mut self, from: IpAddr, bytes: &[u8]) -> Result<Response, Ignored> {
        let sender = Sender::Artnet(from);
        match artnet::parse(bytes)? {
            artnet::Packet::Dmx(levels) => {
                let name = || format!("Art-Net from {from}");
                self.levels(sender, DEFAULT_PRIORITY, name, &levels)?
            }
            artnet::Packet::Sync => self.sync(sender, artnet::SYNC_ADDRESS, None)?,
            artnet::Packet::Poll if self.polled.is_none_or(|then| self.now >= then + POLL_TIME) => {
                self.polled = Some(self.now);
                return Ok(Response::Announce);
            }
            artnet::Packet::Poll | artnet::Packet::PollReply => {}
        }
        Ok(Response::Nothing)
    }

    pub(super) fn opc(&mut self, from: SocketAddr, bytes: &[u8]) -> Result<Response, Ignored> {
        let data = opc::parse(bytes)?;
        let name = || match from.port() {
            0 => format!("OPC from {}", from.ip()),
            _ => format!("OPC from {from}"),
        };
        self.claim(Sender::Opc(from), DEFAULT_PRIORITY, name)?
            .channels = data.len();
        self.write(0, &data[..data.len().min(self.channels.len())]);
        self.end_frame();
        Ok(Response::Nothing)
    }

    fn levels(
        &mut self,
        sender: Sender,
        priority: u8,
        name: impl Fn() -> String,
        levels: &DmxData,
    ) -> Result<(), Ignored> {
        let (rules, span) = match sender {
            Sender::Sacn(_) => (universes::SACN, self.sacn),
            _ => (universes::ARTNET, self.artnet),
        };
        let channels = span.channels_of(levels.universe).inspect_err(|_| {
            if let Ok(assembly) = self.assembly_of(sender) {
                assembly.continues_count(levels);
            }
        })?;
        let now = self.now;
        let assembly = &mut self.claim(sender, priority, name)?.assembly;
        let step = assembly
            .get_or_insert_with(|| Assembly::new(rules, span))
            .take(levels, now)?;
        if step == Step::Next {
            self.end_frame();
        }
        self.write(
            channels.start,
            &levels.data[..levels.data.len().min(channels.len())],
        );
        self.loose = step != Step::Held;
        if step == Step::Last {
            self.end_frame();
        }
        Ok(())
    }

    fn sync(&mut self, sender: Sender, address: u16, sequence: Option<u8>) -> Result<(), Ignored> {
        let now = self.now;
        self.assembly_of(sender)?.sync(address, sequence, now)?;
        if self.changed {
            self.end_frame();
        }
        Ok(())
    }
}
