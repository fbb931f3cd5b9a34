//! Small fonts for tests, whose every pixel is known.

use super::Font;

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

pub fn bdf() -> Font {
    Font::parse(BDF.into()).unwrap()
}

/// A TrueType font of 800 units an em, all above the baseline. `I` is 250 wide and 600 tall, and
/// advances by 400, or by 300 before another `I`. `J` has no outline.
pub fn true_type_bytes() -> Vec<u8> {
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
    let bytes = |words: &[i16]| {
        words
            .iter()
            .flat_map(|word| word.to_be_bytes())
            .collect::<Vec<_>>()
    };
    let mut file = bytes(&[1, 0, 8, 128, 3, 0]);
    let mut body = Vec::new();
    for (tag, words) in tables {
        let offset = 12 + 16 * tables.len() + body.len();
        file.extend(tag);
        file.extend(bytes(&[0, 0, 0, offset as i16, 0, 2 * words.len() as i16]));
        body.extend(bytes(words));
    }
    [file, body].concat()
}

pub fn true_type() -> Font {
    Font::parse(true_type_bytes()).unwrap()
}
