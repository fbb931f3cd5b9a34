//! A display, as its file describes it.

use crate::{chip::Chip, layout::Layout, map::Map};

/// A checked display file.
#[derive(Debug, Clone, PartialEq)]
pub struct Display {
    pub board: Board,
    pub driver: Driver,
    pub timing: Timing,
    pub color: ColorSettings,
    pub power: Power,
    pub map: Map,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Board {
    pub layout: Layout,
    /// The core clock, twice the fastest shift clock: 49.5 MHz, or 48 MHz on request.
    pub core_hz: u32,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Driver {
    pub chip: &'static Chip,
    pub rext_ohms: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Timing {
    /// A ceiling on the shift clock.
    pub clock_mhz: Option<f64>,
    /// Bits of depth, 1 to 16.
    pub planes: usize,
    /// How long the outputs stay off after a row address changes.
    pub row_blank_ns: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ColorSettings {
    /// A share of full light, 0 to 1.
    pub brightness: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Power {
    pub stagger: Stagger,
}

/// How the OE groups share a slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stagger {
    /// All groups switch together.
    Off,
    /// Each group switches one tick after the one before.
    Edges,
}
