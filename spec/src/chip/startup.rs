//! The words that some drivers need in their configuration registers.

use crate::map::Color;

/// One word that is shifted into every chip, most significant bit first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StartupWord {
    /// For the chips that drive red, green and blue LEDs.
    pub by_color: [u64; 3],
    /// LE is high over this many of the shift's last rising CLK edges. That selects the register.
    pub clocks: u32,
}

impl StartupWord {
    /// Reads `7FFF@11`, or `7D6B/F16B/ED6B@4` for a word for each colour.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (words, clocks) = text.split_once('@')?;
        let hexadecimal = |word: &str| {
            let digits = word.strip_prefix("0x").or(word.strip_prefix("0X"));
            u64::from_str_radix(digits.unwrap_or(word), 16).ok()
        };
        let words: Vec<_> = words.splitn(4, '/').map(hexadecimal).collect();
        let by_color = match words[..] {
            [all] => [all?; 3],
            [red, green, blue] => [red?, green?, blue?],
            _ => return None,
        };
        let clocks = clocks.parse().ok()?;
        Some(Self { by_color, clocks })
    }

    /// The word of a chip that drives such LEDs. A single colour counts as red.
    pub fn for_color(&self, color: Color) -> u64 {
        self.by_color[color.channels().start]
    }
}
