//! Damaged fonts, odd text, and memory.

use super::{harfbuzz::*, *};
use std::fs;

fn open(bytes: &[u8]) -> Result<Font, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let font = Font::open(file.path()).map_err(|error| error.to_string());
    font.map(samples::alone)
}

#[test]
fn a_font_that_is_cut_short_is_refused() {
    for family in ["Noto Sans Kannada", "Terminus", "Noto Color Emoji"] {
        let bytes = fs::read(file(family)).unwrap();
        for length in [8, 100, bytes.len() / 2, bytes.len() - 20] {
            let refusal = open(&bytes[..length]).err().unwrap();
            assert!(
                refusal.contains("cut short") && refusal.contains("again"),
                "{refusal}"
            );
        }
    }
}

#[test]
fn a_spoilt_font_is_refused_or_shows_something() {
    let installed = |family| fs::read(file(family)).unwrap();
    let mut random = fastrand::Rng::with_seed(2);
    for (clean, text) in [
        (installed("Noto Sans Kannada"), "ಸ್ತ್ರೀ ಕರ್ನಾಟಕ"),
        (installed("Noto Sans Hebrew"), "שָׁלוֹם"),
        (installed("Terminus"), "Hi אב"),
        (samples::layered_bytes(0), "IJ"),
        (samples::gradient_bytes(), "IJ"),
        (samples::sbix_bytes(), "IJ"),
    ] {
        let mut shown = 0;
        for _ in 0..100 {
            let mut bytes = clean.clone();
            for _ in 0..clean.len() / 300 + 1 {
                bytes[random.usize(..clean.len())] = random.u8(..);
            }
            if let Ok(font) = open(&bytes)
                && let Ok(mut message) = Message::new(text, &sized(font, 16), 32, 32)
            {
                let is_lit = message
                    .next()
                    .unwrap()
                    .unwrap()
                    .frame
                    .rgb
                    .iter()
                    .any(|&code| code > 0);
                shown += usize::from(is_lit);
            }
        }
        assert!(shown > 30, "{text}: {shown}");
    }
}

#[test]
fn a_picture_that_cannot_be_decoded_is_a_box_and_is_reported() {
    let mut bytes = samples::sbix_bytes();
    let data = bytes.windows(4).position(|tag| tag == b"IDAT").unwrap();
    bytes[data + 4..].fill(0xff);
    let style = sized(samples::parse(bytes), 8);
    assert_eq!(warnings("J", &style, 8, 8), [Warning::Missing(vec!['J'])]);
}

#[test]
fn any_mixture_of_characters_wraps_within_the_canvas() {
    let pool = "aj (]1.\n\r\t\u{1c}\u{85}\u{2029}אב\u{5b4}لاب\u{64e}٣ಕ್ರಿเก้ำ\u{301}👩🚀🏽🇯\
        \u{200c}\u{200d}\u{200f}\u{fe0f}\u{202b}\u{202c}\u{202e}\u{2067}\u{2069}\u{e0067}\u{10ffff}";
    let pool = Vec::from_iter(pool.chars());
    let families = [
        "DejaVu Sans",
        "Noto Sans Kannada",
        "Noto Sans Thai",
        "Noto Color Emoji",
    ];
    let fonts = [Font::default(), font("DejaVu Sans"), font("Terminus")];
    let mut random = fastrand::Rng::with_seed(3);
    for font in fonts {
        let style = sized(beside(font, &families), 12);
        for _ in 0..50 {
            let text: String = (0..20).map(|_| pool[random.usize(..pool.len())]).collect();
            assert!(
                !warnings(&text, &style, 64, 400).contains(&Warning::Clipped),
                "{text:?}"
            );
        }
    }
}

#[test]
fn too_many_large_glyphs_are_refused_whichever_font_has_them() {
    let letters = String::from_iter(('\u{100}'..'\u{700}').chain('\u{1400}'..'\u{2c00}'));
    let emoji = String::from_iter('\u{1f400}'..'\u{1f650}');
    for (text, font) in [
        (letters, font("DejaVu Sans")),
        (emoji, beside(Font::default(), &["Noto Color Emoji"])),
    ] {
        let refusal = Message::new(&text, &sized(font, 256), 64, 64).err();
        assert_eq!(refusal, Some(TextError::TooLarge));
    }
}
