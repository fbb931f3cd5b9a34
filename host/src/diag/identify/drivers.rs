//! Finds the start-up words and the latch that make the drivers show their data.
//!
//! One output is lit in every row while the row pins count in binary. That turns on some rows behind any
//! row chip, so the right drivers light one column whatever the wiring. Wrong ones stay dark, or show
//! what their latches held at power-on.

use super::{
    Answer, Question, advice,
    tester::Tester,
    trial::{Probe, Trial, lighting},
};
use crate::config::display_file;
use anyhow::{Result, bail};
use chainlight_spec::{chip::CHIPS, display::Display};

pub const PLAIN: &str = "plain";

/// Its words are optional, so it lights as a plain driver and gets no trial of its own.
const UNTRIED: &str = "MBI5124";

/// The family of a file whose own keys give other words or another latch.
const CUSTOM: &str = "custom";

/// A family is the chips that share their start-up words and their latch.
///
/// In the order of trial. Plain is first, since a plain driver also lights with any other family's words
/// and latch. Each later family overwrites every register that those before it wrote, so no power cycle
/// is needed between them.
const FAMILIES: [&str; 5] = [PLAIN, UNTRIED, "FM6126A", "DP3246", "FM6127"];

/// The `driver.chip` that stands for all of a family.
fn chip_of(family: &str) -> &str {
    if family == PLAIN { "generic" } else { family }
}

/// The keys that take a chip out of its family.
const FAMILY_KEYS: [&str; 2] = ["driver.latch_clocks", "driver.startup"];

/// The keys that hold only for the chip that the file names.
pub const CHIP_KEYS: [&str; 16] = [
    FAMILY_KEYS[0],
    FAMILY_KEYS[1],
    "driver.units",
    "driver.package",
    "driver.gain",
    "driver.outputs",
    "driver.max_clock_mhz",
    "driver.clk_pulse_ns",
    "driver.le_pulse_ns",
    "driver.oe_pulse_ns",
    "driver.sdi_setup_ns",
    "driver.sdi_hold_ns",
    "driver.le_setup_ns",
    "driver.le_hold_ns",
    "driver.oe_to_on_ns",
    "driver.oe_to_off_ns",
];

/// The name of the family whose start-up words and latch `display` has.
pub fn family(display: &Display) -> &'static str {
    let is_alike = |listed: Display| {
        listed.driver.chip.startup == display.driver.chip.startup
            && listed.driver.chip.latch_clocks == display.driver.chip.latch_clocks
    };
    let found = FAMILIES.into_iter().find(|family| {
        display_file::demo(&[format!("driver.chip={}", chip_of(family))]).is_ok_and(is_alike)
    });
    found.unwrap_or(CUSTOM)
}

/// `given` with a chip of the family `name`: the one that it names, if that is one.
fn in_family(given: &Trial, name: &str) -> Option<Trial> {
    let named = given.draft.text("driver.chip")?;
    let unchanged = given.changed(&FAMILY_KEYS, &[format!("driver.chip={named}")]);
    if let Some(own) = unchanged.filter(|own| family(&own.outputs) == name) {
        return Some(own);
    }
    let chip = chip_of(name);
    let mut rows = CHIPS.iter().filter(|row| row.name == chip);
    let mut settings = vec![format!("driver.chip={chip}")];
    if (rows.clone()).all(|row| row.vdd != given.outputs.driver.chip.vdd) {
        settings.push(format!("driver.vdd={:?}", rows.next()?.vdd));
    }
    given.changed(&CHIP_KEYS, &settings)
}

/// `given` with the first drivers that answer. Its own are tried first.
pub fn find(tester: &mut Tester, given: &Trial) -> Result<Trial> {
    let own = family(&given.outputs);
    let others = (FAMILIES.into_iter()).filter(|&name| name != UNTRIED && name != own);
    let others = others.filter_map(|name| Some((name, in_family(given, name)?)));
    let mut saw_light = false;
    for (name, trial) in [(own, given.clone())].into_iter().chain(others) {
        tester.clear_words_before(&trial)?;
        match ask(tester, name, &trial)? {
            Answer::One => return Ok(trial),
            answer => saw_light |= answer == Answer::Several,
        }
    }
    bail!(advice::no_driver(tester, saw_light))
}

fn ask(tester: &mut Tester, name: &str, trial: &Trial) -> Result<Answer> {
    let display = trial.counting(&[])?;
    let column = (0..display.map.rows).map(|row| (Probe::FIRST, row));
    tester.show(&display, &lighting(&display, column))?;
    tester.announce(&format!("Trying {name} drivers."));
    let answer = tester.ask(Question::Columns)?;
    if answer != Answer::One {
        // Dark drivers may have latched the column, and would show it once the next words enable them.
        tester.show_black(&display)?;
    }
    Ok(answer)
}
