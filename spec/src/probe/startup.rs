//! Scripts that shift a display's start-up words into every chip of every lane.

use std::time::Duration;

use super::Script;
use crate::{
    chip::StartupWord,
    display::Display,
    map::Color,
    plan::Clocking,
    protocol::{MAX_PATTERN_WORDS, Probe, Register, Table, fields::probe_pattern},
};

/// The time in which every word is sent once. A panel that gets its power in the middle of one
/// round has them all, in order, by the end of the next.
const ROUND_TIME: Duration = Duration::from_secs(2);

/// Words share a pause of the display for as long as it stays under this.
const MAX_PAUSE_NS: f64 = 0.9e6;

/// The most bytes of steps in one script. They leave half of the board's FIFO free.
const MAX_STEP_BYTES: usize = 1920;

/// The sending of the start-up words, in parts. The display may run between two parts.
#[derive(Debug, Clone, PartialEq)]
pub struct Startup {
    /// Where a part has several scripts, the display must stay stopped between them.
    pub parts: Vec<Vec<Script>>,
    /// The most that a part of one script holds up a display that pauses in place.
    pub longest_ticks: u64,
}

impl Startup {
    /// It has no parts if the chip needs no words.
    pub fn new(display: &Display, clocking: &Clocking) -> Self {
        let colors = chip_colors(display);
        // The shift that the pause delayed comes on top of the script.
        let pause = |script: &Script| script.ticks + u64::from(clocking.shift_slot());
        let mut parts: Vec<Vec<Script>> = Vec::new();
        for word in display.driver.chip.startup.iter() {
            let levels = levels(display, &colors, word);
            let scripts = word_scripts(display, clocking, &levels, word.clocks as usize);
            let has_room = |earlier: &Script, script: &Script| {
                (pause(earlier) + script.ticks) as f64 * clocking.tick_ns < MAX_PAUSE_NS
                    && earlier.body.len() + script.body.len() <= MAX_STEP_BYTES
            };
            match (parts.last_mut().map(Vec::as_mut_slice), &scripts[..]) {
                (Some([earlier]), [script]) if has_room(earlier, script) => {
                    earlier.body.extend(&script.body);
                    earlier.ticks += script.ticks;
                }
                _ => parts.push(scripts),
            }
        }
        Self {
            longest_ticks: parts.iter().flatten().map(pause).max().unwrap_or(0),
            parts,
        }
    }

    /// The time from one part to the next, while a host sends them again and again.
    pub fn interval(&self) -> Duration {
        ROUND_TIME / self.parts.len().max(1) as u32
    }
}

/// For each lane and each chip from the far end, the colour of its first LED. A chip with no LED
/// counts as its lane's nearest chip, so that a lane of one colour stays one.
fn chip_colors(display: &Display) -> Vec<Vec<Color>> {
    let (map, outputs) = (&display.map, display.driver.chip.outputs);
    let lane_colors = |lane| {
        let color_of = |chip| {
            map.colors_at(lane, chip * outputs..(chip + 1) * outputs)
                .next()
        };
        let found: Vec<_> = (0..map.positions / outputs).map(color_of).collect();
        let nearest = found.iter().rev().flatten().next();
        let usual = nearest.copied().unwrap_or(Color::Single);
        found.iter().map(|color| color.unwrap_or(usual)).collect()
    };
    (0..map.lanes).map(lane_colors).collect()
}

/// The SDI levels of each clock of one word's shift, with lane 0 in bit 0.
fn levels(display: &Display, colors: &[Vec<Color>], word: &StartupWord) -> Vec<u32> {
    let outputs = display.driver.chip.outputs;
    let level = |position: usize| {
        let lanes = colors.iter().enumerate().map(|(lane, chips)| {
            let word = word.for_color(chips[position / outputs]);
            let bit = word >> (outputs - 1 - position % outputs) & 1 == 1;
            u32::from(bit != display.signals.data_active_low) << lane
        });
        lanes.sum()
    };
    (0..display.map.positions).map(level).collect()
}

/// The shortest start of `levels` that repeats through them, if there is one of `most` or fewer.
fn pattern(levels: &[u32], most: usize) -> Option<&[u32]> {
    let mut lengths = 1..=levels.len().min(most);
    let length = lengths.find(|&length| levels[length..] == levels[..levels.len() - length])?;
    Some(&levels[..length])
}

/// Shifts `levels` at the display's own clock, and the last `clocks` of them slowly under LE.
fn word_scripts(
    display: &Display,
    clocking: &Clocking,
    levels: &[u32],
    clocks: usize,
) -> Vec<Script> {
    let pinout = display.board.layout.pinout;
    let (early, under_le) = levels.split_at(levels.len() - clocks);
    let start = || {
        let mut script = Script::new(display, clocking, true);
        script.set_clock(clocking.low, clocking.high);
        script
    };
    let mut scripts = Vec::new();
    let mut script = start();
    if let Some(pattern) = pattern(early, MAX_PATTERN_WORDS / pinout.turns()) {
        let last_word = probe_pattern::LAST_WORD.pack(pattern.len() as u16 - 1);
        let setting = probe_pattern::ENABLED.pack(true) | last_word;
        let words = pattern.iter().map(|&lanes| pinout.pin_words(lanes));
        let words: Vec<_> = words
            .flat_map(|pair| pair.into_iter().take(pinout.turns()))
            .collect();
        script.write(Table::Pattern as u16, &words);
        script.write(Register::ProbePattern as u16, &[setting]);
        script.burst(early.len() as u32, clocking.period());
    } else {
        for (index, run) in early.chunk_by(|a, b| a == b).enumerate() {
            if index > 0 && index.is_multiple_of(MAX_STEP_BYTES / script.bytes_per_word()) {
                scripts.push(std::mem::replace(&mut script, start()));
            }
            script.shift(run[0], run.len());
        }
        script.set_clock(script.half, script.half);
    }
    if under_le.is_empty() {
        script.wait(0.0);
        script.latch();
    } else {
        let le = Probe {
            le: true,
            ..Probe::CLOCK
        };
        // Each wait keeps LE's edge away from the clock's.
        script.wait(0.0);
        script.shift_words(le, under_le);
        script.wait(0.0);
    }
    scripts.push(script);
    scripts
}
