//! The current gain of each unit of a display's MBI5368s, and the scripts that set it.

mod code;
mod rule;

pub use code::Code;

use crate::{
    chip::Special,
    display::{Display, Driver},
    map::{Color, Map},
    plan::Clocking,
    probe::Script,
    protocol::Probe,
};
use rule::{Amount, Rule};

/// Outputs that share a configuration latch.
const UNIT_OUTPUTS: usize = 8;

/// The most bytes that a script spends on shifting, so that it fits the FIFO.
const MAX_SHIFT_BYTES: usize = 3600;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum GainError {
    #[error(
        "the {0} has no current gain; only the MBI5368 has one, so change R_ext \
         (`driver.rext_ohms`) or `color.brightness`"
    )]
    Unsupported(&'static str),
    #[error(
        "`{0}` is not a gain; write a factor or a current, for the whole display or for a colour, \
         lane or chip, such as 0.5, red=12mA or lane2.chip0=0.4"
    )]
    Syntax(String),
    #[error(
        "`{rule}` is out of range; use a factor from 0.084 to 1, which is {least:.2} to {most:.2} \
         mA with this R_ext"
    )]
    Range { rule: String, least: f64, most: f64 },
    #[error(
        "`{rule}` matches no driver output; name a colour that the display has, lanes 0 to \
         {last_lane} and chips 0 to {last_chip}"
    )]
    NoMatch {
        rule: String,
        last_lane: usize,
        last_chip: usize,
    },
    #[error(
        "`{0}` names a colour that shares a group of 8 outputs, and so one gain, with another \
         colour; name lanes or chips instead"
    )]
    MixedColors(String),
}

/// Eight outputs with one gain.
#[derive(Debug, Clone, PartialEq)]
pub struct Unit {
    pub lane: usize,
    pub chip: usize,
    /// The colours of its LEDs.
    pub colors: Vec<Color>,
    pub code: Code,
}

/// Every unit, lane by lane, in the order of positions.
#[derive(Debug, Clone, PartialEq)]
pub struct Gains {
    pub units: Vec<Unit>,
    per_lane: usize,
}

impl Gains {
    /// As the chips power up.
    pub fn new(driver: &Driver, map: &Map) -> Result<Self, GainError> {
        if driver.chip.special != Some(Special::Gain) {
            return Err(GainError::Unsupported(driver.chip.name));
        }
        let per_lane = map.positions / UNIT_OUTPUTS;
        let unit = |index: usize| {
            let (lane, first) = (index / per_lane, index % per_lane * UNIT_OUTPUTS);
            let mut colors: Vec<_> = map.colors_at(lane, first..first + UNIT_OUTPUTS).collect();
            colors.sort();
            colors.dedup();
            Unit {
                lane,
                chip: driver.chip_and_output(first, map.positions).0,
                colors,
                code: Code::POWER_ON,
            }
        };
        Ok(Self {
            units: (0..map.lanes * per_lane).map(unit).collect(),
            per_lane,
        })
    }

    /// Applies rules that have spaces or commas between them. A later one overrides an earlier one.
    pub fn apply(&mut self, rules: &str, driver: &Driver) -> Result<(), GainError> {
        let mut rules = rules
            .split([' ', ',', '\t', '\n'])
            .filter(|rule| !rule.is_empty());
        rules.try_for_each(|text| self.apply_one(text, driver))
    }

    fn apply_one(&mut self, text: &str, driver: &Driver) -> Result<(), GainError> {
        let rule = Rule::parse(text)?;
        let full = driver.milliamps(1.0);
        let gain = match rule.amount {
            Amount::Factor(factor) => factor,
            // What a file asks for may be in range with its real resistor.
            Amount::Milliamps(ma) if !driver.is_rext_stated => (ma / full).max(Code::LOWEST.gain()),
            Amount::Milliamps(milliamps) => milliamps / full,
        };
        if !(0.99 * Code::LOWEST.gain()..=1.0).contains(&gain) {
            return Err(GainError::Range {
                rule: text.to_owned(),
                least: full * Code::LOWEST.gain(),
                most: full * Code::POWER_ON.gain(),
            });
        }
        let mut unmatched = Some(GainError::NoMatch {
            rule: text.to_owned(),
            last_lane: self.units.len() / self.per_lane - 1,
            last_chip: self.units[0].chip,
        });
        let code = Code::nearest(gain, full);
        for unit in &mut self.units {
            if rule.lane.is_none_or(|lane| lane == unit.lane)
                && rule.chip.is_none_or(|chip| chip == unit.chip)
                && rule.color.is_none_or(|color| unit.colors.contains(&color))
            {
                if rule.color.is_some() && unit.colors.len() > 1 {
                    return Err(GainError::MixedColors(text.to_owned()));
                }
                unit.code = code;
                unmatched = None;
            }
        }
        unmatched.map_or(Ok(()), Err)
    }

    pub fn code(&self, lane: usize, position: usize) -> Code {
        self.units[lane * self.per_lane + position / UNIT_OUTPUTS].code
    }

    /// The scripts that set these gains, whatever mode the chips are in. If there
    /// are several, the display must stay stopped between them. Only the last changes the mode.
    pub fn scripts(&self, display: &Display, clocking: &Clocking) -> Vec<Script> {
        let opening = Script::new(display, clocking, false);
        let word = |position: usize| {
            let bit = |lane| {
                u32::from(self.code(lane, position).0 >> (7 - position % UNIT_OUTPUTS) & 1) << lane
            };
            (0..self.units.len() / self.per_lane).map(bit).sum()
        };
        let words: Vec<u32> = (0..self.per_lane * UNIT_OUTPUTS).map(word).collect();
        // The switch's own five clocks shift the last five bits.
        let (early, last) = words
            .split_last_chunk()
            .expect("a unit has more than five outputs");
        let mut scripts = Vec::new();
        for chunk in early.chunks(MAX_SHIFT_BYTES / opening.bytes_per_word()) {
            let mut script = opening.clone();
            if scripts.is_empty() {
                script.recover();
            }
            script.shift_words(Probe::CLOCK, chunk);
            scripts.push(script);
        }
        if let Some(script) = scripts.last_mut() {
            script.switch_mode(true, *last);
            script.latch();
            script.switch_mode(false, [0; 5]);
        }
        scripts
    }
}
