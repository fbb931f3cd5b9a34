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

/// The chips that share their start-up words and their latch.
struct Family {
    name: &'static str,
    /// The `driver.chip` that stands for all of them.
    chip: &'static str,
    is_tried: bool,
}

const fn family_of(chip: &'static str, is_tried: bool) -> Family {
    Family {
        name: chip,
        chip,
        is_tried,
    }
}

pub const PLAIN: &str = "plain";

/// The family of a file whose own keys give other words or another latch.
const CUSTOM: &str = "custom";

/// In the order of trial. Plain is first, since a plain driver also lights with any other family's words
/// and latch. Each later family overwrites every register that those before it wrote, so no power cycle
/// is needed between them.
const FAMILIES: [Family; 5] = [
    Family {
        name: PLAIN,
        ..family_of("generic", true)
    },
    // Its words are optional, so it lights as a plain driver.
    family_of("MBI5124", false),
    family_of("FM6126A", true),
    family_of("DP3246", true),
    family_of("FM6127", true),
];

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
    let found = FAMILIES.iter().find(|family| {
        display_file::demo(&[format!("driver.chip={}", family.chip)]).is_ok_and(is_alike)
    });
    found.map_or(CUSTOM, |family| family.name)
}

impl Family {
    /// `given` with a chip of this family: the one that it names, if that is one.
    fn trial(&self, given: &Trial) -> Option<Trial> {
        let named = given.draft.text("driver.chip")?;
        let unchanged = given.changed(&FAMILY_KEYS, &[format!("driver.chip={named}")]);
        if let Some(own) = unchanged.filter(|own| family(&own.outputs) == self.name) {
            return Some(own);
        }
        let supplies = || {
            let rows = CHIPS.iter().filter(|chip| chip.name == self.chip);
            rows.map(|chip| chip.vdd)
        };
        let mut settings = vec![format!("driver.chip={}", self.chip)];
        if supplies().all(|vdd| vdd != given.outputs.driver.chip.vdd) {
            settings.push(format!("driver.vdd={:?}", supplies().next()?));
        }
        given.changed(&CHIP_KEYS, &settings)
    }
}

/// `given` with the first drivers that answer. Its own are tried first.
pub fn find(tester: &mut Tester, given: &Trial) -> Result<Trial> {
    let own = family(&given.outputs);
    let others = (FAMILIES.iter()).filter(|family| family.is_tried && family.name != own);
    let others = others.filter_map(|family| Some((family.name, family.trial(given)?)));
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
