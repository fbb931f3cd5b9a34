//! The order of a pixel's LEDs on its lanes or outputs.

use crate::{
    display::{
        Problem,
        kinds::{Value, text, unknown_word},
    },
    map::Color::{self, Blue, Green, Red},
};

/// The colour on each of a pixel's lanes or outputs. One of three may have no LED.
#[derive(Debug, Clone, Copy)]
pub struct ColorOrder {
    slots: [Option<Color>; 3],
    count: usize,
}

impl ColorOrder {
    pub const RGB: Self = Self {
        slots: [Some(Red), Some(Green), Some(Blue)],
        count: 3,
    };

    const SINGLE: Self = Self {
        slots: [Some(Color::Single), None, None],
        count: 1,
    };

    /// Reads `single`, or two or three different colours such as `gbr`, `rg` or `rg-`.
    fn parse(word: &str) -> Option<Self> {
        if word.eq_ignore_ascii_case("single") {
            return Some(Self::SINGLE);
        }
        let mut slots = [None; 3];
        for (index, letter) in word.bytes().enumerate() {
            let color = match letter.to_ascii_lowercase() {
                b'r' => Some(Red),
                b'g' => Some(Green),
                b'b' => Some(Blue),
                b'-' => None,
                _ => return None,
            };
            if color.is_some() && slots.contains(&color) {
                return None;
            }
            *slots.get_mut(index)? = color;
        }
        (slots.iter().flatten().count() >= 2).then_some(Self {
            slots,
            count: word.len(),
        })
    }

    /// By increasing lane or position.
    pub fn slots(&self) -> &[Option<Color>] {
        &self.slots[..self.count]
    }
}

/// The values of `panel.colors`.
pub fn color_order(value: &Value) -> Result<ColorOrder, Problem> {
    const WANTED: &str = "a colour order such as \"rgb\", \"rg\" or \"rg-\", or \"single\"";
    const WORDS: [&str; 7] = ["rgb", "rbg", "grb", "gbr", "brg", "bgr", "single"];
    const PAIRS: &str = "two colours, such as rg, or rg- where the third lane or output has no LED";

    let word = text(value, WANTED)?;
    ColorOrder::parse(&word).ok_or_else(|| unknown_word(&word, WORDS.into_iter(), Some(PAIRS)))
}
