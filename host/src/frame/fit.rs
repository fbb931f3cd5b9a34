//! Fitting a picture of any size to the canvas, in linear light.

use std::sync::LazyLock;

use chainlight_spec::color::srgb_to_light;
use fast_image_resize::{
    FilterType, ResizeAlg, ResizeOptions, Resizer,
    images::{TypedImage, TypedImageRef},
    pixels::U16x3,
};

use super::Frame;

/// Rows made linear at a time, so that a large picture is never held twice.
const STRIP_ROWS: usize = 32;

/// The light of each 8-bit sRGB value, in 65,535ths.
static LIGHT: LazyLock<[u16; 256]> = LazyLock::new(|| {
    std::array::from_fn(|code| (srgb_to_light(code as u8) * 65535.0).round() as u16)
});

/// The 8-bit sRGB value nearest to each amount of light.
static CODE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let midpoints: Vec<u16> = LIGHT
        .windows(2)
        .map(|pair| pair[0].midpoint(pair[1]))
        .collect();
    (0..=u16::MAX)
        .map(|light| midpoints.partition_point(|&m| m < light) as u8)
        .collect()
});

/// The 8-bit sRGB value nearest to `light`, which is in 65,535ths.
#[inline]
pub fn light_to_code(light: u16) -> u8 {
    CODE[usize::from(light)]
}

/// What to do with a picture whose shape is not the canvas's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Fit {
    /// Show the whole picture, with letterbox bars in the background colour
    #[default]
    Contain,
    /// Fill the canvas, and crop what does not fit
    Cover,
    /// Fill the canvas, and ignore the aspect ratio
    Stretch,
}

/// How a picture of another size is resampled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Scaling {
    /// Interpolate between neighbouring pixels, in linear light
    #[default]
    Smooth,
    /// Take the nearest pixel, which keeps pixel art sharp
    Nearest,
}

/// The size of the canvas that frames are made for, and how a picture of another aspect ratio is fitted to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub width: usize,
    pub height: usize,
    pub fit: Fit,
}

/// Which part of the picture goes to which part of the canvas, along one axis.
struct AxisMapping {
    from: f64,
    from_length: f64,
    to: usize,
    to_length: usize,
}

impl AxisMapping {
    /// Centres `picture` pixels, enlarged by `zoom`, on `canvas` pixels.
    fn new(picture: usize, canvas: usize, zoom: f64) -> Self {
        let whole = picture as f64;
        let to_length = ((whole * zoom).round() as usize).clamp(1, canvas);
        let from_length = (canvas as f64 / zoom).min(whole);
        let from = (whole - from_length) / 2.0;
        Self {
            // Half a pixel off centre is better than blurring a picture that is only cropped.
            from: if zoom == 1.0 { from.floor() } else { from },
            from_length,
            to: (canvas - to_length) / 2,
            to_length,
        }
    }

    fn unchanged(length: usize) -> Self {
        Self::new(length, length, 1.0)
    }

    fn shrinks(&self) -> bool {
        self.from_length > self.to_length as f64
    }
}

/// Makes canvas frames from pictures. One that has the canvas size keeps its exact colours.
pub struct Fitter {
    canvas: Geometry,
    scaling: Scaling,
    background: [u8; 3],
    resizer: Resizer,
}

impl Fitter {
    /// `background` shows through transparent pixels, and fills the bars.
    pub fn new(canvas: Geometry, scaling: Scaling, background: [u8; 3]) -> Self {
        Self {
            canvas,
            scaling,
            background,
            resizer: Resizer::new(),
        }
    }

    /// Fits rows of `width` opaque pixels. There must be at least one pixel.
    pub fn rgb(&mut self, bytes: &[u8], width: usize) -> Frame {
        self.fit(bytes.as_chunks().0, width, |&pixel: &[u8; 3]| pixel)
    }

    /// As [`rgb`](Self::rgb), with alpha blended over the background in sRGB, as browsers do.
    pub fn rgba(&mut self, bytes: &[u8], width: usize) -> Frame {
        let background = self.background.map(u16::from);
        self.fit(bytes.as_chunks().0, width, |pixel: &[u8; 4]| match *pixel {
            [r, g, b, 255] => [r, g, b],
            _ => {
                let (pixel, alpha) = (pixel.map(u16::from), u16::from(pixel[3]));
                [0, 1, 2]
                    .map(|c| ((pixel[c] * alpha + background[c] * (255 - alpha) + 127) / 255) as u8)
            }
        })
    }

    fn fit<P>(&mut self, pixels: &[P], width: usize, color: impl Fn(&P) -> [u8; 3]) -> Frame {
        let height = pixels.len() / width;
        let (across, down) = self.axis_mappings(width, height);
        let light = &*LIGHT;
        let code = &*CODE;

        let mut narrow = Vec::with_capacity(across.to_length * height);
        let mut linear = Vec::new();
        for strip in pixels.chunks(width * STRIP_ROWS) {
            linear.clear();
            linear.extend(
                strip
                    .iter()
                    .map(|pixel| U16x3::new(color(pixel).map(|c| light[usize::from(c)]))),
            );
            let rows = AxisMapping::unchanged(strip.len() / width);
            narrow.extend_from_slice(self.resize(&linear, width, [&across, &rows]).pixels());
        }
        let columns = AxisMapping::unchanged(across.to_length);
        let fitted = self.resize(&narrow, across.to_length, [&columns, &down]);

        let canvas = self.canvas;
        let mut frame = Frame::from_fn(canvas.width, canvas.height, |_, _| self.background);
        for (y, row) in (down.to..).zip(fitted.pixels().chunks(across.to_length)) {
            for (x, pixel) in (across.to..).zip(row) {
                frame.set(x, y, pixel.0.map(|l| code[usize::from(l)]));
            }
        }
        frame
    }

    fn axis_mappings(&self, width: usize, height: usize) -> (AxisMapping, AxisMapping) {
        let canvas = self.canvas;
        let (x, y) = (
            canvas.width as f64 / width as f64,
            canvas.height as f64 / height as f64,
        );
        let (x, y) = match canvas.fit {
            Fit::Contain => (x.min(y), x.min(y)),
            Fit::Cover => (x.max(y), x.max(y)),
            Fit::Stretch => (x, y),
        };
        (
            AxisMapping::new(width, canvas.width, x),
            AxisMapping::new(height, canvas.height, y),
        )
    }

    fn resize(
        &mut self,
        pixels: &[U16x3],
        width: usize,
        [across, down]: [&AxisMapping; 2],
    ) -> TypedImage<'static, U16x3> {
        // Neither filter has negative lobes, which in linear light draw dark rings round bright edges.
        let shrinking = across.shrinks() || down.shrinks();
        let how = ResizeOptions::new()
            .resize_alg(match self.scaling {
                Scaling::Nearest => ResizeAlg::Nearest,
                Scaling::Smooth if shrinking => ResizeAlg::Convolution(FilterType::Hamming),
                Scaling::Smooth => ResizeAlg::Convolution(FilterType::Bilinear),
            })
            .crop(across.from, down.from, across.from_length, down.from_length);
        let source = TypedImageRef::new(width as u32, (pixels.len() / width) as u32, pixels)
            .expect("whole rows");
        let mut resized = TypedImage::new(across.to_length as u32, down.to_length as u32);
        self.resizer
            .resize_typed(&source, &mut resized, &how)
            .expect("a span lies inside its picture");
        resized
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(picture: &Frame, width: usize, height: usize, fit: Fit) -> Frame {
        Fitter::new(Geometry { width, height, fit }, Scaling::Smooth, [0; 3])
            .rgb(&picture.rgb, picture.width)
    }

    #[test]
    fn a_picture_of_canvas_size_is_unchanged() {
        let picture = Frame::noise(67, 45);
        for fit in [Fit::Contain, Fit::Cover, Fit::Stretch] {
            assert_eq!(fitted(&picture, 67, 45, fit), picture);
        }
    }

    #[test]
    fn shrinking_keeps_the_amount_of_light() {
        let checker = Frame::from_fn(128, 128, |x, y| [255 * ((x + y) % 2) as u8; 3]);
        // Half of full brightness is the value 188. Averaging the values would give 128.
        let frame = fitted(&checker, 8, 8, Fit::Contain);
        assert!(
            frame.rgb.iter().all(|code| (187..=188).contains(code)),
            "{frame:?}"
        );
    }

    #[test]
    fn contain_centres_the_picture_between_black_bars() {
        let white = Frame::from_fn(40, 40, |_, _| [255; 3]);
        let expected = Frame::from_fn(8, 4, |x, _| [255 * u8::from((2..6).contains(&x)); 3]);
        assert_eq!(fitted(&white, 8, 4, Fit::Contain), expected);
    }

    #[test]
    fn cover_keeps_the_middle() {
        let picture = Frame::noise(9, 4);
        let middle = Frame::from_fn(4, 4, |x, y| picture.get(x + 2, y));
        assert_eq!(fitted(&picture, 4, 4, Fit::Cover), middle);
    }

    #[test]
    fn a_flat_colour_fills_the_canvas_from_any_shape() {
        let flat = |width, height| Frame::from_fn(width, height, |_, _| [255, 128, 1]);
        let mut random = fastrand::Rng::with_seed(2);
        let mut side = || 1 + random.usize(..100) * random.usize(..3);
        for _ in 0..300 {
            let picture = flat(side(), side());
            let width = side();
            let height = side();
            assert_eq!(
                fitted(&picture, width, height, Fit::Cover),
                flat(width, height)
            );
            assert_eq!(
                fitted(&picture, width, height, Fit::Stretch),
                flat(width, height)
            );
            let contained = fitted(&picture, width, height, Fit::Contain);
            assert_eq!(
                contained.get((width - 1) / 2, (height - 1) / 2),
                [255, 128, 1]
            );
        }
    }

    #[test]
    fn the_background_shows_through_alpha_and_in_the_bars() {
        let canvas = Geometry {
            width: 2,
            height: 2,
            fit: Fit::Contain,
        };
        let frame = Fitter::new(canvas, Scaling::Smooth, [0, 200, 255])
            .rgba(&[255, 100, 0, 128, 9, 9, 9, 0], 2);
        assert_eq!(frame.pixels()[0], [128, 150, 127]);
        assert_eq!(frame.pixels()[1..], [[0, 200, 255]; 3]);
    }

    #[test]
    fn nearest_keeps_pixel_art_exact_both_ways() {
        let nearest = |picture: &Frame, width, height, fit| {
            Fitter::new(Geometry { width, height, fit }, Scaling::Nearest, [0; 3])
                .rgb(&picture.rgb, picture.width)
        };
        let art = Frame::noise(7, 37);
        let large = Frame::from_fn(21, 111, |x, y| art.get(x / 3, y / 3));
        assert_eq!(nearest(&art, 21, 111, Fit::Contain), large);
        assert_eq!(nearest(&large, 7, 37, Fit::Contain), art);
        let middle = Frame::from_fn(21, 9, |x, y| large.get(x, y + 51));
        assert_eq!(nearest(&art, 21, 9, Fit::Cover), middle);
        for (width, height) in [(1, 1), (1, 90), (90, 1), (13, 5)] {
            let frame = nearest(&art, width, height, Fit::Cover);
            assert!(
                frame
                    .pixels()
                    .iter()
                    .all(|pixel| art.pixels().contains(pixel))
            );
        }
    }
}
