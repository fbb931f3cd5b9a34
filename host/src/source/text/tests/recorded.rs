//! The built-in fonts keep the pixels that they were released with.
//!
//! `recorded.txt` has a CRC for each font and size. Signs are laid out around these pixels, so it is
//! never recorded again.

use super::*;

/// Each rule of spelling, wrapping and fitting, and characters that only a system font would have.
const TEXTS: &[&str] = &[
    "",
    "Hi",
    "Open today",
    "Next train\n12:05",
    "  two  spaces \n\n\ttab\u{a0}and\u{3000}wide ",
    "Grüße, Ærø, Łódź (5 €) [Жук] {Ωμέγα} <?>",
    "Donaudampfschifffahrtsgesellschaft",
    "The quick brown fox jumps over the lazy dog",
    "a\nb\nc\nd\ne\nf",
    "“It’s” – so… ‚−1‘ „x\u{2011}y",
    "\u{feff}e\u{301} A\u{30a} \u{212b} e\u{200d}\u{301} o\u{200e}\u{308} x\u{301}\u{323} \u{301}",
    "soft\u{ad}hyphen\u{200b}zero\u{2060}width ©\u{fe0f} \u{202e}abc\u{202c}\r\n\u{200f}1!",
    "bell\u{7} next\u{85}line\u{2028}para\u{2029}end",
    "語 😀 👩\u{200d}🚀 🇯🇵 1\u{fe0f}\u{20e3} ಕನ್ನಡ เก้า",
    "שלום (abc) 12 مرحبا",
];

/// Adds the warnings, the timing and the first frames, which bring scrolling text well into view.
fn record(crc: &mut crc32fast::Hasher, text: &str, style: &Style, [width, height]: [usize; 2]) {
    let mut message = Message::new(text, style, width, height).unwrap();
    let said = message.warnings().iter();
    crc.update(format!("{:?}{:?}", Vec::from_iter(said), message.frames_hint()).as_bytes());
    for timed in iter::from_fn(|| message.next().unwrap()).take(4) {
        crc.update(&timed.frame.rgb);
        crc.update(format!("{:?}", timed.duration).as_bytes());
    }
}

fn crc(font: Font, size: Option<usize>) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    let plain = Style {
        font,
        size,
        speed: 2400.0,
        ..Style::default()
    };
    let varied = |number: usize| Style {
        color: [255, 160, 3],
        background: [0, 9, 70],
        align: [Align::Left, Align::Right][number % 2],
        valign: Valign::value_variants()[number % 3],
        scroll: Scroll::value_variants()[1 + number % 5],
        speed: [7.0, 1000.0, 1500.0][number % 3],
        crisp: number % 4 == 1,
        ..plain.clone()
    };
    for (number, text) in TEXTS.iter().enumerate() {
        record(&mut crc, text, &plain, [64, 32]);
        record(&mut crc, text, &plain, [40, 7]);
        record(&mut crc, text, &varied(number), [33, 48]);
    }
    crc.finalize()
}

/// Every character of the blocks that ISO 8859 draws on.
fn crc_of_repertoire(font: Font, size: Option<usize>) -> u32 {
    let blocks = [
        ' '..='\u{17f}',
        '\u{218}'..='\u{21b}',
        '\u{2c7}'..='\u{2dd}',
        '\u{37a}'..='\u{45f}',
        '\u{1e02}'..='\u{1e85}',
        '\u{2010}'..='\u{2026}',
        '\u{20ac}'..='\u{20af}',
        '\u{2116}'..='\u{2116}',
    ];
    let style = Style {
        font,
        size,
        scroll: Scroll::None,
        ..Style::default()
    };
    let mut crc = crc32fast::Hasher::new();
    let text = String::from_iter(blocks.into_iter().flatten());
    record(&mut crc, &text, &style, [400, 480]);
    crc.finalize()
}

#[test]
fn the_built_in_fonts_keep_their_pixels() {
    let mut lines = Vec::new();
    for name in iter::once("default").chain(Font::names()) {
        let font = samples::alone(Font::built_in(name).unwrap_or_default());
        let sizes: &[usize] = match name {
            "default" => &[4, 7, 8, 9, 10, 12, 13, 14, 15, 18, 20, 27, 28, 45, 100],
            _ => &[41],
        };
        for size in iter::once(None).chain(sizes.iter().copied().map(Some)) {
            lines.push(format!("{name} {size:?} {:08x}", crc(font.clone(), size)));
        }
        let size = (name == "default").then_some(13);
        lines.push(format!("{name} all {:08x}", crc_of_repertoire(font, size)));
    }
    assert_eq!(lines, Vec::from_iter(include_str!("recorded.txt").lines()));
}
