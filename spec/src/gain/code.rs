//! The MBI5368's configuration code: datasheet, "8-Bit Configuration Code and Current Gain CG".

use std::ops::RangeInclusive;

/// One unit's configuration latch. From bit 0 up it holds CM, HC and CC0 to CC5, and bit 7 is sent first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Code(pub u8);

impl Code {
    pub const POWER_ON: Self = Self(0xFF);
    pub const LOWEST: Self = Self(0);

    fn high_multiplier(self) -> bool {
        self.0 & 1 == 1
    }

    /// CG, from 1/12 to 127/128.
    pub fn gain(self) -> f64 {
        // CC0 is the most significant bit of D, though it is the lowest of the six in the latch.
        let d = f64::from(self.0.reverse_bits() & 63);
        let voltage_gain = f64::from(1 + (self.0 >> 1 & 1)) * (1.0 + d / 64.0) / 4.0;
        voltage_gain / if self.high_multiplier() { 1.0 } else { 3.0 }
    }

    /// The currents that the code's multiplier is specified for, in mA.
    pub fn rated_milliamps(self) -> RangeInclusive<f64> {
        if self.high_multiplier() {
            10.0..=60.0
        } else {
            5.0..=40.0
        }
    }

    /// The code nearest to `gain`, where a gain of 1 gives `full_milliamps`. Where both
    /// multipliers come near, it takes the one that is specified for the current.
    pub fn nearest(gain: f64, full_milliamps: f64) -> Self {
        let cost = |code: &Self| {
            let rated = code
                .rated_milliamps()
                .contains(&(code.gain() * full_milliamps));
            // The steps of one multiplier are at most 1/64 apart.
            (code.gain() / gain).ln().abs() + if rated { 0.0 } else { 1.0 / 128.0 }
        };
        let codes = (0..=u8::MAX).map(Self);
        codes
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(Self::POWER_ON)
    }
}
