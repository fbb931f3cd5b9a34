//! A band order in which the lane may cross the width several times, or return to a band.

use crate::display::MAX_POSITIONS;
use std::fmt;

/// One turn of a lane's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Band {
    /// From 0 at the top of the strip.
    pub index: usize,
    /// The block runs from right to left.
    pub backwards: bool,
}

impl Band {
    /// Reads a word such as `0r`.
    fn parse(word: &str) -> Option<Self> {
        let digits = word.strip_suffix(['r', 'R']);
        Some(Self {
            index: digits.unwrap_or(word).parse().ok()?,
            backwards: digits.is_some(),
        })
    }
}

/// All that `panel.bands` can say. It prints as that key writes it.
///
/// In each pass the lane crosses the whole width with some of the bands, as in `3 2 | 1 0`. A pass
/// may name its bands several times, as in `0 1 1 0`, and each turn takes the band's next block.
#[derive(Debug, Clone, PartialEq)]
pub struct Passes {
    passes: Vec<Vec<Turn>>,
    /// How many turns each band has.
    repeats: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Turn {
    band: Band,
    /// The earlier turns of the same band.
    repeat: usize,
}

impl Passes {
    pub(crate) const WANTED: &str = "each band from 0 up once, with `r` after one that runs backwards \
        and `|` between passes, such as \"0r 1\" or \"3 2 | 1 0\". If bands repeat, each must do so \
        equally often, and within one pass";

    /// `None` unless every band from 0 up is in just one pass, and as often as each other band.
    pub fn new(passes: &[Vec<Band>]) -> Option<Self> {
        let turns: usize = passes.iter().map(Vec::len).sum();
        let last = passes.iter().flatten().map(|band| band.index).max()?;
        if last >= turns || passes.iter().any(Vec::is_empty) {
            return None;
        }
        let mut counts = vec![0; last + 1];
        let repeats = turns / counts.len();
        let mut checked = Vec::new();
        for pass in passes {
            let mut turns = Vec::new();
            for &band in pass {
                let repeat = counts[band.index];
                turns.push(Turn { band, repeat });
                counts[band.index] += 1;
            }
            if pass.iter().any(|band| counts[band.index] != repeats) {
                return None;
            }
            checked.push(turns);
        }
        (!counts.contains(&0)).then_some(Self {
            passes: checked,
            repeats,
        })
    }

    /// Reads text such as `2r 3 | 0r 1`. `None` as for [`Passes::new`], or if no lane is so long.
    pub fn parse(text: &str) -> Option<Self> {
        // Each turn takes a position at least.
        let mut room = MAX_POSITIONS;
        let pass = |text: &str| {
            let words = text.split([' ', ',']).filter(|word| !word.is_empty());
            room = room.checked_sub(words.clone().count())?;
            let bands: Vec<_> = words.map(Band::parse).collect::<Option<_>>()?;
            (!bands.is_empty()).then_some(bands)
        };
        let passes: Vec<_> = text.split('|').map(pass).collect::<Option<_>>()?;
        Self::new(&passes)
    }

    /// One pass from the top down, none backwards. There is one band at least.
    pub fn plain(bands: usize) -> Self {
        let band = |index| Band {
            index,
            backwards: false,
        };
        let turn = |band| Turn { band, repeat: 0 };
        Self {
            passes: vec![(0..bands).map(band).map(turn).collect()],
            repeats: 1,
        }
    }

    /// The number of bands, which is the lines that the lane lights at once.
    pub fn band_count(&self) -> usize {
        self.passes.iter().map(Vec::len).sum::<usize>() / self.repeats
    }

    /// How many turns each band has in its pass. The width is a multiple of as many blocks.
    pub fn repeats(&self) -> usize {
        self.repeats
    }

    /// The column and the band of a lane's pixel, counted from the far end of the lane. `None` past
    /// its last pixel.
    pub fn place(&self, mut pixel: usize, block: usize, width: usize) -> Option<(usize, usize)> {
        for pass in &self.passes {
            let pixels = pass.len() / self.repeats * width;
            if pixel < pixels {
                let (turns, step) = (pixel / block, pixel % block);
                let Turn { band, repeat } = pass[turns % pass.len()];
                let left = (turns / pass.len() * self.repeats + repeat) * block;
                let column = if band.backwards {
                    block - 1 - step
                } else {
                    step
                };
                return Some((left + column, band.index));
            }
            pixel -= pixels;
        }
        None
    }
}

impl fmt::Display for Passes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let word = |Turn { band, .. }: &Turn| {
            format!("{}{}", band.index, if band.backwards { "r" } else { "" })
        };
        let words = |pass: &Vec<Turn>| Vec::from_iter(pass.iter().map(word)).join(" ");
        f.write_str(&Vec::from_iter(self.passes.iter().map(words)).join(" | "))
    }
}
