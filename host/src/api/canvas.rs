//! A picture to draw on.

use crate::frame::Frame;
use embedded_graphics::{pixelcolor::Rgb888, prelude::*};
use std::convert::Infallible;

/// A picture in sRGB, and a [`DrawTarget`]. Drawing is clipped to its edges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Canvas(pub(super) Frame);

impl Canvas {
    /// The colour at `point`, or `None` outside the canvas.
    pub fn pixel(&self, point: Point) -> Option<Rgb888> {
        let [red, green, blue] = self.0.pixels()[self.index(point)?];
        Some(Rgb888::new(red, green, blue))
    }

    /// Red, green and blue of each pixel, row by row from the top left.
    pub fn rgb(&self) -> &[u8] {
        &self.0.rgb
    }

    /// As [`Canvas::rgb`], for frames that come as bytes.
    pub fn rgb_mut(&mut self) -> &mut [u8] {
        &mut self.0.rgb
    }

    fn index(&self, Point { x, y }: Point) -> Option<usize> {
        let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
        (x < self.0.width && y < self.0.height).then(|| y * self.0.width + x)
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(self.0.width as u32, self.0.height as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, color) in pixels {
            if let Some(index) = self.index(point) {
                self.0.rgb.as_chunks_mut().0[index] = [color.r(), color.g(), color.b()];
            }
        }
        Ok(())
    }
}
