//! Fills a glyph's outline, with the exact share of each pixel that it covers.

use super::Glyph;
use ab_glyph_rasterizer::{Point, Rasterizer, point};
use read_fonts::{
    model::glyph::outline::{
        ControlBoundsSink, DrawMemory, DrawOptions, OutlineGlyph, PathSink, TransformSink,
    },
    types::Matrix,
};

/// Draws into `frame`, which holds the whole outline. `transform` goes from font units to pixels.
pub fn fill(outline: &OutlineGlyph, transform: Matrix<f32>, frame: Glyph) -> Option<Glyph> {
    fill_path(frame, |sink| trace(outline, transform, sink))
}

/// As [`fill`], for any path. `trace` gives it in pixels from the pen.
pub fn fill_path(
    frame: Glyph,
    trace: impl FnOnce(&mut dyn PathSink) -> Option<()>,
) -> Option<Glyph> {
    let mut filler = Filler {
        rasterizer: Rasterizer::new(frame.width as usize, frame.height as usize),
        frame: &frame,
        start: Point::default(),
        pen: Point::default(),
    };
    trace(&mut filler)?;
    filler.close();
    let mut ink = Vec::with_capacity((frame.width * frame.height) as usize);
    let rasterizer = filler.rasterizer;
    rasterizer.for_each_pixel(|_, covered| ink.push((covered * 255.0).round() as u8));
    Some(Glyph { ink, ..frame })
}

/// The pixels that hold a path. `None` if that is too many.
pub fn frame(trace: impl FnOnce(&mut dyn PathSink) -> Option<()>) -> Option<Glyph> {
    let mut sink = ControlBoundsSink::new();
    trace(&mut sink)?;
    let bounds = sink.bounding_box().unwrap_or_default();
    Glyph::spanning([bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max])
}

/// `None` if the outline is damaged.
pub fn trace(
    outline: &OutlineGlyph,
    transform: Matrix<f32>,
    sink: &mut dyn PathSink,
) -> Option<()> {
    let mut sink = TransformSink::new(sink, transform);
    let drawn = outline.draw(&DrawOptions::new(), DrawMemory::Scratch, &mut sink);
    drawn.ok().map(drop)
}

struct Filler<'a> {
    rasterizer: Rasterizer,
    frame: &'a Glyph,
    /// Where the contour began.
    start: Point,
    pen: Point,
}

impl Filler<'_> {
    /// The rasterizer does not clip, so a point must not be outside by even a rounding error.
    fn inside(&self, x: f32, y: f32) -> Point {
        let within =
            |at: f32, from: i32, length: i32| (at - from as f32).max(0.0).min(length as f32);
        point(
            within(x, self.frame.left, self.frame.width),
            within(y, self.frame.top, self.frame.height),
        )
    }
}

impl PathSink for Filler<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.close();
        self.start = self.inside(x, y);
        self.pen = self.start;
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let end = self.inside(x, y);
        self.rasterizer.draw_line(self.pen, end);
        self.pen = end;
    }

    fn quad_to(&mut self, cx0: f32, cy0: f32, x: f32, y: f32) {
        let (control, end) = (self.inside(cx0, cy0), self.inside(x, y));
        self.rasterizer.draw_quad(self.pen, control, end);
        self.pen = end;
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        let (first, second) = (self.inside(cx0, cy0), self.inside(cx1, cy1));
        let end = self.inside(x, y);
        self.rasterizer.draw_cubic(self.pen, first, second, end);
        self.pen = end;
    }

    fn close(&mut self) {
        self.rasterizer.draw_line(self.pen, self.start);
        self.pen = self.start;
    }
}
