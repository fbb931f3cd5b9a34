//! `text` on the virtual board.

// Only here does `FONTCONFIG_FILE` choose the system's fonts.
#[cfg(target_os = "linux")]
mod system_fonts;

use crate::sandbox::{SIGN, Sandbox};
use image::{Rgb, RgbImage};

const TEXT: &str =
    "text -d sign.toml --sim=verilator --json --font corner.bdf --align left --valign top";

/// Its one glyph, `é`, is the top and left edges of a box 3 wide and 2 tall.
const FONT: &str = "STARTFONT 2.1\nFONTBOUNDINGBOX 3 2 0 0\n\
    STARTCHAR eacute\nENCODING 233\nDWIDTH 4 0\nBITMAP\nE0\n80\nENDCHAR\nENDFONT\n";

/// The sign with that glyph at each of `places`.
fn corners(places: &[(i32, i32)], color: [u8; 3], background: [u8; 3]) -> RgbImage {
    RgbImage::from_fn(8, 16, |x, y| {
        let inked = |(left, top): &(i32, i32)| {
            matches!((x as i32 - left, y as i32 - top), (0..3, 0) | (0, 1))
        };
        Rgb(if places.iter().any(inked) {
            color
        } else {
            background
        })
    })
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("corner.bdf", FONT);
    sandbox
}

#[test]
fn text_comes_back_as_light_in_its_colours() {
    let sandbox = sandbox();
    let report = sandbox
        .run(&format!(
            r"{TEXT} éé\né --color yellow --background blue --out out.png"
        ))
        .json();
    assert_eq!(report["frames"], 1);
    assert_eq!(
        sandbox.picture("out.png"),
        corners(&[(0, 0), (4, 0), (0, 2)], [255, 255, 0], [0, 0, 255])
    );
}

#[test]
fn a_single_colour_sign_shows_any_hue_at_full_light() {
    let sandbox = sandbox();
    sandbox.write(
        "sign.toml",
        SIGN.replace("color_wiring = \"interleaved\"", "colors = \"single\""),
    );
    let corner = |options: &str| {
        sandbox
            .run(&format!("{TEXT} é --out out.png {options}"))
            .text();
        sandbox.picture("out.png")
    };
    let full = [255; 3];
    let dark = [0; 3];
    assert_eq!(corner("--color red"), corners(&[(0, 0)], full, dark));
    assert_eq!(
        corner("--color black --background blue"),
        corners(&[(0, 0)], dark, full)
    );
    assert!(corner("--color #808080")[(0, 0)][0].abs_diff(128) <= 2);
}

#[test]
fn scrolling_text_moves_a_pixel_a_frame() {
    let sandbox = sandbox();
    sandbox
        .run(&format!(
            "{TEXT} é --scroll left --speed 50 --frames 4 --out out.gif"
        ))
        .json();
    let frames: Vec<_> = sandbox
        .animation("out.gif")
        .into_iter()
        .map(|(picture, _)| picture)
        .collect();
    assert_eq!(
        frames,
        [7, 6, 5, 4].map(|left| corners(&[(left, 0)], [255; 3], [0; 3]))
    );
}

#[test]
fn lines_of_stdin_follow_each_other_and_a_missing_character_is_named() {
    let sandbox = sandbox();
    // Unicode keeps U+FDD0 free, so no system font has it.
    let outcome = sandbox.feed(
        &format!("{TEXT} - --seconds 0 --out out.png"),
        "\u{fdd0}\néé\n".as_bytes(),
    );
    assert_eq!(outcome.json()["frames"], 2);
    assert!(
        outcome.stderr.contains(r"'\u{fdd0}' (U+FDD0)"),
        "{outcome:?}"
    );
    assert_eq!(
        sandbox.picture("out.png"),
        corners(&[(0, 0), (4, 0)], [255; 3], [0; 3])
    );
}

#[test]
fn mistakes_are_refused_with_what_works() {
    let sandbox = sandbox();
    for (options, status, parts) in [
        ("Hi --font Arial", 1, ["Arial", "5x7"]),
        ("Hi --font sign.toml", 1, ["sign.toml", "not a BDF"]),
        ("Hi --speed 0", 2, ["--speed", "0.1 to 10000"]),
        ("- --loop", 2, ["stdin", "--loop"]),
    ] {
        sandbox
            .run(&format!("text -d sign.toml --sim {options}"))
            .assert_refused(status, &parts);
    }
}

#[test]
fn text_on_the_net_of_a_cube_keeps_to_the_four_sides() {
    let sandbox = sandbox();
    sandbox.write("cube.toml", include_str!("../../../examples/cube.toml"));
    sandbox.write("band.toml", "version = 1\nboard.layout = 'hub75'\ndriver.chip = 'FM6124'\npanel = { width = 128, height = 32, scan_rows = 16 }");
    let [cube, band] = ["cube", "band"].map(|name| {
        sandbox
            .run(&format!(
                "text Hi! --crisp -d {name}.toml --sim --out out.png"
            ))
            .text();
        sandbox.picture("out.png")
    });
    let sides = image::imageops::crop_imm(&cube, 0, 32, 128, 32).to_image();
    let lit = |picture: &RgbImage| picture.iter().filter(|&&code| code > 0).count();
    assert!(sides == band && lit(&cube) == lit(&band) && lit(&band) > 0);
}
