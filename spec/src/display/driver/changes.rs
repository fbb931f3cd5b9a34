//! A chip that the display file describes: a listed one, with some of its figures changed.

use crate::{
    chip::{Chip, Source, StartupWord},
    display::{
        DisplayError, Problem, keys,
        kinds::{self, Value},
        settings::Settings,
    },
};

/// More than any driver has registers.
const MAX_STARTUP_WORDS: usize = 16;

/// The least light that the shortest OE pulse must give.
const MIN_LIGHT_NS: f64 = 5.0;

/// `listed` with the figures that the file gives.
pub(super) fn changed(settings: &Settings, listed: &Chip) -> Result<Chip, DisplayError> {
    use keys::*;

    let mut chip = listed.clone();
    chip.outputs = settings.get(&OUTPUTS)?.unwrap_or(chip.outputs);
    chip.latch_clocks =
        (settings.get(&LATCH_CLOCKS)?).map_or(chip.latch_clocks, |count| count as u32);
    chip.startup = settings.get(&STARTUP)?.map_or(chip.startup, Into::into);
    let change = |key, figure: &mut f64, source: &mut Source| {
        if let Some(given) = settings.get(key)? {
            (*figure, *source) = (given, Source::FILE);
        }
        Ok::<_, DisplayError>(())
    };
    let sources = &mut chip.sources;
    change(&MAX_CLOCK_MHZ, &mut chip.max_clock_mhz, &mut sources.clock)?;
    change(&SDI_SETUP_NS, &mut chip.sdi_setup, &mut sources.sdi)?;
    change(&SDI_HOLD_NS, &mut chip.sdi_hold, &mut sources.sdi)?;
    change(
        &OE_PULSE_NS,
        &mut chip.oe_pulse_heavy,
        &mut sources.oe_pulse_heavy,
    )?;
    change(&OE_PULSE_NS, &mut chip.oe_pulse, &mut sources.switching)?;
    change(&CLK_PULSE_NS, &mut chip.clk_pulse, &mut sources.switching)?;
    change(&LE_PULSE_NS, &mut chip.le_pulse, &mut sources.switching)?;
    change(&LE_SETUP_NS, &mut chip.le_setup, &mut sources.switching)?;
    change(&LE_HOLD_NS, &mut chip.le_hold, &mut sources.switching)?;
    change(&OE_TO_ON_NS, &mut chip.oe_to_on, &mut sources.switching)?;
    change(&OE_TO_OFF_NS, &mut chip.oe_to_off, &mut sources.switching)?;
    check(settings, listed, &chip)?;
    Ok(chip)
}

/// Refuses changes that do not suit the `listed` chip, or each other.
fn check(settings: &Settings, listed: &Chip, chip: &Chip) -> Result<(), DisplayError> {
    use keys::{LATCH_CLOCKS, OE_PULSE_NS, OE_TO_OFF_NS, OE_TO_ON_NS, OUTPUTS, STARTUP};

    let (name, outputs, latch_clocks) = (chip.name, chip.outputs, chip.latch_clocks);
    let fits = |word: &StartupWord| {
        let bits = |word: &u64| u64::BITS - word.leading_zeros();
        let most = word.by_color.iter().map(bits).fold(word.clocks, u32::max);
        most as usize <= outputs
    };
    let (pulse, least_pulse) = (chip.oe_pulse, chip.oe_to_on - chip.oe_to_off + MIN_LIGHT_NS);
    let is_reshaped = outputs != listed.outputs || latch_clocks > 0 || !chip.startup.is_empty();
    if listed.switches_modes && is_reshaped {
        settings.refuse(
            &[OUTPUTS.name, LATCH_CLOCKS.name, STARTUP.name],
            format!("changing more than the timing of the {name}, which has a special mode,"),
            "`driver.chip = \"generic\"`, and change that",
        )
    } else if latch_clocks as usize >= outputs {
        settings.refuse(
            &[LATCH_CLOCKS.name, OUTPUTS.name],
            format!("a latch of {latch_clocks} clocks on a chip of {outputs} outputs"),
            format!("{} or fewer for `driver.latch_clocks`", outputs - 1),
        )
    } else if !chip.startup.iter().all(fits) {
        settings.refuse(
            &[STARTUP.name, OUTPUTS.name],
            "a start-up word that is longer than the chip",
            format!("words of at most {outputs} bits and {outputs} clocks in `driver.startup`"),
        )
    } else if pulse < least_pulse {
        settings.refuse(
            &[OE_PULSE_NS.name, OE_TO_ON_NS.name, OE_TO_OFF_NS.name],
            format!("an OE pulse of {pulse} ns, which the outputs' turn-on delay would swallow,"),
            format!("{least_pulse} or more for `driver.oe_pulse_ns`"),
        )
    } else {
        Ok(())
    }
}

/// The values of `driver.startup`: one text or a list of them, with words between spaces or commas.
pub fn startup_words(value: &Value) -> Result<Vec<StartupWord>, Problem> {
    let wanted = format!(
        "\"none\", or up to {MAX_STARTUP_WORDS} words in hexadecimal, each with its clocks \
         under LE, such as \"7FFF@11 0040@12\". \"7D6B/F16B/ED6B@4\" is one for red, green and \
         blue"
    );
    let items = match value {
        Value::Text(text) if text.eq_ignore_ascii_case("none") => return Ok(Vec::new()),
        Value::List(items) => items,
        _ => std::slice::from_ref(value),
    };
    let mut words = Vec::new();
    for item in items {
        let text = kinds::text(item, &wanted)?;
        for word in text.split([' ', ',']).filter(|word| !word.is_empty()) {
            let word = StartupWord::parse(word).filter(|_| words.len() < MAX_STARTUP_WORDS);
            words.push(word.ok_or_else(|| item.refuse(&wanted))?);
        }
    }
    Ok(words)
}
