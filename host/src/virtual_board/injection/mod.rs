//! `--fault`: faults to inject into the virtual panel or its serial line, as the user writes them.

// Without the virtual board the option is only parsed, and then refused.
#[cfg(feature = "sim")]
mod locate;

use chainlight_spec::map::Color;
#[cfg(feature = "sim")]
pub use locate::{line, locate};
use std::{fmt, str::FromStr};

const FORMS: &str = "write open:X,Y[,COLOR], short:X,Y[,COLOR], break:LANE,CHIP, stuck:LANE,0|1, length:LANE,CHIPS or noise:RATE[,SEED]";

/// Far more than any lane can drive, and few enough to simulate.
const MAX_CHIPS: usize = 4096;

#[derive(Clone, Copy, PartialEq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
enum FaultKind {
    Open,
    Short,
    Break,
    Stuck,
    Length,
    /// The chance of a fault in a byte.
    Noise(f64),
}

/// One `--fault`, well formed but not yet held against a display.
#[derive(Clone, Copy)]
pub struct InjectedFault {
    kind: FaultKind,
    /// X and Y; or the lane, and then its chip, level or length; or a seed.
    numbers: [usize; 2],
    color: Option<Color>,
}

impl FromStr for InjectedFault {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, place) = text.split_once(':').ok_or(FORMS)?;
        if name == "noise" {
            return noise(place);
        }
        let kind = name.parse().map_err(|_| FORMS)?;
        let fields: Vec<_> = place.split(',').map(str::trim).collect();
        let (first, second, color) = match (kind, &fields[..]) {
            (_, &[first, second]) => (first, second, None),
            (FaultKind::Open | FaultKind::Short, &[x, y, name]) => (x, y, Some(color(name)?)),
            _ => return Err(FORMS.into()),
        };
        let number = |field: &str| {
            field
                .parse()
                .map_err(|_| format!("`{field}` is not a number from 0 up; {FORMS}"))
        };
        let numbers = [number(first)?, number(second)?];
        match (kind, numbers[1]) {
            (FaultKind::Stuck, 2..) => Err("a line is stuck at 0 or 1".into()),
            (FaultKind::Length, chips) if !(1..=MAX_CHIPS).contains(&chips) => Err(format!(
                "give a lane 1 to {MAX_CHIPS} chips; for one that gets no data, use break:LANE,0"
            )),
            _ => Ok(Self {
                kind,
                numbers,
                color,
            }),
        }
    }
}

fn noise(text: &str) -> Result<InjectedFault, String> {
    let (rate, seed) = text.split_once(',').unwrap_or((text, "0"));
    let rate = rate
        .trim()
        .parse()
        .ok()
        .filter(|rate| (0.0..=1.0).contains(rate));
    let rate =
        rate.ok_or("give the noise as a share of the bytes, from 0 to 1, such as noise:0.001")?;
    let seed = seed
        .trim()
        .parse()
        .map_err(|_| format!("the seed `{seed}` is not a number from 0 up"))?;
    Ok(InjectedFault {
        kind: FaultKind::Noise(rate),
        numbers: [seed, 0],
        color: None,
    })
}

fn color(text: &str) -> Result<Color, String> {
    text.parse().map_err(|_| {
        format!(
            "`{}` is not a colour; write r, g or b, or leave it out",
            text.to_lowercase()
        )
    })
}

impl fmt::Display for InjectedFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.numbers;
        if let FaultKind::Noise(rate) = self.kind {
            return write!(f, "noise:{rate},{first}");
        }
        write!(f, "{}:{first},{second}", self.kind)?;
        self.color
            .map_or(Ok(()), |color| write!(f, ",{}", color.letter()))
    }
}
