//! Step 4 of the frame pipeline: one board with its display. It loads the plan, and turns frames into commands.

mod batch;
mod chips;
mod columns;
mod correct;
mod encoder;
mod frames;
mod limiter;
mod lockstep;
mod recovery;
mod screen;

#[cfg(feature = "gateware")]
pub use encoder::Snapshot;
pub use encoder::{Encoder, Staged};
pub use frames::SETTLE_TIME;
pub use limiter::STEP_TIME;
pub use recovery::Recovery;

use crate::{
    frame::Frame,
    link::{Channel, ColumnFormat, LinkError, LinkOptions, Wire},
};
pub use batch::Batch;
use chainlight_spec::{display::Display, plan::Plan};
pub use columns::{Allowance, Columns};
pub use screen::Screen;
use std::{sync::Arc, time::Duration};

/// The longest that a packet can wait for the current slot to end, whatever plan the board is running.
const SLOT_TIME: Duration = Duration::from_millis(45);

pub struct Device {
    pub channel: Channel,
    /// What showing frames does about an outage. By default it fails.
    pub recovery: Recovery,
    /// The most that a code may be off in a frame that would otherwise miss its deadline.
    pub tolerance: u8,
    max_baud: u32,
    encoder: Encoder,
    /// The frame on display.
    last: Option<Arc<Frame>>,
    /// While the frame on display is not exact: when it will be sent exactly, unless another comes.
    settles_at: Option<Duration>,
    /// Whether the board has any plan.
    configured: bool,
    /// Whether the board has this plan.
    loaded: bool,
    /// A frame whose commands have been sent, and which waits for its swap.
    preloaded: Option<Staged>,
    /// The count of packets up to the end of the frame before last, and of the last.
    frame_ends: [u64; 2],
}

fn column_format(display: &Display, plan: &Plan) -> ColumnFormat {
    ColumnFormat {
        lanes: display.pins_and_columns().0,
        selects: plan.selects.phases.clone(),
    }
}

impl Device {
    /// Connects, and checks the bitstream. What the board shows stays until the first frame.
    pub fn connect(
        wire: Box<dyn Wire>,
        display: Display,
        plan: Plan,
        link: LinkOptions,
    ) -> Result<Self, LinkError> {
        let mut device = Self::new(wire, display, plan, link);
        device.open_link()?;
        Ok(device)
    }

    /// A device that has sent nothing. [`Device::reopen`] comes next.
    pub fn new(wire: Box<dyn Wire>, display: Display, plan: Plan, link: LinkOptions) -> Self {
        let mut channel = Channel::new(wire, link.cancelled);
        channel.columns = column_format(&display, &plan);
        Self {
            channel,
            recovery: Recovery::default(),
            tolerance: 0,
            max_baud: link.max_baud,
            encoder: Encoder::new(display, plan),
            last: None,
            settles_at: None,
            configured: false,
            loaded: false,
            preloaded: None,
            frame_ends: [0; 2],
        }
    }

    fn open_link(&mut self) -> Result<(), LinkError> {
        let identity = self.encoder.display.board.identity();
        self.configured = self.channel.connect(identity, self.max_baud)?.configured;
        Ok(())
    }

    /// Opens the port and the link afresh, and forgets all that the board was given.
    pub fn reopen(&mut self) -> Result<(), LinkError> {
        self.loaded = false;
        self.last = None;
        self.settles_at = None;
        self.preloaded = None;
        self.channel.reopen()?;
        self.open_link()
    }

    pub fn display(&self) -> &Display {
        &self.encoder.display
    }

    pub fn plan(&self) -> &Plan {
        &self.encoder.plan
    }

    fn duration(&self, ticks: u64) -> Duration {
        Duration::from_secs(ticks) / self.encoder.display.board.core_hz
    }

    fn send(&mut self, batch: Batch, label: &'static str) -> Result<(), LinkError> {
        for body in batch.bodies {
            let work = self.duration(body.ticks) + SLOT_TIME * u32::from(body.pauses);
            self.channel.send(&body.bytes, work, label)?;
        }
        Ok(())
    }

    /// Stops the board and gives it the plan, unless it has it.
    pub fn load(&mut self) -> Result<(), LinkError> {
        if self.loaded {
            return Ok(());
        }
        let (now, noisy) = (self.channel.now(), self.channel.is_noisy());
        let batch = self.encoder.bring_up(now, !self.configured, noisy);
        self.send(batch, "the loading of the configuration")?;
        self.channel.drain()?;
        self.configured = true;
        self.loaded = true;
        Ok(())
    }

    /// Takes new settings for the same board and canvas, from the next frame or idle time on.
    /// Colour, brightness, refresh and the current limit change without blanking the display.
    pub fn retune(&mut self, display: Display, plan: Plan) {
        self.channel.columns = column_format(&display, &plan);
        self.loaded &= !self.encoder.retune(display, plan);
    }

    /// Sends what changed, exactly, and asks for the buffer swap. It waits only for room on the link.
    pub fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        self.show_by(frame, None)
    }

    /// As [`Screen::show_by`], with no recovery.
    pub fn send_frame(
        &mut self,
        frame: Arc<Frame>,
        deadline: Option<Duration>,
    ) -> Result<(), LinkError> {
        let staged = self.stage(frame, deadline)?;
        self.send(staged.with_swap(), "the sending of a frame")?;
        self.frame_ends = [self.frame_ends[1], self.channel.queued()];
        Ok(())
    }

    /// Waits until no frame but the last is on its way.
    pub fn await_room(&mut self) -> Result<(), LinkError> {
        self.with_recovery("the sending of a frame", |device| {
            device.channel.wait_for(device.frame_ends[0])
        })
    }

    /// One period of the slot table, after which the waveforms on the pins repeat.
    pub fn period(&self) -> Duration {
        let plan = self.encoder.active();
        self.duration(plan.schedule.timeline(&plan.clocking).period)
    }

    /// The mean current of the LEDs with the last frame on display, by the datasheet.
    pub fn amps(&self) -> f64 {
        self.encoder.amps()
    }
}

impl Screen for Device {
    fn now(&self) -> Duration {
        self.channel.now()
    }

    fn show_by(&mut self, frame: &Frame, deadline: Option<Duration>) -> Result<(), LinkError> {
        let frame = Arc::new(frame.clone());
        self.with_recovery("the sending of a frame", |device| {
            device.send_frame(frame, deadline)
        })
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        loop {
            self.with_recovery("a keep-alive", |device| {
                if device
                    .encoder
                    .needs_refresh(device.now(), device.settles_at)
                {
                    device.show_again()?;
                }
                device.keep_alive()?;
                device.channel.idle(until.min(device.now() + STEP_TIME))
            })?;
            if self.now() >= until {
                return Ok(());
            }
        }
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.with_recovery("the sending of a frame", |device| {
            device.keep_alive()?;
            device.channel.drain()
        })
    }

    fn bytes(&self) -> u64 {
        self.channel.traffic().bytes
    }
}
