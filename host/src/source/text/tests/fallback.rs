//! The system's fonts, behind the chosen one.

use super::{super::font::SystemFonts, harfbuzz::*, *};
use std::{
    fs,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

const NOTO: &[&str] = &[
    "Noto Sans Adlam",
    "Noto Sans Arabic",
    "Noto Sans Hebrew",
    "Noto Sans Kannada",
    "Noto Serif Hebrew",
    "Noto Color Emoji",
];

#[test]
fn every_kind_of_font_falls_back_to_one_that_shapes() {
    let fonts = [Font::default(), font("Noto Sans"), font("Terminus")];
    for (family, text) in [
        ("Noto Sans Kannada", "ಕರ್ನಾಟಕ"),
        ("Noto Sans Arabic", "مرحـبا،"),
    ] {
        let theirs = view(family, text, &[]);
        for font in &fonts {
            assert_alike(&ink(text, beside(font.clone(), NOTO)), &theirs, text);
        }
    }
    let theirs = view("Noto Sans Hebrew", "שלום", &[]);
    assert_alike(
        &ink("שלום", beside(Font::default(), NOTO)),
        &theirs,
        "Hebrew",
    );
}

#[test]
fn a_bitmap_font_gives_up_a_script_that_it_cannot_shape() {
    for (family, text) in [("Noto Sans Kannada", "ಕನ್ನಡ"), ("Noto Sans Arabic", "مرحبا")]
    {
        let font = samples::code_points(text.chars());
        assert_alike(
            &ink(text, beside(font.clone(), NOTO)),
            &view(family, text, &[]),
            text,
        );
        assert_eq!(warnings(text, &sized(font, 24), 64, 24), []);
    }
}

#[test]
fn a_word_is_not_split_between_fonts() {
    // DejaVu Sans has the first letters of this Urdu word, and lacks the last.
    let font = beside(Font::default(), &["DejaVu Sans", "Noto Naskh Arabic"]);
    assert_alike(
        &ink("لیے", font),
        &view("Noto Naskh Arabic", "لیے", &[]),
        "Urdu",
    );
}

#[test]
fn the_chosen_font_draws_all_that_it_has() {
    let style = sized(beside(Font::default(), NOTO), 13);
    assert_eq!(
        still("Gate 5 שער 😀", &style, 42, 13),
        still("Gate 5", &style, 42, 13)
    );
}

#[test]
fn only_what_no_font_has_is_a_box() {
    let text = "a ש ಕ 😀 ก";
    let missing = |font| warnings(text, &sized(font, 13), 200, 20);
    assert_eq!(
        missing(beside(Font::default(), NOTO)),
        [Warning::Missing(vec!['ก'])]
    );
    for font in [samples::alone(Font::default()), font("Noto Sans")] {
        assert_eq!(missing(font), [Warning::Missing(vec!['ש', 'ಕ', '😀', 'ก'])]);
    }
}

#[test]
fn borrowed_glyphs_stay_within_the_line_of_the_chosen_font() {
    let fallback = beside(Font::default(), NOTO).fallback;
    for name in Font::names() {
        let font = Font {
            fallback: fallback.clone(),
            ..Font::built_in(name).unwrap()
        };
        let height = font.face.line(4).height as usize;
        assert_eq!(
            warnings("Ag לקוח مُرحباً ಸ್ತ್ರೀ 😀", &sized(font, 4), 400, height),
            [],
            "{name}"
        );
    }
}

#[test]
fn borrowed_letters_scroll_sooner_than_become_too_small_to_read() {
    let style = Style {
        font: beside(Font::default(), NOTO),
        ..Style::default()
    };
    let scrolls = |text| Message::new(text, &style, 32, 16).unwrap().scrolls();
    assert!(scrolls("שלום עולם") && !scrolls("Hello world"));
}

#[test]
fn the_system_is_searched_only_when_a_character_is_lacking_and_only_once() {
    let searches = Arc::new(AtomicUsize::new(0));
    let counter = searches.clone();
    let fallback = SystemFonts::new(move |_| _ = counter.fetch_add(1, Ordering::Relaxed));
    let show = |text, font| {
        let fallback = fallback.clone();
        warnings(text, &sized(Font { fallback, ..font }, 13), 400, 40);
        searches.load(Ordering::Relaxed)
    };
    let text = "“Gru\u{308}ße” – Жук…\t©\u{fe0f}\u{7}\n\u{200f}5\u{a0}€";
    assert_eq!(show(text, Font::default()), 0);
    assert_eq!(show(text, Font::built_in("9x15-bold").unwrap()), 0);
    assert_eq!(show("שלום", Font::default()), 1);
    assert_eq!(show("😀", Font::default()), 1);
}

#[test]
fn a_system_font_that_is_damaged_or_gone_is_passed_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_owned();
    let whole = fs::read(file("Noto Sans Hebrew")).unwrap();
    fs::write(path.join("junk.ttf"), "junk").unwrap();
    fs::copy(file("Noto Serif Hebrew"), path.join("serif.ttf")).unwrap();
    let fallback = SystemFonts::new(move |database| {
        for name in ["short.ttf", "gone.ttf"] {
            fs::write(path.join(name), &whole).unwrap();
        }
        database.load_fonts_dir(&path);
        fs::write(path.join("short.ttf"), &whole[..whole.len() - 100]).unwrap();
        fs::remove_file(path.join("gone.ttf")).unwrap();
    });
    let font = Font {
        fallback,
        ..Font::default()
    };
    assert_alike(
        &ink("שלום", font),
        &view("Noto Serif Hebrew", "שלום", &[]),
        "Hebrew",
    );
}
