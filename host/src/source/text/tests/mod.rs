mod bitmap;
mod direction;
mod emoji;
mod fallback;
mod harfbuzz;
mod limits;
mod recorded;
mod shaping;

use super::{font::samples, *};
use crate::{
    frame::Frame,
    source::{Source, Timed},
};
use std::{io::Cursor, iter, sync::mpsc::channel, time::Duration};

fn small(scroll: Scroll) -> Style {
    Style {
        font: samples::bdf(),
        align: Align::Left,
        valign: Valign::Top,
        scroll,
        ..Style::default()
    }
}

/// Still text of one size in `font`.
fn sized(font: Font, size: usize) -> Style {
    Style {
        font,
        size: Some(size),
        ..small(Scroll::None)
    }
}

/// The rows of a white frame: `#` is full, `+` is half the light, `.` is off.
fn art(frame: &Frame) -> String {
    let mark = |pixel: &[u8; 3]| match pixel[0] {
        0 => '.',
        187 | 188 => '+',
        255 => '#',
        _ => '?',
    };
    let rows = frame.pixels().chunks(frame.width);
    rows.map(|row| row.iter().map(mark).collect::<String>())
        .collect::<Vec<_>>()
        .join(" ")
}

fn drain(source: &mut dyn Source) -> Vec<Timed> {
    iter::from_fn(|| source.next().unwrap()).collect()
}

fn frames(text: &str, style: &Style, width: usize, height: usize) -> Vec<Timed> {
    drain(&mut Message::new(text, style, width, height).unwrap())
}

#[track_caller]
fn still(text: &str, style: &Style, width: usize, height: usize) -> String {
    let frames = frames(text, style, width, height);
    assert!(frames.len() == 1 && frames[0].duration.is_none());
    art(&frames[0].frame)
}

fn warnings(text: &str, style: &Style, width: usize, height: usize) -> Vec<Warning> {
    Message::new(text, style, width, height)
        .unwrap()
        .warnings()
        .to_vec()
}

#[test]
fn bdf_glyphs_keep_their_offsets_and_enlarge_by_whole_numbers() {
    let style = small(Scroll::Auto);
    assert_eq!(
        still("Ljé", &style, 7, 4),
        "#.....# #...... ##..#.. ....#.."
    );
    assert_eq!(
        still("語", &style, 10, 3),
        ".......... .......... #.#.....##"
    );
    let style = Style {
        size: Some(11),
        ..style
    };
    assert_eq!(
        still("L", &style, 6, 6),
        "##.... ##.... ##.... ##.... ####.. ####.."
    );
}

#[test]
fn true_type_is_scaled_by_the_em_kerned_and_shaded_as_light() {
    let style = Style {
        font: samples::true_type(),
        size: Some(8),
        ..small(Scroll::Auto)
    };
    let rows = |row| format!("....... ....... {}", [row; 6].join(" "));
    assert_eq!(still("II", &style, 7, 8), rows("##+##+."));
    assert_eq!(
        warnings("IJK", &style, 64, 8),
        [Warning::Missing(vec!['J', 'K'])]
    );
    let crisp = still(
        "I",
        &Style {
            crisp: true,
            ..style
        },
        7,
        8,
    );
    assert!(
        crisp == rows("###....") || crisp == rows("##....."),
        "{crisp}"
    );
}

#[test]
fn alignment_places_each_line_and_the_block() {
    let placed = |align, valign| {
        still(
            "é\néé",
            &Style {
                align,
                valign,
                ..small(Scroll::Auto)
            },
            6,
            10,
        )
    };
    let lit = |art: String| {
        art.match_indices('#')
            .map(|(at, _)| (at % 7, at / 7))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        lit(placed(Align::Left, Valign::Top)),
        [(0, 0), (0, 4), (1, 4)]
    );
    assert_eq!(
        lit(placed(Align::Center, Valign::Middle)),
        [(2, 1), (2, 5), (3, 5)]
    );
    assert_eq!(
        lit(placed(Align::Right, Valign::Bottom)),
        [(5, 2), (4, 6), (5, 6)]
    );
}

#[test]
fn the_colours_are_exact() {
    let style = Style {
        color: [255, 100, 1],
        background: [3, 0, 77],
        ..small(Scroll::Auto)
    };
    assert_eq!(
        frames("é", &style, 2, 1)[0].frame.rgb,
        [255, 100, 1, 3, 0, 77]
    );
}

#[test]
fn a_missing_character_is_a_box_and_is_reported_once() {
    let style = small(Scroll::Auto);
    assert_eq!(still("😀L", &style, 7, 3), "###.#.. #.#.#.. ###.##.");
    let said = warnings("😀L\u{7}😀", &style, 32, 4);
    assert_eq!(said, [Warning::Missing(vec!['😀', '\u{7}'])]);
    assert!(said[0].to_string().contains("'😀' (U+1F600)"));
}

#[test]
fn other_spellings_of_a_text_look_the_same() {
    let style = Style::default();
    let typed = "\u{feff}e\u{301}\t–\u{2009}a\u{fe0f}…\r\n";
    assert_eq!(
        still(typed, &style, 64, 8),
        still("é - a...", &style, 64, 8)
    );
    assert_eq!(warnings(typed, &style, 64, 8), []);
}

#[test]
fn text_wraps_at_spaces_and_moves_only_if_it_does_not_fit() {
    let style = small(Scroll::Auto);
    assert_eq!(still("L   LL ", &style, 6, 8), still("L\nLL", &style, 6, 8));
    assert_eq!(
        frames("LLL", &style, 6, 8),
        frames("LLL", &small(Scroll::Left), 6, 8)
    );
    assert_eq!(
        frames("L\nL\nL", &style, 6, 8),
        frames("L\nL\nL", &small(Scroll::Up), 6, 8)
    );
    assert_eq!(still("", &style, 2, 1), "..");
}

#[test]
fn only_lost_ink_is_reported_as_cut_off() {
    assert_eq!(
        warnings("LLL", &small(Scroll::None), 6, 4),
        [Warning::Clipped]
    );
    assert_eq!(
        warnings("LLj", &small(Scroll::Left), 6, 3),
        [Warning::Clipped]
    );
    assert_eq!(warnings("LLL", &small(Scroll::Left), 6, 3), []);
}

#[test]
fn the_default_font_is_the_largest_that_fits() {
    let named = |name, size| Style {
        font: Font::built_in(name).unwrap(),
        size,
        ..Style::default()
    };
    for (text, width, height, expected) in [
        ("Hello", 32, 16, named("6x13", None)),
        ("Hello world", 64, 32, named("9x15", None)),
        ("Hi", 64, 64, named("10x20", Some(60))),
        ("Hi", 64, 6, named("4x6", None)),
        ("Too long for this small sign", 64, 8, named("5x8", None)),
    ] {
        assert!(
            frames(text, &Style::default(), width, height)
                == frames(text, &expected, width, height),
            "{text}"
        );
    }
}

#[test]
fn scrolling_crosses_the_canvas_a_pixel_a_frame_and_leaves_it_empty() {
    let pass = |scroll, width, height| {
        frames("é", &small(scroll), width, height)
            .iter()
            .map(|timed| art(&timed.frame))
            .collect::<Vec<_>>()
    };
    assert_eq!(pass(Scroll::Left, 3, 1), ["..#", ".#.", "#..", "..."]);
    assert_eq!(pass(Scroll::Right, 3, 1), ["#..", ".#.", "..#", "..."]);
    assert_eq!(
        pass(Scroll::Up, 1, 2),
        [". #", "# .", ". .", ". .", ". .", ". ."]
    );
    assert_eq!(
        pass(Scroll::Down, 1, 2),
        [". .", ". .", ". .", "# .", ". #", ". ."]
    );
}

#[test]
fn slow_text_glides_between_pixels_and_every_speed_keeps_its_time() {
    let at = |speed, crisp| Style {
        speed,
        crisp,
        ..small(Scroll::Left)
    };
    let glide: Vec<_> = frames("é", &at(15.0, false), 2, 1)
        .iter()
        .map(|timed| art(&timed.frame))
        .collect();
    assert_eq!(glide, [".+", ".#", "++", "#.", "+.", ".."]);
    for (speed, crisp, count) in [
        (7.0, false, 600),
        (7.0, true, 120),
        (45.0, false, 120),
        (300.0, false, 40),
    ] {
        let frames = frames("L", &at(speed, crisp), 117, 1);
        let time: Duration = frames.iter().filter_map(|timed| timed.duration).sum();
        assert_eq!(frames.len(), count);
        assert!((time.as_secs_f64() - 120.0 / speed).abs() < 1e-5, "{speed}");
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let refusal = |text: &str, style| Message::new(text, &style, 8, 8).err();
    let style = || small(Scroll::Auto);
    assert_eq!(refusal(&"é".repeat(MAX_CHARS), style()), None);
    assert_eq!(
        refusal(&"é".repeat(MAX_CHARS + 1), style()),
        Some(TextError::TooLong)
    );
    assert_eq!(
        refusal(
            "L",
            Style {
                size: Some(0),
                ..style()
            }
        ),
        Some(TextError::Size(0))
    );
    assert_eq!(
        refusal(
            "L",
            Style {
                speed: 0.0,
                ..style()
            }
        ),
        Some(TextError::Speed(0.0))
    );
}

#[test]
fn a_scrolling_line_repeats_until_the_next_and_finishes_its_pass() {
    let (sender, lines) = channel();
    let mut source = feed(lines, small(Scroll::Left), [2, 1], Duration::ZERO, |_| {});
    let mut take = |count| {
        (0..count)
            .map_while(|_| source.next().unwrap())
            .map(|timed| art(&timed.frame))
            .collect::<Vec<_>>()
    };
    sender.send(Ok("é".into())).unwrap();
    assert_eq!(take(4), [".#", "#.", "..", ".#"]);
    sender.send(Ok("éé".into())).unwrap();
    drop(sender);
    assert_eq!(take(9), ["#.", "..", ".#", "##", "#.", ".."]);
}

#[test]
fn each_line_of_a_stream_is_shown_or_reported() {
    let input = [b"\xe9\r\n\n", "L".repeat(100_000).as_bytes(), b"\nx\nx"].concat();
    let (sender, said) = channel();
    let warn = move |warning: &Warning| sender.send(warning.clone()).unwrap();
    let lines = read_lines(Cursor::new(input), str::to_owned);
    let dwell = Duration::from_secs(2);
    let shown = drain(&mut *feed(lines, small(Scroll::Auto), [4, 3], dwell, warn));
    let blank = ".... .... ....";
    let boxed = "###. #.#. ###.";
    assert_eq!(
        shown
            .iter()
            .map(|timed| art(&timed.frame))
            .collect::<Vec<_>>(),
        ["#... .... ....", blank, boxed, boxed]
    );
    assert!(shown.iter().all(|timed| timed.duration == Some(dwell)));
    assert_eq!(
        Vec::from_iter(said),
        [
            Warning::Skipped(TextError::TooLong),
            Warning::Missing(vec!['x'])
        ]
    );
}

#[test]
fn a_reader_that_panics_is_an_error_and_not_an_end() {
    let lines = read_lines(Cursor::new("a\n"), |_| panic!("a fault in the reader"));
    assert!(
        lines
            .recv()
            .unwrap()
            .unwrap_err()
            .to_string()
            .contains("crashed")
    );
}
