//! All the boards of one display, as one screen.

mod alarm;
mod crew;
mod member;
mod session;

pub use session::Session;

use crate::{
    device::{Device, Recovery},
    frame::Frame,
    link::{LinkError, Wire},
    player::Screen,
};
use chainlight_spec::{
    display::Display,
    map::Map,
    plan::{Plan, PlanError},
};
use crew::Crew;
use std::{convert::Infallible, time::Duration};

/// One board's share of a display.
#[derive(Clone)]
pub struct Part {
    pub display: Display,
    pub plan: Plan,
}

/// Whether one plan serves both maps.
fn wired_alike(a: &Map, b: &Map) -> bool {
    let shape = |map: &Map| (map.lanes, map.rows, map.positions);
    let mut leds = a.leds.iter().zip(&b.leds);
    shape(a) == shape(b) && leds.all(|(a, b)| a.map(|led| led.color) == b.map(|led| led.color))
}

impl Part {
    /// Plans each board of `display`.
    pub fn all(display: &Display) -> Result<Vec<Self>, PlanError> {
        Self::planned_by(display, Plan::new)
    }

    /// Each board with plain bit planes, which cannot fail, for work that shows no picture.
    pub fn plain(display: &Display) -> Vec<Self> {
        let Ok(parts) = Self::planned_by(display, |board| Ok::<_, Infallible>(Plan::plain(board)));
        parts
    }

    fn planned_by<E>(
        display: &Display,
        plan: impl Fn(&Display) -> Result<Plan, E>,
    ) -> Result<Vec<Self>, E> {
        let mut parts: Vec<Self> = Vec::new();
        for display in display.boards() {
            let twin = (parts.iter()).find(|part| wired_alike(&part.display.map, &display.map));
            let plan = twin.map_or_else(|| plan(&display), |part| Ok(part.plan.clone()))?;
            parts.push(Self { display, plan });
        }
        Ok(parts)
    }
}

pub enum Wall {
    /// It needs no thread, and sends the next frame without waiting for the last.
    One(Box<Device>),
    Many(Crew),
}

impl Wall {
    /// Connects a wire for each part, and loads the plans. It fails if no board is ready.
    pub fn connect(
        wires: Vec<Box<dyn Wire>>,
        parts: Vec<Part>,
        max_baud: u32,
        recovery: Recovery,
    ) -> Result<Self, LinkError> {
        match <[_; 1]>::try_from(Vec::from_iter(wires.into_iter().zip(parts))) {
            Ok([(wire, Part { display, plan })]) => {
                let mut device = Device::connect(wire, display, plan, max_baud)?;
                device.load()?;
                device.recovery = recovery;
                Ok(Self::One(Box::new(device)))
            }
            Err(boards) => Crew::start(boards, max_baud, recovery).map(Self::Many),
        }
    }

    /// As [`Device::retune`], with a part for each board.
    pub fn retune(&mut self, mut parts: Vec<Part>) {
        match self {
            Self::One(device) => {
                let Part { display, plan } = parts.swap_remove(0);
                device.retune(display, plan);
            }
            Self::Many(crew) => crew.retune(parts),
        }
    }

    /// Does `work` on each board, and gives the results in order. A board that is away has none.
    pub fn visit<T: Send + 'static>(
        &mut self,
        work: impl Fn(&mut Device) -> T + Send + Sync + 'static,
    ) -> Vec<Result<T, LinkError>> {
        match self {
            Self::One(device) => vec![Ok(work(device))],
            Self::Many(crew) => crew.visit(work),
        }
    }

    /// Waits until no frame but the last is on its way, which is always so with several boards.
    pub fn await_room(&mut self) -> Result<(), LinkError> {
        match self {
            Self::One(device) => device.await_room(),
            Self::Many(_) => Ok(()),
        }
    }

    /// Lets go of the boards. It fails if one of them lacks the last frame.
    pub fn finish(self) -> Result<(), LinkError> {
        match self {
            Self::One(mut device) => device.flush(),
            Self::Many(crew) => crew.finish(),
        }
    }

    fn screen(&self) -> &dyn Screen {
        match self {
            Self::One(device) => &**device,
            Self::Many(crew) => crew,
        }
    }

    fn screen_mut(&mut self) -> &mut dyn Screen {
        match self {
            Self::One(device) => &mut **device,
            Self::Many(crew) => crew,
        }
    }
}

impl Screen for Wall {
    fn now(&self) -> Duration {
        self.screen().now()
    }

    fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        self.screen_mut().show(frame)
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        self.screen_mut().idle(until)
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.screen_mut().flush()
    }

    fn bytes(&self) -> u64 {
        self.screen().bytes()
    }
}
