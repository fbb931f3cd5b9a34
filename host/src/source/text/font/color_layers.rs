//! Colour glyphs that are painted from outlines, by either version of the `COLR` table.

use super::{
    Glyph,
    glyph::{Light, light, over},
    gradient, outline,
};
use read_fonts::{
    model::{
        Font,
        glyph::{
            color::{Brush, Color, ColorGlyph, CompositeMode, PaintSink},
            outline::PathSink,
        },
    },
    types::{BoundingBox, GlyphId, Matrix},
};
use std::{array, iter::zip};

/// The most pixels in the layers and clips that are open at once.
const MAX_OPEN_PIXELS: usize = 4 << 20;

/// Paints into `frame`. `transform` goes from font units to pixels. `None` if the glyph is damaged.
pub fn paint(
    font: &Font,
    glyph: &ColorGlyph,
    transform: Matrix<f32>,
    text_color: [u8; 3],
    frame: Glyph,
) -> Option<Glyph> {
    let area = (frame.width * frame.height) as usize;
    let mut painter = Painter {
        font,
        palette: font.palettes().get(0).map_or(&[], |first| first.colors()),
        text_color,
        frame: &frame,
        transforms: vec![transform],
        clips: vec![vec![1.0; area]],
        layers: vec![vec![[0.0; 4]; area]],
        failed: false,
    };
    glyph.paint(&mut painter).ok()?;
    let picture = painter.layers.pop().filter(|_| !painter.failed)?;
    Some(frame.colored(picture.into_iter()))
}

/// The last entry of each stack is the one in force.
struct Painter<'a> {
    font: &'a Font,
    palette: &'a [Color],
    text_color: [u8; 3],
    frame: &'a Glyph,
    transforms: Vec<Matrix<f32>>,
    /// The share of each pixel of the frame that may be painted.
    clips: Vec<Vec<f32>>,
    layers: Vec<Vec<Light>>,
    failed: bool,
}

impl Painter<'_> {
    fn transform(&self) -> Matrix<f32> {
        self.transforms.last().copied().unwrap_or_default()
    }

    /// The pixels that one more layer or clip gets, which is none after a failure.
    fn room(&mut self) -> usize {
        let area = (self.frame.width * self.frame.height) as usize;
        self.failed |= (self.clips.len() + self.layers.len()) * area > MAX_OPEN_PIXELS;
        if self.failed { 0 } else { area }
    }

    fn push_clip(&mut self, trace: impl Fn(&mut dyn PathSink) -> Option<()>) {
        let mask = outline::frame(&trace).and_then(|frame| outline::fill_path(frame, &trace));
        self.failed |= mask.is_none();
        let (mask, room) = (mask.unwrap_or_default(), self.room());
        let covered = |(x, y)| {
            let x = x + self.frame.left - mask.left;
            let y = y + self.frame.top - mask.top;
            if (0..mask.width).contains(&x) && (0..mask.height).contains(&y) {
                f32::from(mask.ink[(y * mask.width + x) as usize]) / 255.0
            } else {
                0.0
            }
        };
        let outer = self.clips.last().into_iter().flatten().take(room);
        let clip = zip(outer, self.frame.pixels()).map(|(outer, at)| outer.min(covered(at)));
        self.clips.push(clip.collect());
    }
}

impl PaintSink for Painter<'_> {
    fn push_transform(&mut self, transform: Matrix<f32>) {
        self.transforms.push(self.transform() * transform);
    }

    fn pop_transform(&mut self) {
        self.transforms.pop();
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        let (outline, transform) = (self.font.outline_glyphs().get(glyph), self.transform());
        self.push_clip(|sink| match &outline {
            Some(outline) => outline::trace(outline, transform, sink),
            None => Some(()),
        });
    }

    fn push_clip_box(&mut self, edges: BoundingBox<f32>) {
        let corners = [
            (edges.x_min, edges.y_min),
            (edges.x_max, edges.y_min),
            (edges.x_max, edges.y_max),
            (edges.x_min, edges.y_max),
        ];
        let [first, others @ ..] = corners.map(|(x, y)| self.transform().transform(x, y));
        self.push_clip(|sink| {
            sink.move_to(first.0, first.1);
            others.iter().for_each(|&(x, y)| sink.line_to(x, y));
            Some(())
        });
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn fill(&mut self, brush: Brush<'_>) {
        let transform = self.transform();
        // The index 0xffff, which no palette has, stands for the text's colour.
        let palette = |index: u16, alpha: f32| match self.palette.get(usize::from(index)) {
            Some(color) => light(
                [color.red, color.green, color.blue],
                alpha * f32::from(color.alpha) / 255.0,
            ),
            None => light(self.text_color, alpha),
        };
        let (Some(layer), Some(clip)) = (self.layers.last_mut(), self.clips.last()) else {
            return;
        };
        for ((pixel, &share), (x, y)) in zip(zip(layer, clip), self.frame.pixels()) {
            if share > 0.0 {
                let centre = [self.frame.left + x, self.frame.top + y].map(|at| at as f32 + 0.5);
                let color = gradient::color_at(&brush, untransform(transform, centre), palette);
                *pixel = over(color.map(|channel| channel * share), *pixel);
            }
        }
    }

    fn push_layer(&mut self, _mode: CompositeMode) {
        let room = self.room();
        self.layers.push(vec![[0.0; 4]; room]);
    }

    fn pop_layer_with_mode(&mut self, mode: CompositeMode) {
        let top = self.layers.pop().unwrap_or_default();
        for (under, top) in zip(self.layers.last_mut().into_iter().flatten(), top) {
            *under = composite(mode, top, *under);
        }
    }
}

/// The point that `transform` takes to this one.
fn untransform(transform: Matrix<f32>, [x, y]: [f32; 2]) -> [f32; 2] {
    let [xx, yx, xy, yy, dx, dy] = transform.elements();
    let (x, y) = (x - dx, y - dy);
    [yy * x - xy * y, xx * y - yx * x].map(|length| length / (xx * yy - xy * yx))
}

/// The operators and blend modes of the W3C's "Compositing and Blending". The blend modes that emoji
/// fonts do not use are painted as plain layers.
fn composite(mode: CompositeMode, top: Light, under: Light) -> Light {
    use CompositeMode::*;
    let (above, below) = (top[3], under[3]);
    let weigh = |of_top: f32, of_under: f32| {
        array::from_fn(|channel| (top[channel] * of_top + under[channel] * of_under).min(1.0))
    };
    let blend = |blended: fn(f32, f32) -> f32| {
        let mut light = over(top, under);
        if above * below > 0.0 {
            for channel in 0..3 {
                let source = top[channel] / above;
                light[channel] +=
                    above * below * (blended(source, under[channel] / below) - source);
            }
        }
        light
    };
    match mode {
        Clear => weigh(0.0, 0.0),
        Src => top,
        Dest => under,
        DestOver => over(under, top),
        SrcIn => weigh(below, 0.0),
        DestIn => weigh(0.0, above),
        SrcOut => weigh(1.0 - below, 0.0),
        DestOut => weigh(0.0, 1.0 - above),
        SrcAtop => weigh(below, 1.0 - above),
        DestAtop => weigh(1.0 - below, above),
        Xor => weigh(1.0 - below, 1.0 - above),
        Plus => weigh(1.0, 1.0),
        Multiply => blend(|source, backdrop| source * backdrop),
        Screen => blend(|source, backdrop| source + backdrop - source * backdrop),
        SoftLight => blend(|source, backdrop| match source <= 0.5 {
            true => backdrop - (1.0 - 2.0 * source) * backdrop * (1.0 - backdrop),
            false => backdrop + (2.0 * source - 1.0) * (backdrop.sqrt() - backdrop),
        }),
        _ => over(top, under),
    }
}
