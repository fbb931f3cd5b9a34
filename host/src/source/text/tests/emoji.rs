//! Colour glyphs.

use super::{harfbuzz::*, *};
use chainlight_spec::color::srgb_to_light;

const EMOJI: &str = "Noto Color Emoji";

fn with_emoji(font: Font) -> Font {
    beside(font, &["DejaVu Sans", EMOJI])
}

fn pixels(text: &str, style: &Style, width: usize, height: usize) -> Vec<[u8; 3]> {
    frames(text, style, width, height)[0]
        .frame
        .pixels()
        .to_vec()
}

fn is_grey(pixel: &[u8; 3]) -> bool {
    *pixel == [pixel[0]; 3]
}

#[test]
fn emoji_and_their_sequences_look_as_hb_view_draws_them() {
    let england = "🏴\u{e0067}\u{e0062}\u{e0065}\u{e006e}\u{e0067}\u{e007f}";
    let fonts = [with_emoji(Font::default()), font(EMOJI)];
    for text in [
        "😀",
        "👩🏽\u{200d}🚀",
        "🇧🇷",
        england,
        "❤\u{fe0f}",
        "1\u{fe0f}\u{20e3}",
    ] {
        let theirs = view(EMOJI, text, &[]);
        for font in &fonts {
            assert_alike(&ink(text, font.clone()), &theirs, text);
        }
    }
}

#[test]
fn a_symbol_is_in_colour_only_where_unicode_asks_for_it() {
    let in_color = |text, font| {
        !pixels(text, &sized(with_emoji(font), 20), 32, 32)
            .iter()
            .all(is_grey)
    };
    assert!(in_color("⚡", Font::default()) && !in_color("⚡\u{fe0e}", Font::default()));
    for font in [Font::default(), font("DejaVu Sans")] {
        assert!(in_color("❤\u{fe0f}", font.clone()) && !in_color("❤", font));
    }
}

#[test]
fn crisp_emoji_keep_their_colours_and_do_not_blend_with_the_background() {
    let blended = |crisp| {
        let on = |background| {
            let style = Style {
                crisp,
                background,
                ..sized(with_emoji(Font::default()), 20)
            };
            pixels("😀", &style, 24, 24)
        };
        assert!(
            on([0; 3])
                .iter()
                .any(|&[red, _, blue]| red > 200 && blue < 100)
        );
        let pairs = iter::zip(on([0; 3]), on([255; 3]));
        pairs
            .filter(|&(dark, bright)| dark != bright && (dark, bright) != ([0; 3], [255; 3]))
            .count()
    };
    assert!(blended(true) == 0 && blended(false) > 20);
}

#[test]
fn on_a_single_colour_display_emoji_are_as_bright_as_letters_and_keep_their_features() {
    let display = crate::testing::SMALL_STATIC
        .replace("color_wiring = \"interleaved\"", "colors = \"single\"");
    let map = crate::testing::display(&display, "").map;
    let shown = |text, crisp| {
        let style = Style {
            crisp,
            ..sized(with_emoji(Font::default()), 20)
        };
        pixels(text, &style.shown_by(Luminance::of(&map).as_ref()), 24, 20)
    };
    for text in ["❤\u{fe0f}", "😀", "🖤"] {
        let pixels = shown(text, false);
        assert!(pixels.iter().all(is_grey));
        assert!(
            pixels.iter().filter(|pixel| pixel[0] > 220).count() > 80,
            "{text}"
        );
    }
    let face = shown("😀", true);
    assert!(face.iter().all(|pixel| [[0; 3], [255; 3]].contains(pixel)));
    let strokes = |row: &[[u8; 3]]| {
        row.split(|pixel| pixel[0] == 0)
            .filter(|lit| !lit.is_empty())
            .count()
    };
    assert!(
        face.chunks(24).any(|row| strokes(row) == 3),
        "it has two eyes"
    );
}

#[test]
fn a_gliding_emoji_keeps_its_light() {
    let style = Style {
        scroll: Scroll::Left,
        speed: 7.0,
        ..sized(with_emoji(Font::default()), 13)
    };
    let frames = frames("😀", &style, 32, 13);
    let whole = &frames[100..110];
    let light = |timed: &Timed| {
        timed
            .frame
            .rgb
            .iter()
            .map(|&code| srgb_to_light(code))
            .sum::<f64>()
    };
    for pair in whole.windows(2) {
        assert!(pair[0].frame != pair[1].frame);
        assert!((light(&pair[0]) / light(&pair[1]) - 1.0).abs() < 0.01);
    }
}

#[test]
fn colr_layers_take_their_palette_or_the_colour_of_the_text() {
    for (index, expected) in [(0, [255, 0, 0]), (1, [0, 0, 255]), (-1, [9, 200, 0])] {
        let style = Style {
            color: [9, 200, 0],
            ..sized(samples::parse(samples::layered_bytes(index)), 16)
        };
        let shape = |x, y| if x < 5 && y >= 4 { expected } else { [0; 3] };
        assert_eq!(
            pixels("J", &style, 8, 16),
            Frame::from_fn(8, 16, shape).pixels()
        );
    }
}

#[test]
fn a_colr_gradient_is_mixed_as_light() {
    let style = sized(samples::parse(samples::gradient_bytes()), 16);
    let frame = &frames("J", &style, 8, 16)[0].frame;
    for row in 0..12 {
        let red = (row as f64 + 0.5) / 12.0;
        let light = frame.get(2, 4 + row).map(srgb_to_light);
        let errors = iter::zip(light, [red, 0.0, 1.0 - red]).map(|(ours, due)| (ours - due).abs());
        assert!(errors.sum::<f64>() < 0.01, "{row}: {light:?}");
    }
}

#[test]
fn an_sbix_picture_stands_at_its_origin() {
    let style = sized(samples::parse(samples::sbix_bytes()), 8);
    let expected = Frame::from_fn(4, 8, |x, y| match (x, y) {
        (1, 6) => [255, 0, 0],
        (1, 7) => [0, 255, 0],
        _ => [0; 3],
    });
    assert_eq!(pixels("J", &style, 4, 8), expected.pixels());
}
