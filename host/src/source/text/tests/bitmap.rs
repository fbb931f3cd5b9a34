//! Bitmap OpenType, and joining and marks in bitmap fonts.

use super::{
    direction::{read, readable},
    harfbuzz::*,
    *,
};
use image::{
    RgbImage,
    imageops::{self, FilterType},
};
use std::process::Command;

/// What FreeType draws of a strike of Terminus. `hb-view` draws no strikes.
fn freetype(text: &str, size: usize) -> RgbImage {
    let font = file("Terminus");
    let filter = format!(
        "color=black:400x64,format=rgb24,drawtext=fontfile={}:text={text}:fontsize={size}:fontcolor=white:x=8:y=8",
        font.display()
    );
    let mut command = Command::new("ffmpeg");
    command.args(["-f", "lavfi", "-i", &filter]);
    let rgb = output(command.args("-frames:v 1 -f rawvideo -".split(' ')));
    cropped(&RgbImage::from_raw(400, 64, rgb).unwrap())
}

#[test]
fn bitmap_open_type_draws_its_strikes_and_enlarges_them_by_whole_numbers() {
    let text = "Grüße Жg";
    for (size, strike, times) in [
        (4, 12, 1),
        (17, 16, 1),
        (24, 24, 1),
        (37, 18, 2),
        (64, 32, 2),
    ] {
        let style = sized(font("Terminus"), size);
        assert_eq!(warnings(text, &style, 400, 64), []);
        let rgb = frames(text, &style, 400, 64).remove(0).frame.rgb;
        let ours = cropped(&RgbImage::from_raw(400, 64, rgb).unwrap());
        let theirs = freetype(text, strike);
        let (width, height) = (theirs.width() * times, theirs.height() * times);
        assert!(
            ours == imageops::resize(&theirs, width, height, FilterType::Nearest),
            "{size}"
        );
    }
}

#[test]
fn bitmap_open_type_takes_the_largest_strike_that_fits() {
    let style = |size| Style {
        font: font("Terminus"),
        size,
        ..Style::default()
    };
    assert!(frames("Hi", &style(None), 64, 21) == frames("Hi", &style(Some(20)), 64, 21));
}

#[test]
fn bitmap_open_type_runs_from_the_right() {
    let style = sized(font("Terminus"), 16);
    let letters = ["ג", "ב", "א"].map(|letter| frames(letter, &style, 8, 16).remove(0).frame);
    let expected = Frame::from_fn(24, 16, |x, y| letters[x / 8].get(x % 8, y));
    assert_eq!(still("אבג", &style, 24, 16), art(&expected));
    assert_eq!(warnings("אבג", &style, 24, 16), []);
}

#[test]
fn arabic_in_a_bitmap_font_takes_the_forms_that_hb_shape_names() {
    let style = readable(('\u{621}'..='\u{64a}').chain('\u{fe70}'..='\u{fefc}'));
    for text in ["مرحبا", "السلام", "بب\u{200c}بب"] {
        let form = |glyph: &serde_json::Value| {
            let code = glyph["g"].as_str()?.strip_prefix("uni")?;
            char::from_u32(u32::from_str_radix(code, 16).ok()?)
        };
        let theirs = shape("DejaVu Sans", text, &[]);
        let theirs: Option<String> = theirs.iter().map(form).collect();
        // An isolated form has the same picture as the plain letter.
        let ours = read(&frames(text, &style, 8, 24)[0].frame).concat();
        assert_eq!(
            ours.replace('\u{fe8d}', "ا")
                .replace('\u{fee1}', "م")
                .replace('\u{fe8f}', "ب"),
            theirs.unwrap()
        );
    }
}

#[test]
fn a_mark_in_a_bitmap_font_goes_on_its_letter_in_either_direction() {
    for (letter, mark) in [('x', '\u{323}'), ('ב', '\u{5b4}')] {
        // A mark that has a cell of its own, and one that reaches back.
        for place in ["DWIDTH 3 0\nBBX 1 1 1 0", "DWIDTH 0 0\nBBX 1 1 -2 0"] {
            let font = samples::parse(format!(
                "STARTFONT 2.1\nFONTBOUNDINGBOX 3 2 0 0\n\
                STARTCHAR a\nENCODING {}\nBITMAP\nC0\n00\nENDCHAR\n\
                STARTCHAR b\nENCODING {}\n{place}\nBITMAP\n80\nENDCHAR\nENDFONT\n",
                u32::from(letter),
                u32::from(mark)
            ));
            let text = String::from_iter([letter, letter, mark, letter]);
            assert_eq!(
                still(&text, &sized(font, 4), 18, 4),
                [
                    ["####..".repeat(3).as_str(); 2].join(" "),
                    ["........##........"; 2].join(" ")
                ]
                .join(" ")
            );
        }
    }
}
