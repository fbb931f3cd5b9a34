//! Finds a panel's wiring from what someone sees on it.
//!
//! Every wiring that the layout can serve is a candidate. One output is lit at a time, chosen to
//! tell many candidates apart, and those that would have lit something else are dropped.

mod candidate;
mod panel;
mod shape;
mod starter;
#[cfg(test)]
mod tests;

pub use starter::{Setting, starter};

use crate::{config::Draft, frame::Frame};
use anyhow::{Result, bail, ensure};
use candidate::{Candidate, Colors, Probe};
use chainlight_spec::{display::Display, map::Color};
use shape::Shape;
use std::collections::HashSet;

/// How many candidates a probe is rated on.
const SAMPLE: usize = 128;

/// Columns from one stripe of the last picture to the next. No usual block is a multiple of it.
pub const STRIPE_PITCH: usize = 7;

const NO_FIT: &str = "no block-and-band wiring fits those answers. Check panel.width and \
    panel.height, connect only one panel, and try again. If that fails too, describe the \
    panel with an explicit CSV map; see docs/identify.md";

const NO_LIGHT: &str = "the panel stays dark. Check its power, that the cable is in its input connector, \
    and that color.brightness is not 0";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Whether the pixels have three colours. Nothing is displayed for this question.
    HasColors,
    /// The colour of the one lit LED.
    Color,
    /// The pixel of the one lit LED.
    Place,
    /// Whether the panel shows [`proof`].
    Picture,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    Yes,
    No,
    Color(Color),
    /// From 0 at the top left.
    Place(usize, usize),
    Dark,
    Several,
}

/// A board, and someone who looks at its panel.
pub trait Observer {
    /// Drives the panel as if it were `display`.
    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()>;

    /// `again` says that the last answer to this question fitted nothing.
    fn ask(&mut self, question: Question, again: bool) -> Result<Answer>;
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

/// The `KEY=VALUE` settings that describe the panel. `start` gives its size, layout and chip.
pub fn identify(start: &Draft, observer: &mut impl Observer) -> Result<Vec<String>> {
    let bare = start.alone().unwired();
    let has_colors = observer.ask(Question::HasColors, false)? == Answer::Yes;
    let mut shapes = Shape::all(&bare);
    shapes.retain(|shape| shape.has_colors() == has_colors);
    let mut search = Search {
        outputs: shape::outputs(&bare, &shapes)?,
        observer,
        seen_light: false,
    };

    let colors = Colors::all(&shapes);
    let probes = Colors::probes(&colors);
    let colors = search.narrow(colors, &probes, Question::Color, Colors::lit_by)?;

    shapes.retain(|shape| shape.sharing == colors.sharing);
    let candidates = Candidate::all(&shapes);
    let probes = Candidate::probes(&shapes);
    let found = search.narrow(candidates, &probes, Question::Place, Candidate::lit_by)?;

    let settings = found.settings(&colors);
    let display = bare.with(&settings).load()?;
    let mut picture = proof(display.map.width, display.map.height);
    if !has_colors {
        for pixel in picture.rgb.as_chunks_mut::<3>().0 {
            *pixel = [pixel[0] | pixel[1] | pixel[2]; 3];
        }
    }
    observer.show(&display, &picture)?;
    ensure!(
        observer.ask(Question::Picture, false)? == Answer::Yes,
        NO_FIT
    );
    Ok(settings)
}

struct Search<'a, W> {
    /// Has a pixel for each output; see [`shape::outputs`].
    outputs: Display,
    observer: &'a mut W,
    seen_light: bool,
}

impl<W: Observer> Search<'_, W> {
    /// Asks until no probe tells the remaining candidates apart, and gives the first of them.
    fn narrow<C>(
        &mut self,
        mut candidates: Vec<C>,
        probes: &[Probe],
        question: Question,
        lit_by: impl Fn(&C, Probe) -> Answer,
    ) -> Result<C> {
        while let Some(probe) = most_telling(&candidates, probes, &lit_by) {
            self.light(probe)?;
            let fits = |answer| candidates.iter().any(|one| lit_by(one, probe) == answer);
            let mut answer = self.observer.ask(question, false)?;
            if !fits(answer) {
                answer = self.observer.ask(question, true)?;
            }
            self.seen_light |= answer != Answer::Dark;
            if !fits(answer) {
                bail!(if self.seen_light { NO_FIT } else { NO_LIGHT });
            }
            candidates.retain(|one| lit_by(one, probe) == answer);
        }
        Ok(candidates.swap_remove(0))
    }

    /// Uses row 0, which every panel has.
    fn light(&mut self, Probe { lane, distance }: Probe) -> Result<()> {
        let map = &self.outputs.map;
        let mut frame = Frame::black(map.width, map.height);
        if let Some(x) = map.width.checked_sub(distance + 1) {
            frame.set(x, lane * map.rows, [255; 3]);
        }
        self.observer.show(&self.outputs, &frame)
    }
}

/// The earliest of the probes with the most different answers. `None` if all agree on every probe.
fn most_telling<C>(
    candidates: &[C],
    probes: &[Probe],
    lit_by: impl Fn(&C, Probe) -> Answer,
) -> Option<Probe> {
    let divides = |&probe: &Probe| {
        let first = lit_by(&candidates[0], probe);
        candidates.iter().any(|other| lit_by(other, probe) != first)
    };
    // An odd step, since candidates come in runs whose lengths are powers of two.
    let sample = candidates.iter().step_by((candidates.len() / SAMPLE) | 1);
    let answers = |&probe: &Probe| {
        let answers = sample.clone().map(|one| lit_by(one, probe));
        answers.collect::<HashSet<_>>().len()
    };
    probes
        .iter()
        .copied()
        .rev()
        .filter(divides)
        .max_by_key(answers)
}
