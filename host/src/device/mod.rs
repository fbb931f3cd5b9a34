//! One board with its display: loads the plan, and shows frames.

mod batch;
mod chips;
mod columns;

use crate::{
    frame::Frame,
    link::{Channel, LinkError, Wire},
    player::Screen,
};
use batch::Batch;
use chainlight_spec::{
    display::Display,
    plan::{Block, Plan},
    protocol::{Command, Identity, Register, Show},
};
use columns::Columns;
use std::time::Duration;

pub struct Device {
    pub channel: Channel,
    display: Display,
    plan: Plan,
    columns: Columns,
    swap_ticks: u64,
    /// Whether the board has any plan.
    configured: bool,
    /// Whether the board has this plan.
    loaded: bool,
    /// The codes in the front and the back buffer, where they are known.
    buffers: [Option<Vec<u8>>; 2],
}

impl Device {
    /// Connects, and checks the bitstream. What the board shows stays until the first frame.
    pub fn connect(
        wire: Box<dyn Wire>,
        display: Display,
        plan: Plan,
        max_baud: u32,
    ) -> Result<Self, LinkError> {
        let mut channel = Channel::new(wire);
        let identity = Identity::new(display.board.layout.id, display.board.core_hz);
        let status = channel.connect(identity, max_baud)?;
        Ok(Self {
            channel,
            columns: Columns::new(&display.map, &plan),
            swap_ticks: plan.schedule.timeline(&plan.clocking).longest_swap(),
            display,
            plan,
            configured: status.configured,
            loaded: false,
            buffers: [None, None],
        })
    }

    pub fn display(&self) -> &Display {
        &self.display
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    fn duration(&self, ticks: u64) -> Duration {
        Duration::from_secs(ticks) / self.display.board.core_hz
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
        self.channel.stop()?;
        let mut batch = Batch::default();
        let tables = self
            .plan
            .slot_tables(false)
            .into_iter()
            .chain([self.plan.color_tables()]);
        let done = Block::register(Register::Configured, 1);
        self.plan
            .settings(&self.display)
            .into_iter()
            .chain(tables)
            .chain([done])
            .for_each(|block| batch.write(&block));
        self.buffers = [None, None];
        self.send(batch, "the loading of the configuration")?;
        self.start_chips(!self.configured)?;
        self.channel.drain()?;
        (self.configured, self.loaded) = (true, true);
        Ok(())
    }

    /// Sends what changed and asks for the swap. It waits only for room on the link.
    pub fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        self.load()?;
        let codes = self.columns.codes(frame);
        let mut batch = Batch::default();
        let [front, back] = &mut self.buffers;
        let flip = front.as_ref() != Some(&codes);
        // A stopped board runs a dark scan before the first lit one.
        let wait = self.swap_ticks * if front.is_none() { 2 } else { 1 };
        if flip {
            self.columns.encode(&codes, back.as_deref(), &mut batch);
            *back = front.replace(codes);
        }
        batch.push(
            Command::Show(Show {
                flip,
                ..Show::default()
            }),
            wait,
        );
        self.send(batch, "the sending of a frame")
    }
}

impl Screen for Device {
    fn now(&self) -> Duration {
        self.channel.now()
    }

    fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        Device::show(self, frame)
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        self.channel.idle(until)
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.channel.drain()
    }

    fn bytes(&self) -> u64 {
        self.channel.traffic().bytes
    }
}
