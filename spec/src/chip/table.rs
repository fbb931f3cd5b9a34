//! The list of chips, and what their rows share. Each row's `sources` name its datasheet's tables.

use super::{
    Chip, Package,
    Source::{self, Sheet},
    Sources, StartupWord, general, hub75, macroblock,
};
use std::borrow::Cow;

pub const NO_WORDS: Cow<[StartupWord]> = Cow::Borrowed(&[]);

pub const SWITCHING: Source = Sheet("Switching Characteristics");
pub const ELECTRICAL: Source = Sheet("Electrical Characteristics");
pub const RATINGS: Source = Sheet("Maximum Ratings");
pub const RECOMMENDED: Source = Sheet("Recommended Operating Conditions");

/// Where most sheets keep each figure. Of two tables with one name, a row uses its own supply's.
pub const DEFAULT_SOURCES: Sources = Sources {
    switching: SWITCHING,
    electrical: ELECTRICAL,
    clock: SWITCHING,
    sdi: SWITCHING,
    sdo_delay: SWITCHING,
    oe_pulse_heavy: SWITCHING,
    rext_volts: Sheet("Adjusting Output Current"),
    knee: ELECTRICAL,
    packages: RATINGS,
};

pub const fn package(name: &'static str, rth: f64, watts: f64) -> Package {
    Package {
        name,
        rth,
        listed_watts: Some(watts),
    }
}

/// A package whose datasheet lists no limit of power.
pub const fn unlisted(name: &'static str, rth: f64) -> Package {
    Package {
        name,
        rth,
        listed_watts: None,
    }
}

/// For a chip of which no figure is known.
pub const fn all_from(source: Source) -> Sources {
    Sources {
        switching: source,
        electrical: source,
        clock: source,
        sdi: source,
        sdo_delay: source,
        oe_pulse_heavy: source,
        rext_volts: source,
        knee: source,
        packages: source,
    }
}

/// Every chip at every supply for which its timing is known.
pub const CHIPS: &[Chip] = &[
    macroblock::MBI5025,
    macroblock::MBI5025_3V3,
    macroblock::MBI5167,
    macroblock::MBI5167_3V3,
    macroblock::MBI5168,
    macroblock::MBI5169,
    macroblock::MBI5169_3V3,
    macroblock::MBI5368,
    macroblock::MBI5368_3V3,
    macroblock::MBI5026,
    hub75::MBI5124,
    hub75::MBI5124_3V3,
    hub75::FM6124,
    hub75::FM6126A,
    hub75::FM6127,
    hub75::ICN2037,
    hub75::ICN2038S,
    hub75::DP3246,
    hub75::DP5125,
    general::TLC5916,
    general::TLC5916_3V3,
    general::TLC5926,
    general::TLC5926_3V3,
    general::HC595,
    general::HC595_3V3,
    general::GENERIC,
    general::GENERIC_3V3,
];
