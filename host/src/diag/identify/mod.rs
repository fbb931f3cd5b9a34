//! Finds a panel's driver family, row chip and wiring from what someone sees on it.
//!
//! The wiring is searched first with the chips that the file names. If that fails, the driver families
//! are tried, then the row chips, and then the wiring again.

mod advice;
mod bands;
mod candidate;
mod colors;
mod drivers;
mod panel;
mod rows;
mod shape;
mod starter;
mod tester;
#[cfg(test)]
mod tests;
mod trial;
mod wiring;

pub use starter::{Setting, starter};

use crate::{config::Draft, frame::Frame};
use anyhow::{Result, bail};
use chainlight_spec::{display::Display, map::Color};
use tester::Tester;
use trial::Trial;
use wiring::{Outcome, RareOrders};

/// Columns from one stripe of the last picture to the next. No usual block is a multiple of it.
pub const STRIPE_PITCH: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// How many colours a pixel has. Nothing is displayed for this question.
    HasColors,
    /// The colour of the one lit LED.
    Color,
    /// The pixel of the one lit LED.
    Place,
    /// Whether the panel shows [`proof`].
    Picture,
    /// How many columns have light.
    Columns,
    /// Whether exactly three LEDs are lit.
    ThreeLeds,
    /// Whether the panel's power has now been switched off and on again.
    PowerCycle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    Yes,
    No,
    Color(Color),
    /// From 0 at the top left.
    Place(usize, usize),
    Dark,
    One,
    Two,
    Several,
}

/// A board, and someone who looks at its panel.
pub trait Observer {
    /// Drives the panel as if it were `display`.
    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()>;

    /// `again` says that the last answer to this question fitted nothing.
    fn ask(&mut self, question: Question, again: bool) -> Result<Answer>;

    /// Says what the next questions are for.
    fn announce(&mut self, _step: &str) {}
}

/// What the panel is.
pub struct Identified {
    /// The starting file, changed to describe it.
    pub draft: Draft,
    /// As `KEY=VALUE`: each chip that is not the starting file's, and then the wiring.
    pub settings: Vec<String>,
    pub driver_family: &'static str,
    pub row_select: &'static str,
    /// A sentence on each thing that the answers leave open.
    pub notes: Vec<String>,
}

/// A red top line and a green left column, round blue stripes that fall to the right.
pub fn proof(width: usize, height: usize) -> Frame {
    Frame::from_fn(width, height, |x, y| match (x, y) {
        (_, 0) => [255, 0, 0],
        (0, _) => [0, 255, 0],
        _ if x % STRIPE_PITCH == y % STRIPE_PITCH => [0, 0, 255],
        _ => [0; 3],
    })
}

/// `start` gives the panel's size and the layout, and the chips to try first.
pub fn identify(start: &Draft, observer: &mut dyn Observer) -> Result<Identified> {
    let tester = &mut Tester::new(observer);
    let colors = match tester.ask(Question::HasColors)? {
        Answer::Yes => 3,
        Answer::Two => 2,
        _ => 1,
    };
    let given = Trial::new(start.clone(), colors)?;
    let first = wiring::find(tester, &given, RareOrders::Last)?;
    match first {
        Outcome::Found(wiring) => return Ok(identified(tester, start, given, wiring)),
        Outcome::Contradiction => bail!(advice::NO_WIRING),
        _ => {}
    }

    let driven = drivers::find(tester, &given)?;
    let scanned = rows::find(tester, driven)?;
    // With the same chips, a second search can only make up for a first LED that was overlooked.
    if scanned.changes.is_empty() && first == Outcome::NoFit {
        bail!(advice::NO_WIRING);
    }
    tester.announce("Looking for the wiring.");
    match wiring::find(tester, &scanned, RareOrders::AtOnce)? {
        Outcome::Found(wiring) => Ok(identified(tester, start, scanned, wiring)),
        _ => bail!("{}{}", advice::NO_WIRING, advice::chips_so_far(&scanned)),
    }
}

fn identified(tester: &Tester, start: &Draft, trial: Trial, wiring: Vec<String>) -> Identified {
    Identified {
        draft: trial.draft.rewired(&wiring),
        driver_family: drivers::family(&trial.outputs),
        row_select: trial.outputs.signals.row_chip.name(),
        notes: advice::notes(tester, start, &trial),
        settings: [trial.changes, wiring].concat(),
    }
}
