//! Keeps the boards of a wall in step: all load, and then all swap.

use super::{
    Part,
    member::{Answer, Done, Member, NoticeBoard, Order},
};
use crate::{
    device::{Device, Recovery},
    frame::Frame,
    link::{LinkError, Wire},
    player::Screen,
};
use std::{
    panic,
    sync::{
        Arc,
        mpsc::{Receiver, Sender, channel},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

/// How often a wall with no board looks for one.
const GLANCE: Duration = Duration::from_millis(5);

/// The longest single order to idle. Between two, members that have recovered are taken back.
const IDLE_TIME: Duration = Duration::from_millis(100);

struct Seat {
    name: String,
    orders: Sender<Order>,
    answers: Receiver<Answer>,
    thread: JoinHandle<Result<(), LinkError>>,
    /// Why the member is away, if it is.
    away: Option<LinkError>,
    last: Done,
}

impl Seat {
    fn take(&mut self, answer: Option<Answer>) {
        match answer {
            Some(Answer::Done(done) | Answer::Back(done)) => (self.last, self.away) = (done, None),
            Some(Answer::Away(Some(cause))) => self.away = Some(cause),
            Some(Answer::Away(None)) | None => self.away = Some(LinkError::Late(self.name.clone())),
        }
    }
}

pub struct Crew {
    seats: Vec<Seat>,
    notices: NoticeBoard,
    recovery: Recovery,
    /// Whether there is a current limit, which must dim all boards alike.
    limited: bool,
    now: Duration,
}

impl Crew {
    /// Starts a thread for each board, and waits until each is ready or has failed once.
    pub(super) fn start(
        boards: Vec<(Box<dyn Wire>, Part)>,
        max_baud: u32,
        recovery: Recovery,
    ) -> Result<Self, LinkError> {
        let notices = NoticeBoard::default();
        let limited = is_limited(boards.iter().map(|(_, part)| part));
        let seat = |(index, board): (usize, (Box<dyn Wire>, Part))| {
            let ((orders, inbox), (outbox, answers)) = (channel(), channel());
            let (name, notices) = (board.0.name().to_owned(), notices.clone());
            let run = move || Member::new(index, board, max_baud, notices, (inbox, outbox)).run();
            Seat {
                name,
                orders,
                answers,
                thread: thread::spawn(run),
                away: None,
                last: Done::default(),
            }
        };
        let mut seats = Vec::from_iter(boards.into_iter().enumerate().map(seat));
        for seat in &mut seats {
            seat.take(seat.answers.recv().ok());
        }
        let mut crew = Self {
            seats,
            notices,
            recovery,
            limited,
            now: Duration::ZERO,
        };
        crew.take_cause_if_deserted().map_or(Ok(()), Err)?;
        for seat in crew.seats.iter().filter(|seat| seat.away.is_some()) {
            (crew.recovery.notify)(&seat.name, seat.away.as_ref());
        }
        crew.advance();
        Ok(crew)
    }

    fn in_step(&self) -> impl Iterator<Item = &Done> {
        let present = self.seats.iter().filter(|seat| seat.away.is_none());
        present.map(|seat| &seat.last)
    }

    fn take_cause_if_deserted(&mut self) -> Option<LinkError> {
        if self.in_step().next().is_some() {
            return None;
        }
        let seat = self.seats.first_mut()?;
        seat.away.replace(LinkError::Late(seat.name.clone()))
    }

    /// The wall's time is that of the board that is furthest on.
    fn advance(&mut self) {
        self.now = (self.in_step().map(|done| done.now)).fold(self.now, Duration::max);
        self.notices.read().now = self.now;
    }

    /// Takes back the members that have recovered. With none in step, it waits for one.
    fn muster(&mut self) -> Result<(), LinkError> {
        let start = Instant::now();
        loop {
            for seat in self.seats.iter_mut().filter(|seat| seat.away.is_some()) {
                if let Ok(answer) = seat.answers.try_recv() {
                    seat.take(Some(answer));
                    (self.recovery.notify)(&seat.name, None);
                }
            }
            if self.in_step().next().is_some() {
                self.advance();
                return Ok(());
            }
            if start.elapsed() >= self.recovery.patience || (self.recovery.cancelled)() {
                return self.take_cause_if_deserted().map_or(Ok(()), Err);
            }
            // With no board to follow, each runs by its own clock.
            self.notices.read().now = Duration::MAX;
            thread::sleep(GLANCE);
        }
    }

    /// Gives `order` to every member in step, and waits until each has answered or is late.
    fn order(&mut self, order: Order) {
        let mut present = Vec::from_iter(self.seats.iter_mut().filter(|seat| seat.away.is_none()));
        for seat in &present {
            // A thread that has died gives no answer either.
            let _ = seat.orders.send(order.clone());
        }
        for seat in &mut present {
            seat.take(seat.answers.recv().ok());
            if seat.away.is_some() {
                (self.recovery.notify)(&seat.name, seat.away.as_ref());
            }
        }
        self.advance();
    }

    pub(super) fn visit<T: Send + 'static>(
        &mut self,
        work: impl Fn(&mut Device) -> T + Send + Sync + 'static,
    ) -> Vec<Result<T, LinkError>> {
        let (sender, results) = channel();
        self.order(Order::Visit(Arc::new(move |board, device| {
            drop(sender.send((board, work(device))))
        })));
        let mut all = Vec::from_iter(
            self.seats
                .iter()
                .map(|seat| Err(LinkError::Late(seat.name.clone()))),
        );
        results
            .try_iter()
            .for_each(|(board, result)| all[board] = Ok(result));
        all
    }

    pub(super) fn retune(&mut self, parts: Vec<Part>) {
        self.limited = is_limited(&parts);
        self.notices.read().parts = parts.into_iter().map(Some).collect();
    }

    /// Gives each member that is away one more try.
    pub(super) fn finish(self) -> Result<(), LinkError> {
        let threads = Vec::from_iter(self.seats.into_iter().map(|seat| seat.thread));
        let join =
            |thread: JoinHandle<_>| thread.join().unwrap_or_else(|p| panic::resume_unwind(p));
        let outcomes: Vec<Result<(), LinkError>> = threads.into_iter().map(join).collect();
        outcomes.into_iter().collect()
    }
}

fn is_limited<'a>(parts: impl IntoIterator<Item = &'a Part>) -> bool {
    (parts.into_iter()).any(|part| part.display.power.limit_amps.is_some())
}

impl Screen for Crew {
    fn now(&self) -> Duration {
        self.now
    }

    fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        self.muster()?;
        let frame = Arc::new(frame.clone());
        let mut dimming = None;
        if self.limited {
            self.order(Order::Weigh(frame.clone()));
            dimming = self.in_step().map(|done| done.dimming).max();
        }
        let mut notices = self.notices.read();
        (notices.frame, notices.dimming) = (Some(frame), dimming.unwrap_or(0));
        drop(notices);
        self.order(Order::Load);
        self.order(Order::Swap);
        Ok(())
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        loop {
            self.muster()?;
            self.order(Order::Idle(until.min(self.now + IDLE_TIME)));
            if self.now >= until {
                return Ok(());
            }
        }
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.muster()?;
        self.order(Order::Flush);
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.seats.iter().map(|seat| seat.last.bytes).sum()
    }
}
