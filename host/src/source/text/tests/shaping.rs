//! Joining, reordering and marks, against HarfBuzz.

use super::{
    super::{arrange::arrange, font::Face, runs::ShapedText},
    harfbuzz::*,
    *,
};

const SCRIPTS: &[(&str, &str)] = &[
    ("Noto Sans Arabic", "السَّلَامُ عليكم"),
    ("Noto Naskh Arabic", "می\u{200c}خواهم"),
    ("DejaVu Sans", "مرحبا بالعالم"),
    ("Noto Sans Hebrew", "שָׁלוֹם עולם"),
    ("Noto Sans Kannada", "ಕನ್ನಡ ಸ್ತ್ರೀ ಕರ್ನಾಟಕ"),
    ("Noto Sans Devanagari", "हिन्दी क्षत्रिय कीर्ति"),
    ("Noto Sans Thai", "น้ำที่ป่าเก้า"),
    ("Noto Sans", "AVATAR office q\u{323}\u{302}"),
];

#[test]
fn glyphs_and_their_places_are_those_of_hb_shape() {
    let emoji = (
        "Noto Color Emoji",
        "👩🏽\u{200d}🚀🇯🇵❤\u{fe0f}1\u{fe0f}\u{20e3}",
    );
    for &(family, text) in SCRIPTS.iter().chain([&emoji]) {
        let font = font(family);
        let Face::Scalable(face) = &font.face else {
            panic!("{family} is a bitmap font");
        };
        let units = |ems: f32| (ems * f32::from(face.font.units_per_em())).round() as i64;
        let shaped = ShapedText::new(text, &font);
        let glyphs = shaped.paragraphs[0].runs.iter().flat_map(|run| &run.glyphs);
        let ours = glyphs.map(|glyph| {
            let [right, down] = glyph.offset.map(units);
            [glyph.id.to_u32().into(), units(glyph.advance), right, -down]
        });
        let theirs = shape(family, text, &["--no-glyph-names"]).into_iter();
        let theirs =
            theirs.map(|glyph| ["g", "ax", "dx", "dy"].map(|key| glyph[key].as_i64().unwrap()));
        assert_eq!(Vec::from_iter(ours), Vec::from_iter(theirs), "{text}");
    }
}

#[test]
fn each_script_looks_as_hb_view_draws_it() {
    for &(family, text) in SCRIPTS {
        let (ours, theirs) = (ink(text, font(family)), view(family, text, &[]));
        assert_alike(&ours, &theirs, text);
        assert!(ours.height().abs_diff(theirs.height()) <= 2, "{text}");
    }
}

#[test]
fn the_comparison_tells_unshaped_text_from_shaped() {
    for (family, text, option) in [
        (
            "Noto Sans Hebrew",
            "שלום",
            "--shapers=fallback --direction=ltr",
        ),
        ("Noto Sans Arabic", "مرحبا", "--shapers=fallback"),
        ("Noto Sans Devanagari", "किताब", "--shapers=fallback"),
    ] {
        let unshaped = view(family, text, &Vec::from_iter(option.split(' ')));
        assert!(
            difference(&ink(text, font(family)), &unshaped) > 2.0 * ALIKE,
            "{text}"
        );
    }
}

#[test]
fn joined_letters_leave_no_gap_at_any_size() {
    let font = font("Noto Sans Arabic");
    for size in 12..40 {
        let frame = &frames("سلسبيل", &sized(font.clone(), size), 160, 96)[0].frame;
        let ink = |x| (0..96).map(|y| u32::from(frame.get(x, y)[0])).sum::<u32>();
        let columns: Vec<_> = (0..160).filter(|&x| ink(x) > 200).collect();
        assert_eq!(
            columns[columns.len() - 1] - columns[0] + 1,
            columns.len(),
            "{size}"
        );
    }
}

#[test]
fn a_word_that_is_too_long_is_broken_between_clusters() {
    for (family, cluster) in [
        ("Noto Sans Kannada", "ಸ್ತ್ರೀ"),
        ("Noto Sans Devanagari", "क्षि"),
        ("Noto Sans Thai", "เก้"),
        ("Noto Color Emoji", "👩\u{200d}🚀"),
        ("Noto Color Emoji", "🇯🇵"),
    ] {
        // The canvas is narrower than any cluster, so the text breaks wherever it may.
        let style = sized(font(family), 24);
        let broken = arrange(&cluster.repeat(3), &style, [4, 120]).unwrap();
        assert_eq!(
            (broken.block.lines, broken.missing),
            (3, vec![]),
            "{cluster}"
        );
    }
}
