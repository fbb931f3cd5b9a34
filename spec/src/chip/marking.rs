//! From what is printed on a package to a chip's name.

use super::CHIPS;

/// Drivers that take grey-scale values and make their own PWM.
const PWM_DRIVERS: &[&str] = &[
    "DP3264", "DP3265", "DP3269", "DP3364", "DP3367", "DP3369", "FM6353", "FM6363", "FM6373",
    "ICN1065", "ICN2053", "ICN2055", "ICN2153", "MBI5051", "MBI5052", "MBI5053", "MBI5151",
    "MBI5152", "MBI5153", "MBI5252", "MBI5253", "MBI5353", "SM16169", "SM16269", "SM16380",
    "TLC5940", "TLC5945", "TLC5946",
];

/// Parts that share a datasheet with a listed one, and other makers' names for one.
const ALIASES: &[(&str, &str)] = &[
    ("FM6126Q", "FM6126A"),
    ("TLC5917", "TLC5916"),
    ("TLC5927", "TLC5926"),
    ("HC595", "74HC595"),
    ("MC74HC595", "74HC595"),
    ("SM74HC595", "74HC595"),
    ("SN74HC595", "74HC595"),
];

/// Parts whose datasheet is not at hand, each with a listed relative of as many outputs.
const STAND_INS: &[(&str, &str)] = &[("MBI5024", "MBI5025"), ("FM6126B", "FM6126A")];

/// The longest run of package and grade codes, such as `IPWRG4`.
const MAX_SUFFIX_CHARS: usize = 7;

/// A marking in capitals, without spaces, and with Chipone's two prefixes made one.
pub(crate) struct Marking(String);

#[derive(Debug, PartialEq)]
pub(crate) enum Part<'a> {
    /// A name in [`CHIPS`], and the letters after it.
    Listed {
        name: &'static str,
        suffix: &'a str,
    },
    Pwm,
    Relative {
        of: &'static str,
    },
    Unknown,
}

impl Marking {
    pub fn new(text: &str) -> Self {
        let text = text.to_ascii_uppercase().replace(' ', "");
        Self(text.replacen("ICND", "ICN", 1))
    }

    /// What follows `name`, if the marking is that part. A further digit makes it another one.
    pub fn suffix_after(&self, name: &str) -> Option<&str> {
        let (start, suffix) = self.0.split_at_checked(name.len())?;
        let is_code = |c: char| c.is_ascii_alphanumeric() || c == '-';
        let is_suffix = suffix.len() <= MAX_SUFFIX_CHARS
            && suffix.chars().all(is_code)
            && !suffix.starts_with(|c: char| c.is_ascii_digit());
        (start.eq_ignore_ascii_case(name) && is_suffix).then_some(suffix)
    }

    pub fn part(&self) -> Part<'_> {
        let own_names = CHIPS.iter().map(|chip| (chip.name, chip.name));
        for (printed, name) in own_names.chain(ALIASES.iter().copied()) {
            if let Some(suffix) = self.suffix_after(printed) {
                return Part::Listed { name, suffix };
            }
        }
        let is = |name: &str| self.suffix_after(name).is_some();
        match STAND_INS.iter().find(|(name, _)| is(name)) {
            Some(&(_, of)) => Part::Relative { of },
            None if PWM_DRIVERS.iter().any(|name| is(name)) => Part::Pwm,
            None => Part::Unknown,
        }
    }
}

/// Whether `suffix` names the package `name`. A revision may follow a dash, and TI puts a
/// temperature grade before the name and an R for a reel after it.
pub(crate) fn names_package(suffix: &str, name: &str) -> bool {
    let code = suffix.split('-').next().unwrap_or_default();
    let bare = code.strip_prefix('I').unwrap_or(code);
    bare.strip_suffix('R').unwrap_or(bare) == name
}
