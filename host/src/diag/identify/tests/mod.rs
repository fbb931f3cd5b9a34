//! Hidden panels, and a viewer who answers from their light alone.

mod chips;
mod paper;
#[cfg(feature = "sim")]
mod pins;
mod wiring;

use super::*;
use chainlight_spec::map::Map;
use std::{collections::HashSet, path::Path};

/// A chip of each driver family, and the family that it is found as when the file does not name it.
const DRIVERS: [(&str, &str); 5] = [
    ("FM6124", "plain"),
    ("MBI5124", "plain"),
    ("ICN2038S", "FM6126A"),
    ("DP3246", "DP3246"),
    ("FM6127", "FM6127"),
];

const ROW_CHIPS: [&str; 6] = [
    "binary", "lines", "shift-ab", "shift-ac", "SM5368", "SM5266P",
];

/// For the driver family, the row chip and the wiring together.
const MAX_QUESTIONS: usize = 25;

trait HiddenPanel {
    fn map(&self) -> &Map;

    /// Drives the panel as if it were `display`.
    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()>;

    /// Whether each output of the map is lit.
    fn light(&mut self) -> Vec<bool>;

    fn power_cycle(&mut self);
}

struct Viewer<P> {
    panel: P,
    answers: Vec<Answer>,
    /// The questions, from 1, at which it counts one line too many.
    slips: Vec<usize>,
    can_switch_power: bool,
    power_cycles: usize,
}

impl<P: HiddenPanel> Viewer<P> {
    fn new(panel: P) -> Self {
        Self {
            panel,
            answers: Vec::new(),
            slips: Vec::new(),
            can_switch_power: true,
            power_cycles: 0,
        }
    }

    /// Each LED's column, line and colour, and whether it is lit.
    fn leds(&mut self) -> Vec<(usize, usize, Color, bool)> {
        let light = self.panel.light();
        let leds = self.panel.map().leds.iter().zip(light);
        leds.filter_map(|(led, is_lit)| {
            led.map(|led| (led.x.into(), led.y.into(), led.color, is_lit))
        })
        .collect()
    }

    fn colors(&self) -> usize {
        let colors = self.panel.map().wired().map(|(_, led)| led.color);
        colors.collect::<HashSet<_>>().len()
    }

    /// Whether just the LEDs of `picture` are lit. Colours count only on a full-colour panel.
    fn sees(&mut self, picture: &Frame) -> bool {
        let is_full_color = self.colors() == 3;
        self.leds().into_iter().all(|(x, y, color, is_lit)| {
            let pixel = picture.pixels()[y * picture.width + x];
            let channels = if is_full_color {
                color.channels()
            } else {
                0..3
            };
            is_lit == pixel[channels].iter().any(|&code| code > 0)
        })
    }

    fn answer(&mut self, question: Question) -> Answer {
        let yes_if = |holds| if holds { Answer::Yes } else { Answer::No };
        match question {
            Question::HasColors if self.colors() == 2 => return Answer::Two,
            Question::HasColors => return yes_if(self.colors() == 3),
            Question::Picture => {
                let map = self.panel.map();
                return yes_if(self.sees(&proof(map.width, map.height)));
            }
            Question::PowerCycle => {
                if self.can_switch_power {
                    self.panel.power_cycle();
                    self.power_cycles += 1;
                }
                return yes_if(self.can_switch_power);
            }
            _ => {}
        }
        let mut lit = self.leds();
        lit.retain(|&(.., is_lit)| is_lit);
        match (question, &lit[..]) {
            (Question::ThreeLeds, _) => yes_if(lit.len() == 3),
            (_, []) => Answer::Dark,
            (Question::Columns, [first, ..]) if lit.iter().all(|led| led.0 == first.0) => {
                Answer::One
            }
            (Question::Color, &[(_, _, color, _)]) => Answer::Color(color),
            (Question::Place, &[(x, y, ..)]) => {
                let slips = self.slips.contains(&(self.answers.len() + 1));
                Answer::Place(x, y + usize::from(slips))
            }
            _ => Answer::Several,
        }
    }
}

impl<P: HiddenPanel> Observer for Viewer<P> {
    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()> {
        self.panel.show(display, frame)
    }

    fn ask(&mut self, question: Question, _: bool) -> Result<Answer> {
        let answer = self.answer(question);
        self.answers.push(answer);
        Ok(answer)
    }
}

fn split(settings: &str) -> Vec<String> {
    settings
        .split(';')
        .map(|setting| setting.trim().into())
        .collect()
}

/// The file that `init` writes for `settings`.
fn init(settings: &str) -> Draft {
    let settings = split(settings).into_iter().map(|assignment| Setting {
        typed: assignment.clone(),
        assignment,
    });
    let starter = starter(Path::new("sign.toml"), &settings.collect::<Vec<_>>());
    starter.unwrap().draft
}

/// A starting file, and the panel that has the wiring and the chips of `truth`.
fn case(start: &str, truth: &str) -> (Draft, Display) {
    let start = init(start);
    let truth = start.rewired(&split(truth)).load().unwrap();
    (start, truth)
}
