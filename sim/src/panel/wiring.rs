//! From the FPGA's pins to the inputs of the chips.

use chainlight_spec::layout::{PinSharing, Pinout};

use super::adapter::Adapter;
use super::inputs::ChipInputs;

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
        let data_pins = pinout.data_pins;
        match pinout.sharing {
            PinSharing::SecondClock => Self::SecondClock { data_pins },
            PinSharing::Adapter => Self::Adapter(Box::new(Adapter::new(data_pins))),
            PinSharing::None => Self::Direct,
        }
    }

    /// The inputs while every pin is still low.
    pub fn at_power_up(&self) -> ChipInputs {
        match self {
            Self::Adapter(adapter) => adapter.levels(),
            _ => ChipInputs::default(),
        }
    }
}
