//! A chip that the display file describes: a listed one, with some of its figures changed.

use std::sync::{Mutex, PoisonError};

use crate::{
    chip::{Chip, Source, StartupWord},
    display::{
        DisplayError, Problem, keys,
        kinds::{Value, ValueKind},
        settings::Settings,
    },
};

/// More than any driver has registers.
const MAX_STARTUP_WORDS: usize = 16;

/// The least light that the shortest OE pulse must give.
const MIN_LIGHT_NS: f64 = 5.0;

const CHANGED: Source = Source::Assumed("the listed chip, as the display file changes it");

/// Each field is the key of `[driver]` with that name, where the file gives it.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct ChipChanges {
    pub outputs: Option<usize>,
    pub max_clock_mhz: Option<f64>,
    pub clk_pulse_ns: Option<f64>,
    pub le_pulse_ns: Option<f64>,
    pub oe_pulse_ns: Option<f64>,
    pub sdi_setup_ns: Option<f64>,
    pub sdi_hold_ns: Option<f64>,
    pub le_setup_ns: Option<f64>,
    pub le_hold_ns: Option<f64>,
    pub oe_to_on_ns: Option<f64>,
    pub oe_to_off_ns: Option<f64>,
    pub latch_clocks: Option<u32>,
    pub startup: Option<Vec<StartupWord>>,
}

impl ChipChanges {
    pub(super) fn read(settings: &Settings) -> Result<Self, DisplayError> {
        Ok(Self {
            outputs: settings.get(&keys::OUTPUTS)?,
            max_clock_mhz: settings.get(&keys::MAX_CLOCK_MHZ)?,
            clk_pulse_ns: settings.get(&keys::CLK_PULSE_NS)?,
            le_pulse_ns: settings.get(&keys::LE_PULSE_NS)?,
            oe_pulse_ns: settings.get(&keys::OE_PULSE_NS)?,
            sdi_setup_ns: settings.get(&keys::SDI_SETUP_NS)?,
            sdi_hold_ns: settings.get(&keys::SDI_HOLD_NS)?,
            le_setup_ns: settings.get(&keys::LE_SETUP_NS)?,
            le_hold_ns: settings.get(&keys::LE_HOLD_NS)?,
            oe_to_on_ns: settings.get(&keys::OE_TO_ON_NS)?,
            oe_to_off_ns: settings.get(&keys::OE_TO_OFF_NS)?,
            latch_clocks: (settings.get(&keys::LATCH_CLOCKS)?).map(|clocks| clocks as u32),
            startup: settings.get(&keys::STARTUP)?,
        })
    }

    pub(crate) fn latch_clocks_of(&self, chip: &Chip) -> u32 {
        self.latch_clocks.unwrap_or(chip.traits().latch_clocks)
    }

    pub(crate) fn startup_of(&self, chip: &Chip) -> &[StartupWord] {
        self.startup.as_deref().unwrap_or(chip.traits().startup)
    }

    /// `listed` with these changes, if they suit it and each other.
    pub(super) fn apply(
        &self,
        settings: &Settings,
        listed: &'static Chip,
    ) -> Result<&'static Chip, DisplayError> {
        let chip = self.changed(listed);
        if let Some((likely_keys, found, wanted)) = self.conflict(listed, &chip) {
            return Err(settings.error_at(likely_keys, Problem::BadValue { found, wanted }));
        }
        Ok(if chip == *listed {
            listed
        } else {
            intern(chip)
        })
    }

    fn changed(&self, listed: &Chip) -> Chip {
        let mut chip = listed.clone();
        chip.outputs = self.outputs.unwrap_or(chip.outputs);
        let change = |source: &mut Source, figures: &mut [(&mut f64, Option<f64>)]| {
            for (figure, given) in figures {
                if let Some(given) = *given {
                    **figure = given;
                    *source = CHANGED;
                }
            }
        };
        let sources = &mut chip.sources;
        change(
            &mut sources.clock,
            &mut [(&mut chip.max_clock_mhz, self.max_clock_mhz)],
        );
        change(
            &mut sources.sdi,
            &mut [
                (&mut chip.sdi_setup, self.sdi_setup_ns),
                (&mut chip.sdi_hold, self.sdi_hold_ns),
            ],
        );
        change(
            &mut sources.oe_pulse_heavy,
            &mut [(&mut chip.oe_pulse_heavy, self.oe_pulse_ns)],
        );
        change(
            &mut sources.switching,
            &mut [
                (&mut chip.clk_pulse, self.clk_pulse_ns),
                (&mut chip.le_pulse, self.le_pulse_ns),
                (&mut chip.oe_pulse, self.oe_pulse_ns),
                (&mut chip.le_setup, self.le_setup_ns),
                (&mut chip.le_hold, self.le_hold_ns),
                (&mut chip.oe_to_on, self.oe_to_on_ns),
                (&mut chip.oe_to_off, self.oe_to_off_ns),
            ],
        );
        chip
    }

    /// The keys that may be at fault, what is wrong, and what to write.
    fn conflict(
        &self,
        listed: &Chip,
        chip: &Chip,
    ) -> Option<(&'static [&'static str], String, String)> {
        use keys::{LATCH_CLOCKS, OE_PULSE_NS, OE_TO_OFF_NS, OE_TO_ON_NS, OUTPUTS, STARTUP};

        let (outputs, latch_clocks) = (chip.outputs, self.latch_clocks_of(chip));
        let words = self.startup_of(chip);
        let fits = |word: &StartupWord| {
            let bits = |word: &u64| u64::BITS - word.leading_zeros();
            let most = word.by_color.iter().map(bits).fold(word.clocks, u32::max);
            most as usize <= outputs
        };
        let least_pulse = chip.oe_to_on - chip.oe_to_off + MIN_LIGHT_NS;
        let is_reshaped = outputs != listed.outputs || latch_clocks > 0 || !words.is_empty();
        if listed.traits().switches_modes && is_reshaped {
            Some((
                &[OUTPUTS.name, LATCH_CLOCKS.name, STARTUP.name],
                format!(
                    "changing more than the timing of the {}, which has a special mode,",
                    chip.name
                ),
                "`driver.chip = \"generic\"`, and change that".into(),
            ))
        } else if latch_clocks as usize >= outputs {
            Some((
                &[LATCH_CLOCKS.name, OUTPUTS.name],
                format!("a latch of {latch_clocks} clocks on a chip of {outputs} outputs"),
                format!("{} or fewer for `driver.latch_clocks`", outputs - 1),
            ))
        } else if !words.iter().all(fits) {
            Some((
                &[STARTUP.name, OUTPUTS.name],
                "a start-up word that is longer than the chip".into(),
                format!("words of at most {outputs} bits and {outputs} clocks in `driver.startup`"),
            ))
        } else if chip.oe_pulse < least_pulse {
            Some((
                &[OE_PULSE_NS.name, OE_TO_ON_NS.name, OE_TO_OFF_NS.name],
                format!(
                    "an OE pulse of {} ns, which the outputs' turn-on delay would swallow,",
                    chip.oe_pulse
                ),
                format!("{least_pulse} or more for `driver.oe_pulse_ns`"),
            ))
        } else {
            None
        }
    }
}

/// A [`Driver`](super::Driver) refers to its chip for ever, so each distinct one is kept once.
fn intern(chip: Chip) -> &'static Chip {
    static KEPT: Mutex<Vec<&Chip>> = Mutex::new(Vec::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(same) = kept.iter().find(|other| ***other == chip) {
        return same;
    }
    let chip = Box::leak(Box::new(chip));
    kept.push(chip);
    chip
}

/// The values of `driver.startup`: one text or a list of them, with words between spaces or commas.
pub struct StartupWords;

impl ValueKind for StartupWords {
    type Out = Vec<StartupWord>;

    fn wanted(&self) -> String {
        format!(
            "\"none\", or up to {MAX_STARTUP_WORDS} words in hexadecimal, each with its clocks \
             under LE, such as \"7FFF@11 0040@12\". \"7D6B/F16B/ED6B@4\" is one for red, green and \
             blue"
        )
    }

    fn read(&self, value: &Value) -> Result<Self::Out, Problem> {
        let items = match value {
            Value::Text(text) if text.eq_ignore_ascii_case("none") => return Ok(Vec::new()),
            Value::List(items) => items,
            _ => std::slice::from_ref(value),
        };
        let mut words = Vec::new();
        for item in items {
            let refuse = || item.refuse(self.wanted());
            let Value::Text(text) = item else {
                return Err(refuse());
            };
            for word in text.split([' ', ',']).filter(|word| !word.is_empty()) {
                let word = StartupWord::parse(word).filter(|_| words.len() < MAX_STARTUP_WORDS);
                words.push(word.ok_or_else(refuse)?);
            }
        }
        Ok(words)
    }
}
