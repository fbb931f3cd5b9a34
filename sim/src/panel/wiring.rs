//! From the FPGA's pins to the inputs of the chips.

use chainlight_spec::layout::{PinSharing, Pinout};

use super::Panel;
use super::adapter::Adapter;
use super::pulse::ones;
use crate::pins::Pins;

/// `led_clk` is clock 0, and `led_clk_b` clock 1.
pub(super) const MAX_CLOCKS: usize = 2;

/// What the chips and the row decoder see at one instant.
#[derive(Clone, Copy, Default)]
pub(super) struct Levels {
    pub clk: [bool; MAX_CLOCKS],
    pub le: bool,
    pub lit: u8,
    /// The first chip's SDI, with lane 0 in bit 0.
    pub sdi: u32,
    pub row: u8,
    pub bias: bool,
}

impl Levels {
    /// Each pin on the input of the same name.
    pub fn of(pins: &Pins) -> Self {
        Self {
            clk: [pins.clk, false],
            le: pins.le,
            lit: pins.lit,
            sdi: pins.sdi.into(),
            row: pins.row,
            bias: pins.bias,
        }
    }

    #[inline]
    pub fn rose(&self, old: &Self, clock: usize) -> bool {
        self.clk[clock] && !old.clk[clock]
    }
}

pub(super) enum Wiring {
    Direct,
    /// Lane `n` and lane `data_pins + n` are both on data pin `n`.
    SecondClock {
        data_pins: usize,
    },
    Adapter(Box<Adapter>),
}

impl Wiring {
    pub fn of(pinout: &Pinout) -> Self {
        let data_pins = pinout.data_pins.min(u16::BITS as usize);
        match pinout.sharing {
            PinSharing::SecondClock => Self::SecondClock { data_pins },
            PinSharing::Adapter => Self::Adapter(Box::new(Adapter::new(data_pins))),
            _ => Self::Direct,
        }
    }

    /// The inputs while every pin is still low.
    pub fn at_power_up(&self) -> Levels {
        match self {
            Self::Adapter(adapter) => adapter.levels(),
            _ => Levels::default(),
        }
    }
}

impl Panel {
    /// The pins have these levels from `time_ps` on. Calls in which nothing changes may be left
    /// out. Time never runs backwards: an earlier time counts as the latest one.
    #[inline(always)]
    pub fn step(&mut self, time_ps: u64, pins: &Pins) {
        if let Wiring::Direct = self.wiring {
            self.now = self.now.max(time_ps);
            self.apply_on::<1>(Levels::of(pins));
        } else {
            self.step_shared(time_ps, pins);
        }
    }

    /// Kept out of line, so that it costs a layout with one clock nothing.
    #[inline(never)]
    fn step_shared(&mut self, time_ps: u64, pins: &Pins) {
        self.advance(time_ps);
        let mut levels = Levels::of(pins);
        match &mut self.wiring {
            Wiring::Direct => {}
            Wiring::SecondClock { data_pins } => {
                levels.clk[1] = pins.clk_b;
                levels.sdi &= ones(*data_pins);
                levels.sdi |= levels.sdi << *data_pins;
            }
            Wiring::Adapter(adapter) => {
                adapter.step(self.now, pins, &mut self.checker);
                levels = adapter.levels();
            }
        }
        self.apply(levels);
    }

    /// Lets time pass with the FPGA's pins still. An adapter's outputs may move meanwhile.
    pub(super) fn advance(&mut self, time_ps: u64) {
        while let Wiring::Adapter(adapter) = &mut self.wiring
            && let Some(at) = adapter.next_change(time_ps)
        {
            let levels = adapter.levels();
            self.now = self.now.max(at);
            self.apply(levels);
        }
        self.now = self.now.max(time_ps);
    }
}
