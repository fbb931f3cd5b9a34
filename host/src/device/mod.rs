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
mod startup;

pub use encoder::Encoder;
#[cfg(feature = "gateware")]
pub use encoder::{Picture, Staged};
pub use frames::SETTLE_TIME;
pub use limiter::STEP_TIME;
pub use recovery::Recovery;

use crate::{
    frame::{Frame, Screen},
    link::{Channel, ColumnFormat, LinkError, LinkOptions, Wire},
};
pub use batch::Batch;
use chainlight_spec::{
    display::Display,
    plan::Plan,
    protocol::{Command, Features, Identity, Show},
};
pub use columns::{Allowance, Columns};
use startup::StartupRound;
use std::{sync::Arc, time::Duration};

pub struct Device {
    pub channel: Channel,
    /// What showing frames does about an outage. By default it fails.
    pub recovery: Recovery,
    /// The most that a code may be off in a frame that would otherwise miss its deadline.
    pub tolerance: u8,
    max_baud: u32,
    encoder: Encoder,
    startup: Option<StartupRound>,
    /// The frame on display.
    last: Option<Arc<Frame>>,
    /// While the frame on display is not exact: when it will be sent exactly, unless another comes.
    settles_at: Option<Duration>,
    /// Whether the board has any plan.
    configured: bool,
    /// Whether the board has this plan.
    loaded: bool,
    /// The swap that a preloaded frame waits for, and the most clock cycles that it takes.
    preloaded: Option<(Show, u64)>,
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
            encoder: Encoder::new(display, plan, Features::default()),
            startup: None,
            last: None,
            settles_at: None,
            configured: false,
            loaded: false,
            preloaded: None,
            frame_ends: [0; 2],
        }
    }

    fn open_link(&mut self) -> Result<(), LinkError> {
        let board = &self.encoder.display.board;
        let identity = Identity::new(board.layout.id, board.core_hz);
        self.configured = self.channel.connect(identity, self.max_baud)?.configured;
        self.encoder.features = self.channel.features()?;
        self.check_features()
    }

    /// Refuses a bitstream that is too old for the display.
    fn check_features(&self) -> Result<(), LinkError> {
        self.channel
            .expect_features(self.encoder.features, &self.encoder.display)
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
        let mut bodies = batch.bodies.iter();
        bodies.try_for_each(|body| {
            self.channel
                .send(&body.bytes, self.duration(body.ticks), label)
        })
    }

    /// Stops the board and gives it the plan, unless it has it.
    pub fn load(&mut self) -> Result<(), LinkError> {
        if self.loaded {
            return Ok(());
        }
        self.check_features()?;
        self.channel.stop()?;
        let mut batch = Batch::new(self.channel.is_noisy());
        self.encoder.configure(self.channel.now(), &mut batch);
        self.send(batch, "the loading of the configuration")?;
        let scripts = self.encoder.chip_scripts(!self.configured);
        self.run(&scripts, "the initialisation of the drivers")?;
        self.send_startup()?;
        self.channel.drain()?;
        self.configured = true;
        self.loaded = true;
        Ok(())
    }

    /// Takes new settings for the same board and canvas, from the next frame or idle time on.
    /// Colour, brightness, refresh and the current limit change without blanking the display.
    pub fn retune(&mut self, display: Display, plan: Plan) {
        self.loaded &= plan.settings(&display) == self.encoder.plan.settings(&self.encoder.display)
            && display.gains == self.encoder.display.gains
            && self.has_startup_of(&display, &plan);
        self.channel.columns = column_format(&display, &plan);
        self.encoder.retune(display, plan);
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
        let (mut batch, (show, ticks)) = self.stage(frame, deadline)?;
        batch.push(Command::Show(show), ticks);
        self.send(batch, "the sending of a frame")?;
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

    /// Shows the last frame again, if the settings have changed, or it may now be exact or brighter.
    fn refresh(&mut self) -> Result<(), LinkError> {
        let now = self.channel.now();
        let due = self.encoder.is_outdated()
            || match self.settles_at {
                Some(at) => now >= at,
                None => self.encoder.would_brighten(now),
            };
        if due {
            self.show_again()?;
        }
        self.keep_alive()
    }
}

impl Screen for Device {
    fn now(&self) -> Duration {
        self.channel.now()
    }

    fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        Device::show(self, frame)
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
                device.refresh()?;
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
