//! One picture, as it travels from a source to the board and back from the virtual board.

mod fit;
mod luminance;

pub use fit::{Fit, Fitter, Geometry, Scaling, light_to_code};
pub use luminance::Luminance;

/// The most that a saved picture may be enlarged.
pub const MAX_SCALE: usize = 64;

/// A picture in sRGB.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub width: usize,
    pub height: usize,
    /// Red, green and blue of each pixel, row by row from the top left: `width * height * 3` bytes.
    pub rgb: Vec<u8>,
}

impl Frame {
    /// A picture with every pixel off.
    pub fn black(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            rgb: vec![0; width * height * 3],
        }
    }

    /// A picture whose pixel at `(x, y)` is `color(x, y)`.
    pub fn from_fn(
        width: usize,
        height: usize,
        mut color: impl FnMut(usize, usize) -> [u8; 3],
    ) -> Self {
        let mut rgb = Vec::with_capacity(width * height * 3);
        for y in 0..height {
            for x in 0..width {
                rgb.extend(color(x, y));
            }
        }
        Self { width, height, rgb }
    }

    /// The colour at `(x, y)`. Panics outside the picture.
    pub fn get(&self, x: usize, y: usize) -> [u8; 3] {
        self.pixels()[self.index(x, y)]
    }

    /// Sets the colour at `(x, y)`. Panics outside the picture.
    pub fn set(&mut self, x: usize, y: usize, color: [u8; 3]) {
        let index = self.index(x, y);
        self.rgb.as_chunks_mut().0[index] = color;
    }

    /// Every pixel, row by row.
    pub fn pixels(&self) -> &[[u8; 3]] {
        self.rgb.as_chunks().0
    }

    /// A picture of random bytes, the same on every run.
    #[cfg(test)]
    pub fn noise(width: usize, height: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        Self::from_fn(width, height, |_, _| [(); 3].map(|()| random.u8(..)))
    }

    fn index(&self, x: usize, y: usize) -> usize {
        let Self { width, height, .. } = *self;
        assert!(
            x < width && y < height,
            "({x}, {y}) is outside {width}x{height}"
        );
        y * width + x
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pixels_are_stored_row_by_row() {
        let mut frame = Frame::black(2, 2);
        frame.set(0, 1, [1, 2, 3]);
        assert_eq!(frame.rgb, [0, 0, 0, 0, 0, 0, 1, 2, 3, 0, 0, 0]);
        assert_eq!(frame, Frame::from_fn(2, 2, |x, y| frame.get(x, y)));
    }

    #[test]
    #[should_panic(expected = "outside 2x2")]
    fn a_column_past_the_edge_does_not_wrap_to_the_next_row() {
        Frame::black(2, 2).get(2, 0);
    }
}
