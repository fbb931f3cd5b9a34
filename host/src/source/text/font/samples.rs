//! Small fonts for tests, whose every pixel is known.

use super::{Font, SystemFonts};
use image::{ImageFormat, Rgba, RgbaImage};
use std::io::Cursor;

/// Lines of 4 pixels, 3 of them above the baseline. It has `L`, `j`, `é` and `語`, and no space.
pub const BDF: &str = "STARTFONT 2.1
COMMENT made for a test
FONTBOUNDINGBOX 3 4 0 -1
STARTPROPERTIES 1
CHARSET_REGISTRY \"ISO10646\"
ENDPROPERTIES
CHARS 4
STARTCHAR L
ENCODING 76
DWIDTH 3 0
BBX 2 3 0 0
BITMAP
80
80
C0
ENDCHAR
STARTCHAR j
ENCODING 106
DWIDTH 3 0
BBX 1 2 1 -1
BITMAP
80
80
ENDCHAR
STARTCHAR eacute
ENCODING 233
DWIDTH 1 0
BBX 1 1 0 2
BITMAP
80
ENDCHAR
STARTCHAR uni8A9E
ENCODING 35486
DWIDTH 10 0
BBX 10 1 0 0
BITMAP
a0c0
ENDCHAR
ENDFONT
";

/// `font` on a machine with no other.
pub fn alone(font: Font) -> Font {
    Font {
        fallback: SystemFonts::new(|_| {}),
        ..font
    }
}

pub fn parse(bytes: impl Into<Vec<u8>>) -> Font {
    alone(Font::parse(bytes.into()).unwrap())
}

pub fn bdf() -> Font {
    parse(BDF)
}

/// A font of one column for each character, which is its code point in 24 bits from the top.
pub fn code_points(characters: impl IntoIterator<Item = char>) -> Font {
    let mut text = String::from("STARTFONT 2.1\nFONTBOUNDINGBOX 1 24 0 0\n");
    for code in characters.into_iter().map(u32::from) {
        text += &format!("STARTCHAR c\nENCODING {code}\nBITMAP\n");
        text.extend(
            (0..24)
                .rev()
                .map(|bit| ["00\n", "80\n"][(code >> bit & 1) as usize]),
        );
        text += "ENDCHAR\n";
    }
    parse(text + "ENDFONT\n")
}

/// A TrueType font of 800 units an em, all above the baseline. `I` is 250 wide and 600 tall, and
/// advances by 400, or by 300 before another `I`. `J` has no outline.
pub fn true_type_bytes() -> Vec<u8> {
    true_type_with(&[])
}

/// That font with more tables.
fn true_type_with(more: &[(&[u8; 4], Vec<u8>)]) -> Vec<u8> {
    let tables: [(&[u8; 4], &[i16]); 8] = [
        // One Unicode table of format 6: two characters from `I`.
        (b"cmap", &[0, 1, 0, 3, 0, 12, 6, 14, 0, 73, 2, 1, 2]),
        // One contour: its box, last point, no instructions, four flags, steps in x, steps in y.
        (
            b"glyf",
            &[
                1, 0, 0, 250, 600, 3, 0, 0x101, 0x101, 0, 0, 250, 0, 0, 600, 0, -600,
            ],
        ),
        (
            b"head",
            &[
                1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 800, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 250, 600,
                0, 8, 2, 0, 0,
            ],
        ),
        (
            b"hhea",
            &[1, 0, 800, 0, 0, 400, 0, 0, 250, 1, 0, 0, 0, 0, 0, 0, 0, 3],
        ),
        (b"hmtx", &[400, 0, 400, 0, 400, 0]),
        (b"kern", &[0, 1, 0, 20, 1, 1, 6, 0, 0, 1, 1, -100]),
        (b"loca", &[0, 0, 17, 17]),
        (b"maxp", &[0, 0x5000, 3]),
    ];
    let mut tables = Vec::from(tables.map(|(tag, words)| (tag, bytes(words))));
    tables.extend_from_slice(more);
    tables.sort();
    let mut file = bytes(&[1, 0, tables.len() as i16, 128, 3, 0]);
    let mut body = Vec::new();
    for (tag, table) in &tables {
        let offset = 12 + 16 * tables.len() + body.len();
        file.extend(*tag);
        file.extend(bytes(&[0, 0, 0, offset as i16, 0, table.len() as i16]));
        body.extend(table);
    }
    [file, body].concat()
}

fn bytes(words: &[i16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

pub fn true_type() -> Font {
    parse(true_type_bytes())
}

/// A palette of red and blue.
fn palette() -> (&'static [u8; 4], Vec<u8>) {
    let colors = vec![0, 0, 255, 255, 255, 0, 0, 255];
    (b"CPAL", [bytes(&[0, 2, 1, 2, 0, 14, 0]), colors].concat())
}

/// The TrueType font, in which `J` is the shape of `I` in one colour of the palette, by `COLR` version 0.
pub fn layered_bytes(color: i16) -> Vec<u8> {
    let table = bytes(&[0, 1, 0, 14, 0, 20, 1, 2, 0, 1, 1, color]);
    true_type_with(&[(b"COLR", table), palette()])
}

/// The same by version 1, with a gradient from red at the bottom to blue at the top.
pub fn gradient_bytes() -> Vec<u8> {
    let table = [
        bytes(&[1, 0, 0, 0, 0, 0, 0, 0, 34, 0, 0, 0, 0, 0, 0, 0, 0]),
        // One base glyph, whose paint clips to `I` and fills with a linear gradient.
        bytes(&[0, 1, 2, 0, 10]),
        bytes(&[10 << 8, 6, 1]),
        bytes(&[4 << 8, 16, 0, 0, 0, 600, 100, 0]),
        vec![0],
        bytes(&[2, 0, 0, 0x4000, 0x4000, 1, 0x4000]),
    ];
    true_type_with(&[(b"COLR", table.concat()), palette()])
}

/// The same by `sbix`. At 8 pixels an em, `J` is a red pixel above a green one, 1 pixel right of the pen.
pub fn sbix_bytes() -> Vec<u8> {
    let colors = [[255, 0, 0, 255], [0, 255, 0, 255]];
    let mut png = Cursor::new(Vec::new());
    let picture = RgbaImage::from_fn(1, 2, |_, y| Rgba(colors[y as usize]));
    picture.write_to(&mut png, ImageFormat::Png).unwrap();
    let end = 28 + png.get_ref().len() as i16;
    let strike = bytes(&[1, 1, 0, 1, 0, 12, 8, 72, 0, 20, 0, 20, 0, 20, 0, end, 1, 0]);
    let table = [strike, b"png ".into(), png.into_inner()];
    true_type_with(&[(b"sbix", table.concat())])
}
