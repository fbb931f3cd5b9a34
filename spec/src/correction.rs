//! A factor for each LED, which evens out LEDs of unequal strength.

use crate::{
    color::srgb_to_light,
    map::Led,
    plan::table_of,
    table::{Table, TableError},
};

/// The red, green and blue factors of each pixel of the canvas. A single colour takes the red one.
#[derive(Debug, Clone, PartialEq)]
pub struct Correction {
    width: usize,
    factors: Vec<[f32; 3]>,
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
        }
    }

    /// From the columns `x`, `y` and either `r`, `g` and `b`, or `factor` with an optional `color`.
    /// An LED that is not listed keeps a factor of 1.
    pub fn from_csv(text: &str, width: usize, height: usize) -> Result<Self, TableError> {
        let table = Table::parse(text, &["x", "y"])?;
        let column = |name| table.column(name);
        let columns = ["r", "g", "b"].map(|name| column(name).or(column("factor")));
        let (Some(x), Some(y), [Some(r), Some(g), Some(b)]) = (column("x"), column("y"), columns)
        else {
            return Err(table.refuse(
                "write the header `x,y,r,g,b`, `x,y,color,factor` or `x,y,factor`".into(),
            ));
        };
        let mut factors = vec![[1.0; 3]; width * height];
        for row in table.rows() {
            let pixel = &mut factors[row.index(y, height)? * width + row.index(x, width)?];
            let colors = match column("color")
                .map_or("", |color| row.text(color))
                .to_lowercase()
                .as_str()
            {
                "r" | "red" => 0..1,
                "g" | "green" => 1..2,
                "b" | "blue" => 2..3,
                "w" | "" => 0..3,
                other => return Err(row.refuse(format!("color is `{other}`; write r, g, b or w"))),
            };
            for color in colors {
                pixel[color] = row.number([r, g, b][color], 1.0)? as f32;
            }
        }
        Ok(Self { width, factors })
    }

    pub fn factor(&self, led: Led) -> f32 {
        self.factors[usize::from(led.y) * self.width + usize::from(led.x)]
            [usize::from(table_of(led.color))]
    }
}
