//! Text that runs from the right, alone and among other text.

use super::{harfbuzz::*, *};

/// Each text as it is typed, and its characters from the left by Unicode's bidirectional algorithm.
fn mixed() -> [(&'static str, String); 6] {
    // The parts are listed apart, so that no editor reorders them.
    [
        ("אבג", &["ג", "ב", "א"][..]),
        ("go אב גד now", &["go ", "ד", "ג", " ", "ב", "א", " now"]),
        ("אב 12:05 גד!", &["!", "ד", "ג", " 12:05 ", "ב", "א"]),
        ("אב (גד] <", &["> [", "ד", "ג", ") ", "ב", "א"]),
        ("אב (go 7) ג", &["ג", " (go 7) ", "ב", "א"]),
        ("\u{200f}go אב.", &[".", "ב", "א", " go"]),
    ]
    .map(|(typed, seen)| (typed, seen.concat()))
}

/// A style in which [`read`] can tell each character.
pub fn readable(more: impl Iterator<Item = char>) -> Style {
    sized(samples::code_points((' '..='~').chain(more)), 24)
}

/// The characters of each line, from the left.
pub fn read(frame: &Frame) -> Vec<String> {
    let line = |top| {
        let bit = |x, y| u32::from(frame.get(x, y)[0] > 0);
        let codes =
            (0..frame.width).map(|x| (top..top + 24).fold(0, |code, y| code << 1 | bit(x, y)));
        codes
            .filter(|&code| code > 0)
            .filter_map(char::from_u32)
            .collect()
    };
    (0..frame.height).step_by(24).map(line).collect()
}

#[test]
fn mixed_text_is_reordered_and_its_brackets_are_mirrored() {
    for (typed, seen) in mixed() {
        let theirs = view("DejaVu Sans", &seen, &["--direction=ltr", "--script=Latn"]);
        assert_alike(&ink(typed, font("DejaVu Sans")), &theirs, typed);
    }
}

#[test]
fn a_bitmap_font_is_reordered_and_mirrored_too() {
    let style = readable(('א'..='ת').chain(['😀']));
    let astral = ("א😀ב", ["ב", "😀", "א"].concat());
    for (typed, seen) in mixed().into_iter().chain([astral]) {
        assert_eq!(read(&frames(typed, &style, 20, 24)[0].frame), [seen]);
    }
}

#[test]
fn the_first_words_go_on_the_first_line_and_each_paragraph_has_its_direction() {
    let style = readable('א'..='ת');
    let lines = [
        &["ד", "ג", " ", "ב", "א"][..],
        &["!", "ה", " go"],
        &["go ", "ה", "!"],
    ];
    assert_eq!(
        read(&frames("אב גד go ה!\ngo ה!", &style, 6, 72)[0].frame),
        lines.map(|parts| parts.concat())
    );
}

#[test]
fn text_that_scrolls_by_itself_shows_its_start_first() {
    let first_seen = |text, scroll| {
        let style = Style {
            scroll,
            ..readable('א'..='ת')
        };
        read(&frames(text, &style, 2, 24)[0].frame).concat()
    };
    assert_eq!(first_seen("אבגד go", Scroll::Auto), "א");
    assert_eq!(first_seen("go אבגד", Scroll::Auto), "g");
    assert_eq!(first_seen("אבגד", Scroll::Left), "ד");
}
