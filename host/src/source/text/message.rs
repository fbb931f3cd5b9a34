//! One text on one canvas, and its frames.

use super::{
    MAX_CHARS, SIZES, SPEEDS, Scroll, Style, TextError, Warning,
    arrange::{Arrangement, arrange},
    font::{
        Glyph,
        glyph::{Light, light, mix, over},
    },
    layout::Block,
};
use crate::{
    frame::Frame,
    source::{Source, Timed, media::MediaError},
};
use chainlight_spec::color::{light_to_srgb, srgb_to_light};
use std::{array, sync::Arc, time::Duration};

/// Slower text moves by parts of a pixel, so that it has this many frames a second.
const MIN_FPS: f64 = 30.0;

/// Faster text moves by several pixels a frame.
const MAX_FPS: f64 = 120.0;

/// Equal steps at equal times, from just off one edge to just off the other.
#[derive(Clone, Copy)]
struct Motion {
    /// 0 across, 1 down.
    axis: usize,
    /// 1 or -1.
    sign: i32,
    /// A frame moves by `pixels / parts`.
    pixels: u64,
    parts: u64,
    frames: u64,
    time: Duration,
}

/// Text that is ready to play. As a [`Source`] it is a still, or one pass over the canvas.
#[derive(Clone)]
pub struct Message {
    block: Arc<Block>,
    /// The size of the part of a frame that the text keeps to, where that part begins, and the frame's size.
    canvas: [i32; 2],
    corner: [usize; 2],
    frame_size: [usize; 2],
    /// Where the block's corner is before it moves.
    origin: [i32; 2],
    motion: Option<Motion>,
    /// The colour for each coverage.
    shades: [[u8; 3]; 256],
    /// Some glyphs have colours of their own.
    has_colors: bool,
    crisp: bool,
    warnings: Vec<Warning>,
    played: u64,
}

impl Message {
    pub fn new(text: &str, style: &Style, width: usize, height: usize) -> Result<Self, TextError> {
        if text.chars().nth(MAX_CHARS).is_some() {
            return Err(TextError::TooLong);
        }
        if let Some(size) = style.size.filter(|size| !SIZES.contains(size)) {
            return Err(TextError::Size(size));
        }
        if !SPEEDS.contains(&style.speed) {
            return Err(TextError::Speed(style.speed));
        }
        let frame_size = [width, height];
        let (corner, size) = style
            .area
            .map_or(([0; 2], frame_size), |area| (area.corner, area.size));
        let canvas = size.map(|length| length as i32);
        let Arrangement {
            block,
            scroll,
            missing,
            ..
        } = arrange(text, style, canvas)?;
        let halves = [style.align as i32, style.valign as i32];
        let mut origin =
            array::from_fn(|axis| (canvas[axis] - block.size[axis]) * halves[axis] / 2);
        let way = match scroll {
            Scroll::Auto | Scroll::None => None,
            Scroll::Left => Some((0, -1)),
            Scroll::Right => Some((0, 1)),
            Scroll::Up => Some((1, -1)),
            Scroll::Down => Some((1, 1)),
        };
        let motion = way.map(|(axis, sign)| {
            origin[axis] = if sign < 0 {
                canvas[axis]
            } else {
                -block.size[axis]
            };
            let pixels = (style.speed / MAX_FPS).ceil() as u64;
            let parts = if style.crisp {
                1
            } else {
                (MIN_FPS / style.speed).ceil() as u64
            };
            let frames = ((canvas[axis] + block.size[axis]) as u64 * parts).div_ceil(pixels);
            let time = Duration::from_secs_f64(pixels as f64 / parts as f64 / style.speed);
            Motion {
                axis,
                sign,
                pixels,
                parts,
                frames,
                time,
            }
        });
        let mut message = Self {
            has_colors: block
                .glyphs
                .iter()
                .any(|(_, glyph)| !glyph.colors.is_empty()),
            crisp: style.crisp,
            block: Arc::new(block),
            canvas,
            corner,
            frame_size,
            origin,
            motion,
            shades: shades(style),
            warnings: Vec::new(),
            played: 0,
        };
        let warnings = [
            (!missing.is_empty()).then_some(Warning::Missing(missing)),
            message.is_clipped().then_some(Warning::Clipped),
        ];
        message.warnings.extend(warnings.into_iter().flatten());
        Ok(message)
    }

    /// The ways in which the frames differ from the text. Tell them to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub fn scrolls(&self) -> bool {
        self.motion.is_some()
    }

    /// Starts the pass again.
    pub(super) fn rewind(&mut self) {
        self.played = 0;
    }

    /// Whether some ink never comes onto the canvas.
    fn is_clipped(&self) -> bool {
        let is_fixed = |axis| self.motion.is_none_or(|motion| motion.axis != axis);
        let is_off = |axis: usize, at: i32| {
            is_fixed(axis) && !(0..self.canvas[axis]).contains(&(self.origin[axis] + at))
        };
        let overhangs = |axis, at, length| is_off(axis, at) || is_off(axis, at + length - 1);
        self.block.glyphs.iter().any(|&([x, y], ref glyph)| {
            (overhangs(0, x, glyph.width) || overhangs(1, y, glyph.height))
                && (0..).zip(&glyph.ink).any(|(at, &ink)| {
                    ink > 0 && (is_off(0, x + at % glyph.width) || is_off(1, y + at / glyph.width))
                })
        })
    }

    /// A value for each pixel of the canvas, once the text has moved by `pixels`. `add` gets every pixel
    /// of the glyphs that are `in_color` or not, as an index into the glyph's ink.
    fn layer<T: Clone + Default>(
        &self,
        pixels: u64,
        in_color: bool,
        add: impl Fn(&mut T, &Glyph, usize),
    ) -> Vec<T> {
        let ([width, height], mut origin) = (self.canvas, self.origin);
        if let Some(Motion { axis, sign, .. }) = self.motion {
            origin[axis] += sign * pixels as i32;
        }
        let mut layer = vec![T::default(); width as usize * height as usize];
        for ([left, top], glyph) in &self.block.glyphs {
            if glyph.colors.is_empty() == in_color {
                continue;
            }
            let (left, top) = (origin[0] + left, origin[1] + top);
            for x in left.max(0)..width.min(left + glyph.width) {
                for y in top.max(0)..height.min(top + glyph.height) {
                    let at = ((y - top) * glyph.width + x - left) as usize;
                    add(&mut layer[(y * width + x) as usize], glyph, at);
                }
            }
        }
        layer
    }

    /// How much of each pixel the text's colour covers.
    fn coverage(&self, pixels: u64) -> Vec<u8> {
        self.layer(pixels, false, |covered: &mut u8, glyph, at| {
            *covered = covered.saturating_add(glyph.ink[at])
        })
    }

    /// The glyphs that have colours of their own. It is empty if none has.
    fn colors(&self, pixels: u64) -> Vec<Light> {
        if !self.has_colors {
            return Vec::new();
        }
        self.layer(pixels, true, |under, glyph, at| {
            let alpha = f32::from(glyph.ink[at]) / 255.0;
            let alpha = if self.crisp { alpha.round() } else { alpha };
            *under = over(light(glyph.colors[at], alpha), *under);
        })
    }

    fn frame(&self, steps: u64) -> Frame {
        let (moved, parts) = self
            .motion
            .map_or((0, 1), |motion| (steps * motion.pixels, motion.parts));
        let (pixels, part) = (moved / parts, moved % parts);
        let (mut coverage, mut colors) = (self.coverage(pixels), self.colors(pixels));
        if part > 0 {
            for (here, next) in coverage.iter_mut().zip(self.coverage(pixels + 1)) {
                *here = ((u64::from(*here) * (parts - part) + u64::from(next) * part + parts / 2)
                    / parts) as u8;
            }
            for (here, next) in colors.iter_mut().zip(self.colors(pixels + 1)) {
                *here = mix(*here, next, part as f32 / parts as f32);
            }
        }
        let [width, height] = self.canvas.map(|length| length as usize);
        Frame::from_fn(self.frame_size[0], self.frame_size[1], |x, y| {
            let (x, y) = (
                x.wrapping_sub(self.corner[0]),
                y.wrapping_sub(self.corner[1]),
            );
            if x >= width || y >= height {
                return self.shades[0];
            }
            let shade = self.shades[usize::from(coverage[y * width + x])];
            match colors.get(y * width + x) {
                Some(&color) if color[3] > 0.0 => {
                    let [mixed @ .., _] = over(color, light(shade, 1.0));
                    mixed.map(|light| light_to_srgb(light.into()))
                }
                _ => shade,
            }
        })
    }
}

impl Source for Message {
    fn next(&mut self) -> Result<Option<Timed>, MediaError> {
        if Some(self.played) == self.frames_hint() {
            return Ok(None);
        }
        self.played += 1;
        Ok(Some(Timed {
            frame: self.frame(self.played),
            duration: self.motion.map(|motion| motion.time),
        }))
    }

    fn frames_hint(&self) -> Option<u64> {
        Some(self.motion.map_or(1, |motion| motion.frames))
    }
}

/// Mixed as light, so that a stroke is as bright between two pixels as on one.
fn shades(style: &Style) -> [[u8; 3]; 256] {
    array::from_fn(|coverage| {
        let share = coverage as f64 / 255.0;
        let share = if style.crisp { share.round() } else { share };
        array::from_fn(|channel| {
            let [ink, paper] =
                [style.color, style.background].map(|color| srgb_to_light(color[channel]));
            light_to_srgb(paper + (ink - paper) * share)
        })
    })
}
