//! The installed fonts, and what HarfBuzz's own commands make of them.

use super::{super::font::SystemFonts, *};
use chainlight_spec::color::srgb_to_light;
use image::{
    RgbImage,
    imageops::{self, FilterType},
};
use serde_json::Value;
use std::{iter::zip, path::PathBuf, process::Command};

/// Large enough that a glyph which is half a pixel out makes little difference.
pub const SIZE: usize = 96;

/// The largest [`difference`] between two drawings of the same glyphs.
pub const ALIKE: f64 = 0.1;

#[track_caller]
pub fn output(command: &mut Command) -> Vec<u8> {
    let output = command.env("LC_ALL", "C.UTF-8").output();
    let output = output.unwrap_or_else(|error| panic!("{command:?}: {error}; install it"));
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {said}");
    output.stdout
}

/// The file of a family's regular face.
#[track_caller]
pub fn file(family: &str) -> PathBuf {
    let format = "--format=%{family}\n%{file}";
    let found = String::from_utf8(output(Command::new("fc-match").args([format, family]))).unwrap();
    let (names, path) = found.split_once('\n').unwrap_or_default();
    let is_installed = names.split(',').any(|name| name == family);
    assert!(is_installed, "the font {family} is not installed");
    path.into()
}

/// A family on a machine with no other.
pub fn font(family: &str) -> Font {
    samples::alone(Font::open(&file(family)).unwrap())
}

/// `font` on a machine with only these families.
pub fn beside(font: Font, families: &[&str]) -> Font {
    let files: Vec<_> = families.iter().map(|family| file(family)).collect();
    let fallback = SystemFonts::new(move |database| {
        for file in &files {
            database.load_font_file(file).unwrap();
        }
    });
    Font { fallback, ..font }
}

/// The glyphs that `hb-shape` gives, from the left, in font units.
pub fn shape(family: &str, text: &str, options: &[&str]) -> Vec<Value> {
    let mut command = Command::new("hb-shape");
    command.args(["--output-format=json", "--remove-default-ignorables"]);
    serde_json::from_slice(&output(command.args(options).arg(file(family)).arg(text))).unwrap()
}

/// The ink that `hb-view` draws, in white on black.
pub fn view(family: &str, text: &str, options: &[&str]) -> RgbImage {
    let mut command = Command::new("hb-view");
    // Without this, HarfBuzz 6 draws only outlines, and no emoji.
    command.env("HB_DRAW", "0");
    command.args(["--output-format=png", "--margin=64"]);
    command.args(["--foreground=ffffff", "--background=000000"]);
    command.arg(format!("--font-size={SIZE}")).args(options);
    let png = output(command.arg(file(family)).arg(text));
    cropped(&image::load_from_memory(&png).unwrap().into_rgb8())
}

/// The ink that we draw, with no warning.
#[track_caller]
pub fn ink(text: &str, font: Font) -> RgbImage {
    let mut message = Message::new(text, &sized(font, SIZE), 1600, 256).unwrap();
    assert_eq!(message.warnings(), [], "{text}");
    let frame = message.next().unwrap().unwrap().frame;
    let mut picture = RgbImage::from_raw(1600, 256, frame.rgb).unwrap();
    // HarfBuzz writes the coverage of white letters as it is, and we as light.
    if picture.pixels().all(|pixel| pixel[0] == pixel[2]) {
        let lit = picture.iter_mut().filter(|code| **code > 0);
        lit.for_each(|code| *code = (srgb_to_light(*code) * 255.0).round() as u8);
    }
    cropped(&picture)
}

pub fn cropped(picture: &RgbImage) -> RgbImage {
    let pixels = picture.enumerate_pixels();
    let lit = pixels.filter(|(_, _, pixel)| pixel.0.iter().any(|&code| code > 127));
    let (columns, rows): (Vec<_>, Vec<_>) = lit.map(|(x, y, _)| (x, y)).unzip();
    let [(left, width), (top, height)] = [columns, rows].map(|lit| {
        let first = *lit.iter().min().expect("nothing is drawn");
        (first, lit.iter().max().unwrap() - first + 1)
    });
    imageops::crop_imm(picture, left, top, width, height).to_image()
}

/// From 0 for the same picture at any size, to 1 for two that have nothing in common.
pub fn difference(one: &RgbImage, other: &RgbImage) -> f64 {
    let aspect = |picture: &RgbImage| f64::from(picture.width()) / f64::from(picture.height());
    if (aspect(one) / aspect(other) - 1.0).abs() > 0.05 {
        return 1.0;
    }
    let (width, height) = (other.width() / 4, other.height() / 4);
    let [one, other] =
        [one, other].map(|picture| imageops::resize(picture, width, height, FilterType::Triangle));
    let sum = |of: fn(f64, f64) -> f64| -> f64 {
        let codes = zip(one.iter(), other.iter());
        codes
            .map(|(&one, &other)| of(one.into(), other.into()))
            .sum()
    };
    sum(|one, other| (one - other).abs()) / sum(|one, other| one + other)
}

#[track_caller]
pub fn assert_alike(ours: &RgbImage, theirs: &RgbImage, what: &str) {
    let difference = difference(ours, theirs);
    println!("{what}: {difference:.3}");
    assert!(difference < ALIKE, "{what} differs by {difference}");
}
