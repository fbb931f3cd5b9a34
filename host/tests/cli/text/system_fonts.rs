//! `text` with the system's fonts, and with none.

use crate::sandbox::{Outcome, Running, Sandbox};
use image::{
    GrayImage,
    imageops::{self, FilterType},
};
use std::{fs, iter::zip, process::Command};

/// Four signs side by side make 32x16 pixels.
const TEXT: &str = "text -d sign.toml --set wall.across=4 --sim=preview --out out.png";

/// Runs on a machine whose only fonts are those in the sandbox's `fonts`.
fn run_with_own_fonts(sandbox: &Sandbox, options: &str) -> Outcome {
    let folder = sandbox.path("fonts");
    let config = format!("<fontconfig><dir>{}</dir></fontconfig>", folder.display());
    sandbox.write("fonts.conf", config);
    let mut command = sandbox.command(&format!("{TEXT} {options}"));
    Running::start(command.env("FONTCONFIG_FILE", sandbox.path("fonts.conf"))).finish()
}

/// The light of the lit part of a picture, at 16x6 pixels.
fn outline(picture: &GrayImage) -> Vec<f64> {
    let lit = || picture.enumerate_pixels().filter(|pixel| pixel.2[0] > 80);
    let (left, top) = lit().fold((u32::MAX, u32::MAX), |(a, b), (x, y, _)| {
        (a.min(x), b.min(y))
    });
    let (right, bottom) = lit().fold((0, 0), |(a, b), (x, y, _)| (x.max(a), y.max(b)));
    let ink = imageops::crop_imm(picture, left, top, right - left + 1, bottom - top + 1);
    let small = imageops::resize(&*ink, 16, 6, FilterType::Triangle);
    small.iter().map(|&code| f64::from(code)).collect()
}

#[test]
fn hebrew_needs_no_option_and_reads_as_harfbuzz_draws_it() {
    let sandbox = Sandbox::new();
    let mut find = Command::new("fc-match");
    let found = Running::start(find.args(["--format=%{file}", "Noto Sans Hebrew"])).finish();
    fs::create_dir(sandbox.path("fonts")).unwrap();
    fs::copy(found.text(), sandbox.path("fonts/hebrew.ttf")).unwrap();
    let outcome = run_with_own_fonts(&sandbox, "שלום");
    outcome.text();
    assert!(!outcome.stderr.contains("box"), "{outcome:?}");
    let mut ours = imageops::grayscale(&sandbox.picture("out.png"));
    for code in ours.iter_mut() {
        *code = (chainlight_spec::color::srgb_to_light(*code) * 255.0) as u8;
    }
    let difference = |direction| {
        let mut view = Command::new("hb-view");
        view.env("LC_ALL", "C.UTF-8").current_dir(sandbox.path(""));
        view.args(["--foreground=ffffff", "--background=000000", direction]);
        view.args(["--output-file=hb.png", "fonts/hebrew.ttf", "שלום"]);
        Running::start(&mut view).finish().text();
        let theirs = imageops::grayscale(&sandbox.picture("hb.png"));
        let pairs = zip(outline(&ours), outline(&theirs));
        pairs.map(|(one, other)| (one - other).abs()).sum::<f64>()
    };
    let (forwards, backwards) = (difference("--direction=rtl"), difference("--direction=ltr"));
    assert!(2.0 * forwards < backwards, "{forwards} {backwards}");
}

#[test]
fn the_installed_fonts_give_a_colour_emoji() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run(&format!("{TEXT} 💚"));
    outcome.text();
    assert!(!outcome.stderr.contains("box"), "{outcome:?}");
    let [red, green, blue] = sandbox.picture("out.png")[(16, 8)].0;
    assert!(green > red && green / 2 > blue, "{red} {green} {blue}");
}

#[test]
fn with_no_system_font_a_character_is_a_box_and_is_named() {
    let sandbox = Sandbox::new();
    let outcome = run_with_own_fonts(&sandbox, "-v aש😀");
    outcome.text();
    for part in ["found 0 system fonts", "U+05E9", "U+1F600", "install"] {
        assert!(outcome.stderr.contains(part), "{outcome:?}");
    }
    let outcome = run_with_own_fonts(&sandbox, "-v Grüße");
    outcome.text();
    assert!(!outcome.stderr.contains("font"), "{outcome:?}");
}
