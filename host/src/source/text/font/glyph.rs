//! A glyph's pixels, and the line that it stands in.

use crate::frame::Luminance;
use chainlight_spec::color::{light_to_srgb, srgb_to_light};
use std::{array, iter::zip, mem, sync::LazyLock};

/// The most pixels that a glyph may measure, or lie from its pen, either way.
pub const MAX_EXTENT: i32 = 1024;

/// Red, green, blue and alpha from 0 to 1, in linear light, with the colour multiplied by the alpha.
pub type Light = [f32; 4];

/// One glyph's picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Glyph {
    /// From the pen, which is on the baseline, to the ink's top left corner. Down is positive.
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
    pub advance: i32,
    /// How much of each pixel is covered, from 0 to 255, row by row.
    pub ink: Vec<u8>,
    /// The colour of each pixel. It is empty for a glyph that takes the text's colour.
    pub colors: Vec<[u8; 3]>,
}

impl Glyph {
    /// The whole pixels that hold the left, top, right and bottom `edges`, with no ink yet. `None` if
    /// that is too large.
    pub fn spanning(edges: [f32; 4]) -> Option<Self> {
        let [left, top] = [0, 1].map(|side| whole(-edges[side]).saturating_neg());
        let [right, bottom] = [2, 3].map(|side| whole(edges[side]));
        let [width, height] = [right.checked_sub(left)?, bottom.checked_sub(top)?];
        let is_near = |at| (-MAX_EXTENT..=MAX_EXTENT).contains(&at);
        let is_small = |length| (0..=MAX_EXTENT).contains(&length);
        (is_near(left) && is_near(top) && is_small(width) && is_small(height)).then(|| Self {
            left,
            top,
            width,
            height,
            ..Self::default()
        })
    }

    /// The column and row of each pixel, in the order of the ink.
    pub fn pixels(&self) -> impl Iterator<Item = (i32, i32)> + use<> {
        let width = self.width;
        (0..self.height).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }

    /// Fills in the ink from `covered(x, y)`.
    pub fn inked(self, covered: impl Fn(i32, i32) -> bool) -> Self {
        let ink = self.pixels().map(|(x, y)| u8::from(covered(x, y)) * 255);
        Self {
            ink: ink.collect(),
            ..self
        }
    }

    /// Fills in the ink and the colours.
    pub fn colored(self, pixels: impl Iterator<Item = Light>) -> Self {
        let split = |[red, green, blue, alpha]: Light| {
            let code = |light: f32| light_to_srgb((light / alpha).clamp(0.0, 1.0).into());
            ((alpha * 255.0).round() as u8, [red, green, blue].map(code))
        };
        let (ink, colors) = pixels.map(split).unzip();
        Self {
            ink,
            colors,
            ..self
        }
    }

    /// The colours as shades of the text's colour. The brightest quarter of the picture is at full
    /// brightness, so that a red heart is no dimmer than the letters beside it.
    pub fn in_one_color(mut self) -> Self {
        /// Keeps a black picture visible.
        const FLOOR: f32 = 0.02;
        let colors = mem::take(&mut self.colors).into_iter();
        let shine = |color| {
            let shares = zip(light(color, 1.0), Luminance::SHARES);
            shares.fold(FLOOR, |sum, (light, share)| sum + share as f32 * light)
        };
        let luminances: Vec<_> = colors.map(shine).collect();
        let solid = zip(&self.ink, &luminances).filter(|&(&ink, _)| ink > 127);
        let mut sorted: Vec<_> = solid.map(|(_, &luminance)| luminance).collect();
        sorted.sort_by(f32::total_cmp);
        let full = *sorted.get(sorted.len() * 3 / 4).unwrap_or(&FLOOR);
        for (ink, luminance) in zip(&mut self.ink, luminances) {
            *ink = (f32::from(*ink) * (luminance / full).min(1.0)).round() as u8;
        }
        self
    }

    /// Each pixel as a square of `times` by `times`. `None` if that is too large.
    pub fn enlarged(&self, times: i32) -> Option<Self> {
        let [left, top, width, height, advance] =
            [self.left, self.top, self.width, self.height, self.advance]
                .map(|length| length * times);
        let large = Self {
            left,
            top,
            width,
            height,
            advance,
            ..Self::default()
        };
        let small = |(x, y)| self.ink[(y / times * self.width + x / times) as usize];
        (width.max(height) <= MAX_EXTENT).then(|| Self {
            ink: large.pixels().map(small).collect(),
            ..large
        })
    }

    /// The hollow box that stands for a character that the font lacks.
    pub fn missing(line: Line) -> Self {
        let height = (line.ascent * 7 / 8).clamp(3, MAX_EXTENT);
        let width = (height * 2 / 3).max(3);
        let stroke = (height / 12).max(1);
        let inside = |at, length| (stroke..length - stroke).contains(&at);
        let frame = Self {
            left: 0,
            top: -height,
            width,
            height,
            advance: width + stroke,
            ..Self::default()
        };
        frame.inked(|x, y| !(inside(x, width) && inside(y, height)))
    }
}

/// The room that a line of text takes, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// From the top to the baseline.
    pub ascent: i32,
    pub height: i32,
}

impl Line {
    /// The whole number by which a bitmap font comes nearest to `size` from below.
    pub fn times(self, size: i32) -> i32 {
        (size / self.height).max(1)
    }

    pub fn enlarged(self, times: i32) -> Self {
        Self {
            ascent: self.ascent * times,
            height: self.height * times,
        }
    }
}

/// The whole pixels that `length` reaches into. A rounding error does not count as one more.
pub fn whole(length: f32) -> i32 {
    (length - 0.01).ceil() as i32
}

/// An sRGB colour with an alpha from 0 to 1.
pub fn light(color: [u8; 3], alpha: f32) -> Light {
    static LINEAR: LazyLock<[f32; 256]> =
        LazyLock::new(|| array::from_fn(|code| srgb_to_light(code as u8) as f32));
    let [red, green, blue] = color.map(|code| LINEAR[usize::from(code)] * alpha);
    [red, green, blue, alpha]
}

/// Lays `top` over `under`.
pub fn over(top: Light, under: Light) -> Light {
    array::from_fn(|channel| top[channel] + under[channel] * (1.0 - top[3]))
}

/// The colour that is `share` of the way between two.
pub fn mix(from: Light, to: Light, share: f32) -> Light {
    array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share)
}
