//! A camera's exposure, and the exposures that camera error is quoted at.

use std::{fmt, str::FromStr};

use serde::{Serialize, Serializer};

/// The shortest and the longest exposure that can be named, in seconds.
const RANGE: std::ops::RangeInclusive<f64> = 1.0 / 32_000.0..=1.0;

/// An exposure time, written as photographers do: `1/250`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shutter {
    seconds: f64,
}

impl Shutter {
    /// 1/60, 1/250 and 1/1000 s.
    pub const USUAL: [Self; 3] = [
        Self::one_over(60.0),
        Self::one_over(250.0),
        Self::one_over(1000.0),
    ];

    pub(crate) const WANTED: &str = "an exposure from \"1/32000\" to 1 second, such as \"1/250\"";

    const fn one_over(denominator: f64) -> Self {
        Self {
            seconds: 1.0 / denominator,
        }
    }

    fn from_seconds(seconds: f64) -> Option<Self> {
        RANGE.contains(&seconds).then_some(Self { seconds })
    }

    pub fn seconds(self) -> f64 {
        self.seconds
    }

    /// Seven exposures, in seconds, spread over the octave round this one. No period suits them all.
    pub fn neighbours(self) -> [f64; 7] {
        std::array::from_fn(|index| self.seconds * ((index as f64 - 3.0) / 7.0).exp2())
    }
}

/// A fraction or a decimal number of seconds, with or without the `s`.
impl FromStr for Shutter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let text = text.strip_suffix('s').unwrap_or(text);
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let number = |text: &str| text.trim().parse::<f64>().ok().filter(|n| *n > 0.0);
        (number(above).zip(number(below)))
            .and_then(|(above, below)| Self::from_seconds(above / below))
            .ok_or_else(|| format!("use {}", Self::WANTED))
    }
}

impl fmt::Display for Shutter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "1/{}", (100.0 / self.seconds).round() / 100.0)
    }
}

impl Serialize for Shutter {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shutter_is_a_fraction_or_a_number_of_seconds() {
        for (text, written) in [
            ("1/250", "1/250"),
            (" 1 / 250 s", "1/250"),
            ("0.004s", "1/250"),
            ("1001/60000", "1/59.94"),
            ("1", "1/1"),
        ] {
            assert_eq!(text.parse::<Shutter>().unwrap().to_string(), written);
        }
        for text in ["250", "1/0", "0", "-1/-250", "1/2/3", "nan", "inf/inf", ""] {
            assert!(text.parse::<Shutter>().unwrap_err().contains("1/250"));
        }
    }
}
