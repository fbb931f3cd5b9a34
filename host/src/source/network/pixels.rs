//! Maps a sender's channels, three for each pixel, onto the canvas.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum PixelOrder {
    /// Row by row, all in the same direction
    #[default]
    Rows,
    /// Row by row, with every second row reversed (zigzag)
    RowsSerpentine,
    /// Column by column, all in the same direction
    Columns,
    /// Column by column, with every second column reversed (zigzag)
    ColumnsSerpentine,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Corner {
    #[default]
    TopLeft,
    TopRight,
    BottomLeft,
    BottomRight,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum ColorOrder {
    #[default]
    Rgb,
    Rbg,
    Grb,
    Gbr,
    Brg,
    Bgr,
}

impl ColorOrder {
    fn to_rgb(self, [a, b, c]: [u8; 3]) -> [u8; 3] {
        match self {
            Self::Rgb => [a, b, c],
            Self::Rbg => [a, c, b],
            Self::Grb => [b, a, c],
            Self::Gbr => [c, a, b],
            Self::Brg => [b, c, a],
            Self::Bgr => [c, b, a],
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pixels {
    pub width: usize,
    pub height: usize,
    pub order: PixelOrder,
    /// Where the first pixel is.
    pub corner: Corner,
    pub colors: ColorOrder,
}

impl Pixels {
    pub fn channels(&self) -> usize {
        3 * self.width * self.height
    }

    /// The canvas, row by row from the top left.
    pub fn to_rgb(self, channels: &[u8]) -> Vec<u8> {
        use {Corner::*, PixelOrder::*};
        let by_rows = matches!(self.order, Rows | RowsSerpentine);
        let serpentine = matches!(self.order, RowsSerpentine | ColumnsSerpentine);
        let from_right = matches!(self.corner, TopRight | BottomRight);
        let from_bottom = matches!(self.corner, BottomLeft | BottomRight);
        let flip = |at, length, flipped| if flipped { length - 1 - at } else { at };
        let length = if by_rows { self.width } else { self.height };

        let mut rgb = vec![[0; 3]; self.width * self.height];
        for (line, pixels) in channels.as_chunks().0.chunks(length).enumerate() {
            for (step, &pixel) in pixels.iter().enumerate() {
                let step = flip(step, length, serpentine && line % 2 == 1);
                let (x, y) = if by_rows { (step, line) } else { (line, step) };
                let (x, y) = (
                    flip(x, self.width, from_right),
                    flip(y, self.height, from_bottom),
                );
                rgb[y * self.width + x] = self.colors.to_rgb(pixel);
            }
        }
        rgb.into_flattened()
    }
}
