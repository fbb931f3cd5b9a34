//! Decides which sender owns the display, and keeps its newest whole frame.

mod protocols;

use super::{Ignored, Pixels, Protocol, Span, artnet, universes::Assembly};
use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    time::Duration,
};

/// How long a silent sender keeps the display. It is E1.31's timeout.
const SILENCE: Duration = Duration::from_millis(2500);

/// After this pause, channels that no push or sync packet has completed are shown as a frame anyway.
const QUIET: Duration = Duration::from_millis(200);

/// How long DDP data waits for a push, once its sender has paused or begun another frame. After that, the
/// sender is taken to have stopped pushing.
const PUSH_TIME: Duration = Duration::from_millis(1500);

/// What ends a frame of DDP.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pushing {
    /// The sender has never pushed, so its data is shown as it arrives.
    Never,
    Yes,
    /// Its frames are shown whole all the same, since it may push again.
    Stopped,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sender {
    Ddp(IpAddr),
    Sacn([u8; 16]),
    Artnet(IpAddr),
    Opc(SocketAddr),
}

struct Owner {
    sender: Sender,
    name: String,
    priority: u8,
    heard: Duration,
    /// It has hung up, terminated or timed out. Its channels stay until another sender comes.
    gone: bool,
    pushing: Pushing,
    /// When its first DDP data since the last push came, and whether another frame has begun since.
    unpushed: Option<(Duration, bool)>,
    /// How many channels it sends by DDP or OPC.
    channels: usize,
    /// Where its last DDP data began.
    offset: usize,
    assembly: Option<Assembly>,
}

/// A frame that has been received and not yet taken.
enum Ready {
    Whole(Vec<u8>),
    /// The channels as they stand.
    Live,
}

/// A sender that has more channels than the display. Those past the end are cut off.
#[derive(Debug, PartialEq, Eq)]
pub struct Surplus {
    pub sender: String,
    pub sent: usize,
    pub shown: usize,
}

/// What a listener should do about a packet.
#[derive(Debug, Default, PartialEq, Eq)]
pub enum Response {
    #[default]
    Nothing,
    Reply(Vec<u8>),
    /// Answer with [`Receiver::poll_replies`].
    Announce,
    /// The sender's sync packets go to this universe.
    Follow(u16),
}

#[derive(Default)]
pub struct Receiver {
    pixels: Pixels,
    sacn: Span,
    artnet: Span,
    channels: Vec<u8>,
    /// The time of the packet in hand.
    now: Duration,
    owner: Option<Owner>,
    /// The channels have changed since the last frame, and no sync packet or push is expected.
    loose: bool,
    /// They have changed, whatever is expected.
    changed: bool,
    ready: Option<Ready>,
    polled: Option<Duration>,
    /// Whole frames so far, and the most to take.
    pub frames: u64,
    pub limit: u64,
    /// Those that a newer one overtook.
    pub dropped: u64,
    /// When the last packet of the newest whole frame came.
    pub arrival: Duration,
    /// The live page controls the display, and overrides every sender.
    pub reserved: bool,
    /// Set at the end of a frame that was cut, when the sender's count is known.
    pub surplus: Option<Surplus>,
}

impl Receiver {
    pub fn new(pixels: Pixels, sacn: Span, artnet: Span) -> Self {
        Self {
            channels: vec![0; pixels.channels()],
            pixels,
            sacn,
            artnet,
            limit: u64::MAX,
            ..Self::default()
        }
    }

    /// Takes one datagram, or one message of OPC. An OPC sender with port 0 is any at its address.
    pub fn packet(
        &mut self,
        protocol: Protocol,
        from: SocketAddr,
        bytes: &[u8],
        now: Duration,
    ) -> Result<Response, Ignored> {
        self.tick(now);
        self.now = now;
        match protocol {
            Protocol::Ddp => self.ddp(from.ip(), bytes),
            Protocol::Sacn => self.sacn(from.ip(), bytes),
            Protocol::Artnet => self.artnet(from.ip(), bytes),
            Protocol::Opc => self.opc(from, bytes),
        }
    }

    /// Lets time pass.
    pub fn tick(&mut self, now: Duration) {
        let Some(owner) = &mut self.owner else { return };
        owner.gone |= now >= owner.heard + SILENCE;
        let waits_since = |(first, has_wrapped)| if has_wrapped { first } else { owner.heard };
        let since = owner.unpushed.map(waits_since);
        if owner.pushing == Pushing::Yes && since.is_some_and(|since| now >= since + PUSH_TIME) {
            owner.pushing = Pushing::Stopped;
            self.loose = self.changed;
        }
        if self.loose && (owner.gone || now >= owner.heard + QUIET) {
            owner.assembly.iter_mut().for_each(Assembly::give_up);
            self.end_frame();
        }
    }

    /// An OPC client has closed its connection.
    pub fn hang_up(&mut self, client: SocketAddr) {
        if let Ok(owner) = self.owned_by(Sender::Opc(client)) {
            owner.gone = true;
        }
    }

    /// The newest frame that has not been taken, as RGB from the top left.
    pub fn take(&mut self) -> Option<Vec<u8>> {
        Some(match self.ready.take()? {
            Ready::Whole(channels) => self.pixels.to_rgb(&channels),
            Ready::Live => self.pixels.to_rgb(&self.channels),
        })
    }

    pub fn is_ready(&self) -> bool {
        self.ready.is_some()
    }

    /// Who has the display, in words.
    pub fn owner(&self) -> Option<&str> {
        self.present_owner().map(|owner| &*owner.name)
    }

    fn present_owner(&self) -> Option<&Owner> {
        self.owner.as_ref().filter(|owner| !owner.gone)
    }

    pub fn poll_replies(&self, address: Ipv4Addr) -> Vec<Vec<u8>> {
        let owner = self.present_owner();
        let receiving = owner.is_some_and(|owner| matches!(owner.sender, Sender::Artnet(_)));
        artnet::poll_replies(self.artnet, address, receiving)
    }

    fn end_frame(&mut self) {
        self.loose = false;
        self.changed = false;
        let shown = self.channels.len();
        if let Some(owner) = self.owner.as_ref().filter(|owner| owner.channels > shown) {
            self.surplus.get_or_insert_with(|| Surplus {
                sender: owner.name.clone(),
                sent: owner.channels,
                shown,
            });
        }
        if self.frames < self.limit {
            self.frames += 1;
            if let Some(owner) = &self.owner {
                self.arrival = owner.heard;
            }
            let overtaken = self.ready.replace(Ready::Whole(self.channels.clone()));
            self.dropped += u64::from(matches!(overtaken, Some(Ready::Whole(_))));
        }
    }

    fn write(&mut self, start: usize, data: &[u8]) {
        self.channels[start..][..data.len()].copy_from_slice(data);
        self.changed = true;
    }

    fn owned_by(&mut self, sender: Sender) -> Result<&mut Owner, Ignored> {
        let reserved = self.reserved;
        self.owner
            .as_mut()
            .filter(|owner| owner.sender == sender && !owner.gone && !reserved)
            .ok_or(Ignored::Busy)
    }

    fn assembly_of(&mut self, sender: Sender) -> Result<&mut Assembly, Ignored> {
        let owner = self.owned_by(sender)?;
        owner.assembly.as_mut().ok_or(Ignored::Busy)
    }

    /// Makes `sender` the owner, if it may be.
    fn claim(
        &mut self,
        sender: Sender,
        priority: u8,
        name: impl Fn() -> String,
    ) -> Result<&mut Owner, Ignored> {
        let outranks = |owner: &Owner| owner.sender != sender && owner.priority >= priority;
        if self.reserved || self.present_owner().is_some_and(outranks) {
            return Err(Ignored::Busy);
        }
        if self.owner.take_if(|owner| owner.sender != sender).is_some() {
            self.channels.fill(0);
            self.loose = false;
            self.changed = false;
            self.ready.take_if(|ready| matches!(ready, Ready::Live));
        }
        let owner = self.owner.get_or_insert_with(|| Owner {
            sender,
            name: name(),
            priority,
            heard: self.now,
            gone: false,
            pushing: Pushing::Never,
            unpushed: None,
            channels: 0,
            offset: 0,
            assembly: None,
        });
        // A sender that comes back may have started its sequence again, or be another program. It may also
        // be one that pushes seldom.
        if std::mem::take(&mut owner.gone) {
            owner.assembly = None;
            owner.channels = 0;
        }
        owner.priority = priority;
        owner.heard = self.now;
        Ok(owner)
    }
}
