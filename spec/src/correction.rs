//! A factor for each LED, which evens out LEDs of unequal strength.

use crate::{
    color::srgb_to_light,
    map::{Color, Led},
    plan::table_of,
    table::{CsvTable, TableError},
};
use std::sync::Arc;

/// The red, green and blue factors of each pixel of the canvas. A single colour takes the red one.
#[derive(Debug, Clone, PartialEq)]
pub struct Correction {
    width: usize,
    /// Shared, since each board of a wall has the whole canvas.
    factors: Arc<[[f32; 3]]>,
    is_empty: bool,
}

impl Correction {
    /// From a picture of how white should be shown, in sRGB.
    pub fn from_picture(width: usize, pixels: &[[u8; 3]]) -> Self {
        let factors = pixels
            .iter()
            .map(|pixel| pixel.map(|code| srgb_to_light(code) as f32));
        Self {
            width,
            factors: factors.collect(),
            is_empty: pixels.is_empty(),
        }
    }

    /// From the columns `x`, `y` and either `r`, `g` and `b`, or `factor` with an optional `color`.
    /// An LED that is not listed keeps a factor of 1.
    pub fn from_csv(text: &str, width: usize, height: usize) -> Result<Self, TableError> {
        let table = CsvTable::parse(text, &["x", "y"], &["r", "g", "b", "color", "factor"])?;
        let column = |name| table.column(name);
        let columns = ["r", "g", "b"].map(|name| column(name).or(column("factor")));
        let (Some(x), Some(y), [Some(r), Some(g), Some(b)]) = (column("x"), column("y"), columns)
        else {
            return Err(table.refuse(
                "the header has no column for the correction factors; write the header \
                 `x,y,r,g,b`, `x,y,color,factor` or `x,y,factor`"
                    .into(),
            ));
        };
        let mut factors = vec![[1.0; 3]; width * height];
        for row in table.rows() {
            let row = row?;
            let pixel = &mut factors[row.index(y, height)? * width + row.index(x, width)?];
            let named = column("color").filter(|&color| !row.text(color).is_empty());
            let color = named.map_or(Ok(Color::Single), |color| row.color(color))?;
            for color in color.channels() {
                pixel[color] = row.share([r, g, b][color])? as f32;
            }
        }
        Ok(Self {
            width,
            factors: factors.into(),
            is_empty: table.rows().next().is_none(),
        })
    }

    /// Whether the file lists no LED at all.
    pub fn is_empty(&self) -> bool {
        self.is_empty
    }

    pub fn factor(&self, led: Led) -> f32 {
        self.factors[usize::from(led.y) * self.width + usize::from(led.x)]
            [usize::from(table_of(led.color))]
    }
}
