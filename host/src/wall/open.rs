//! Opens the boards of a display, real or virtual. Every subcommand and the library come through here.

use super::Wall;
use crate::{
    config::Part,
    device::{Device, Recovery},
    link::{self, Channel, LinkError, LinkOptions, Wire},
    virtual_board::{Setup, VirtualDisplay},
};
use anyhow::Result;
use chainlight_spec::display::{Address, Display};
use std::{slice, thread, time::Duration};

/// The pause between attempts to open a board that is absent at the start.
const RETRY_INTERVAL: Duration = Duration::from_millis(250);

/// Where the boards are.
pub enum Target {
    /// An address for each board, or none for the only board on this machine.
    Ports(Vec<Address>),
    Virtual(Setup),
}

/// Opens boards as far as a job needs them: as channels, as a device, or as a wall.
///
/// Where a real board is at fault, the error is a [`LinkError`].
pub struct Opener {
    pub target: Target,
    pub link: LinkOptions,
}

/// The virtual boards that were opened, if they are virtual. Their files are written only by
/// [`Simulation::finish`].
pub struct Simulation(pub Option<VirtualDisplay>);

impl Simulation {
    /// As [`VirtualDisplay::stop_drawing`].
    pub fn stop_drawing(&self) {
        self.0.iter().for_each(VirtualDisplay::stop_drawing);
    }

    /// As [`VirtualDisplay::go_live`].
    pub fn go_live(&self) {
        self.0.iter().for_each(VirtualDisplay::go_live);
    }

    /// As [`VirtualDisplay::finish`].
    pub fn finish(self, end: Duration) -> Result<()> {
        self.0.map_or(Ok(()), |display| display.finish(end))
    }
}

impl Opener {
    /// A wire for each of `boards`. Only virtual boards need their `parts`.
    fn wires<P: AsRef<[Part]>>(
        &self,
        boards: usize,
        parts: impl FnOnce() -> P,
    ) -> Result<(Vec<Box<dyn Wire>>, Simulation)> {
        match &self.target {
            Target::Ports(addresses) => Ok((link::wires(addresses, boards)?, Simulation(None))),
            Target::Virtual(setup) => {
                let display = VirtualDisplay::start(setup, parts().as_ref(), self.link.cancelled)?;
                Ok((display.wires(), Simulation(Some(display))))
            }
        }
    }

    /// A channel to each board in turn, on which nothing has been sent, for work that shows no picture.
    /// One board of a wall that cannot be opened does not hide the others.
    pub fn channels(
        &self,
        display: &Display,
    ) -> Result<(
        impl Iterator<Item = Result<Channel, LinkError>> + use<>,
        Simulation,
    )> {
        let (wires, simulation) = self.wires(display.maps().count(), || Part::plain(display))?;
        let still_closed = wires.len() > 1;
        let cancelled = self.link.cancelled;
        let open = move |wire| {
            let mut channel = Channel::new(wire, cancelled);
            if still_closed {
                channel.reopen()?;
            }
            Ok(channel)
        };
        Ok((wires.into_iter().map(open), simulation))
    }

    /// A channel to the real board at `address`, or else to the only one on this machine.
    #[cfg(feature = "gateware")]
    pub fn real_board(address: Option<Address>, link: LinkOptions) -> Result<Channel> {
        let mut wires = link::wires(address.as_slice(), 1)?;
        Ok(Channel::new(wires.remove(0), link.cancelled))
    }

    /// The board of a display that has only one, connected. What it shows stays until the first frame.
    pub fn device(&self, part: Part) -> Result<(Device, Simulation)> {
        let (mut wires, simulation) = self.wires(1, || slice::from_ref(&part))?;
        let device = Device::connect(wires.remove(0), part.display, part.plan, self.link)?;
        Ok((device, simulation))
    }

    /// All the boards, connected and with their plans loaded.
    pub fn wall(&self, parts: &[Part], recovery: Recovery) -> Result<(Wall, Simulation)> {
        let (wires, simulation) = self.wires(parts.len(), || parts)?;
        let wall = Wall::connect(wires, parts.into(), self.link, recovery)?;
        Ok((wall, simulation))
    }

    /// As [`Opener::wall`]. With endless patience it also waits for a real board that is absent at the
    /// start, and tells `on_wait` of each new cause.
    pub fn wait_for_wall(
        &self,
        parts: &[Part],
        recovery: impl Fn() -> Recovery,
        mut on_wait: impl FnMut(&str),
    ) -> Result<(Wall, Simulation)> {
        let waits = recovery().patience == Duration::MAX && matches!(self.target, Target::Ports(_));
        let may_pass =
            |error: &anyhow::Error| error.downcast_ref().is_some_and(LinkError::may_pass);
        let mut last_cause = String::new();
        loop {
            let cause = match self.wall(parts, recovery()) {
                Err(error) if waits && may_pass(&error) && !self.link.cancelled.now() => {
                    error.to_string()
                }
                outcome => return outcome,
            };
            if cause != last_cause {
                on_wait(&cause);
                last_cause = cause;
            }
            thread::sleep(RETRY_INTERVAL);
        }
    }
}
