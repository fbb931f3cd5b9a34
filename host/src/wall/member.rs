//! The thread of one board of a wall.
//!
//! A member is *in step*, and answers each order, or *away*. It goes away when it fails or is late.
//! Then nobody waits for it: it reconnects and shows the newest frame by itself, until that takes
//! no longer than it should.

use super::{Part, alarm::Alarm};
use crate::{
    device::Device,
    frame::Frame,
    link::{LinkError, Wire},
    player::Screen,
};
use std::{
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        mpsc::{Receiver, Sender, TryRecvError},
    },
    thread,
    time::Duration,
};

/// How long an away member whose clock is ahead of the wall's sleeps.
const NAP: Duration = Duration::from_millis(2);

/// Far above any test of a display.
const LONGEST_VISIT: Duration = Duration::from_secs(60);

/// What the wall should be showing.
#[derive(Default)]
pub struct Notices {
    pub frame: Option<Arc<Frame>>,
    /// The dimming that all boards share; see [`Device::dim_at_least`].
    pub dimming: u32,
    pub now: Duration,
    /// For each board, settings that it has yet to take.
    pub parts: Vec<Option<Part>>,
}

#[derive(Clone, Default)]
pub struct NoticeBoard(Arc<Mutex<Notices>>);

impl NoticeBoard {
    pub fn read(&self) -> MutexGuard<'_, Notices> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Clone)]
pub enum Order {
    /// Say how much the current limit would dim this frame.
    Weigh(Arc<Frame>),
    /// Put the newest frame in the back buffer.
    Load,
    Swap,
    Idle(Duration),
    Flush,
    /// Work that may take long. It gets the board's number.
    Visit(Visitor),
}

pub type Visitor = Arc<dyn Fn(usize, &mut Device) + Send + Sync>;

#[derive(Clone, Copy, Default)]
pub struct Done {
    pub now: Duration,
    pub bytes: u64,
    pub dimming: u32,
}

pub enum Answer {
    Done(Done),
    /// `None` if it is only late.
    Away(Option<LinkError>),
    Back(Done),
}

pub struct Member {
    index: usize,
    device: Device,
    alarm: Alarm,
    notices: NoticeBoard,
    orders: Receiver<Order>,
    answers: Sender<Answer>,
    connected: bool,
}

impl Member {
    pub fn new(
        index: usize,
        (wire, part): (Box<dyn Wire>, Part),
        max_baud: u32,
        notices: NoticeBoard,
        (orders, answers): (Receiver<Order>, Sender<Answer>),
    ) -> Self {
        let (alarm, bell) = (Alarm::default(), answers.clone());
        let wire = alarm.watch(wire, move || drop(bell.send(Answer::Away(None))));
        Self {
            index,
            device: Device::new(wire, part.display, part.plan, max_baud),
            alarm,
            notices,
            orders,
            answers,
            connected: false,
        }
    }

    /// Works until the orders end. It fails if the board then lacks the newest frame.
    pub fn run(mut self) -> Result<(), LinkError> {
        let first = self.catch_up();
        let mut in_step = first.is_ok();
        self.answer(first.map(|_| 0), Answer::Back);
        while in_step || self.come_back() {
            let Ok(order) = self.orders.recv() else {
                break;
            };
            in_step = self.obey(order);
        }
        self.catch_up().map(drop)
    }

    fn answer(&self, outcome: Result<u32, LinkError>, kind: fn(Done) -> Answer) {
        let answer = match outcome {
            Err(cause) => Answer::Away(Some(cause)),
            Ok(dimming) => kind(Done {
                now: self.device.now(),
                bytes: self.device.bytes(),
                dimming,
            }),
        };
        // A wall that has gone is noticed at the next order.
        let _ = self.answers.send(answer);
    }

    /// Says whether the member is still in step.
    fn obey(&mut self, order: Order) -> bool {
        // Virtual boards have a clock each, and this keeps them together.
        let start = self.notices.read().now.max(self.device.now());
        let end = match order {
            Order::Idle(until) => until.max(start),
            Order::Visit(_) => start + LONGEST_VISIT,
            _ => start,
        };
        self.alarm.set(end + self.device.frame_allowance());
        let outcome = (self.device.channel.idle(start)).and_then(|()| self.work(order));
        self.connected = outcome.is_ok();
        let punctual = self.alarm.cancel();
        if punctual {
            self.answer(outcome, Answer::Done);
        }
        punctual && self.connected
    }

    fn work(&mut self, order: Order) -> Result<u32, LinkError> {
        let newest = self.follow();
        match order {
            Order::Weigh(frame) => return Ok(self.device.dimming_for(&frame)),
            Order::Load => newest.map_or(Ok(()), |frame| self.device.preload(frame)),
            Order::Swap => self.device.swap(),
            Order::Idle(until) => self.show(newest).and_then(|()| self.device.idle(until)),
            Order::Flush => self.show(newest).and_then(|()| self.device.flush()),
            Order::Visit(visitor) => {
                visitor(self.index, &mut self.device);
                Ok(())
            }
        }?;
        Ok(0)
    }

    /// Takes up new settings, and gives the newest frame if the board lacks it.
    fn follow(&mut self) -> Option<Arc<Frame>> {
        let mut notices = self.notices.read();
        let part = notices.parts.get_mut(self.index).and_then(Option::take);
        let (frame, dimming) = (notices.frame.clone(), notices.dimming);
        drop(notices);
        if let Some(Part { display, plan }) = part {
            self.device.retune(display, plan);
        }
        self.device.dim_at_least(dimming);
        frame.filter(|frame| !self.device.has(frame))
    }

    fn show(&mut self, frame: Option<Arc<Frame>>) -> Result<(), LinkError> {
        self.device.swap()?;
        frame.map_or(Ok(()), |frame| self.device.send_frame(frame))
    }

    /// Brings the board to the newest frame, and says whether that frame was on time.
    fn catch_up(&mut self) -> Result<bool, LinkError> {
        if !std::mem::take(&mut self.connected) {
            self.device.reopen()?;
        }
        self.device.load()?;
        let (newest, due) = (
            self.follow(),
            self.device.now() + self.device.frame_allowance(),
        );
        self.show(newest)?;
        self.device.flush()?;
        self.connected = true;
        Ok(self.device.now() <= due)
    }

    /// False if the orders end first.
    fn come_back(&mut self) -> bool {
        while !matches!(self.orders.try_recv(), Err(TryRecvError::Disconnected)) {
            if self.device.now() > self.notices.read().now {
                thread::sleep(NAP);
            } else if let Ok(true) = self.catch_up() {
                self.answer(Ok(0), Answer::Back);
                return true;
            }
        }
        false
    }
}
