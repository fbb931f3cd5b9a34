//! Maps, and files as people save them.

use crate::sandbox::{SIGN, Sandbox};
use image::{Rgb, RgbImage};

const RING: &str = include_str!("../../../examples/ring.toml");
const RING_MAP: &str = include_str!("../../../examples/ring.csv");

/// As Windows saves "Unicode text".
fn utf16(text: &str) -> Vec<u8> {
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_printed_map_reads_back_to_the_same_display() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "rows.toml",
        include_str!("../../../examples/hub75-64x64.toml"),
    );
    for name in ["sign.toml", "rows.toml"] {
        sandbox.write("map.csv", sandbox.run(&format!("map -d {name}")).text());
        for verb in ["map --json", "check --json"] {
            let run = |keys| sandbox.run(&format!("{verb} -d {name} {keys}")).json();
            assert!(
                run("--set panel.map=map.csv") == run(""),
                "{verb} of {name}"
            );
        }
    }
}

#[test]
fn the_ring_lights_its_places_from_files_that_a_spreadsheet_saved() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.toml", utf16(RING));
    sandbox.write(
        "ring.csv",
        utf16(&format!(
            "My ring\n\n{}",
            RING_MAP.to_uppercase().replace(',', "\t")
        )),
    );
    sandbox.write(
        "dim.csv",
        "\u{feff}X;Y;Colour;Factor\r\n;;;\r\n5;0;Green;0,0\r\n",
    );
    RgbImage::from_pixel(11, 11, Rgb([255, 255, 0]))
        .save(sandbox.path("in.png"))
        .unwrap();
    sandbox
        .run("play in.png -d ring.toml --set color.correction=dim.csv --sim --out out.png")
        .text();
    let wanted = RgbImage::from_fn(11, 11, |x, y| match (x.abs_diff(5), y.abs_diff(5)) {
        _ if (x, y) == (5, 0) => Rgb([255, 0, 0]),
        (0 | 2, 5) | (4, 4) | (5, 0 | 2) => Rgb([255, 255, 0]),
        _ => Rgb([0; 3]),
    });
    assert_eq!(sandbox.picture("out.png"), wanted);
}

#[test]
fn windows_1252_loads_in_a_comment_and_is_named_as_the_cause_in_a_path() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.csv", [b"Caf\xe9\n", RING_MAP.as_bytes()].concat());
    sandbox.write("ring.toml", [b"# 25 \xb0C\n", RING.as_bytes()].concat());
    assert_eq!(sandbox.run("map -d ring.toml").text().lines().count(), 49);
    let (before, after) = RING.rsplit_once("ring.csv").unwrap();
    let named = [before.as_bytes(), b"caf\xe9.csv", after.as_bytes()];
    sandbox.write("ring.toml", named.concat());
    (sandbox.run("map -d ring.toml")).assert_refused(1, &["save the display file as UTF-8"]);
}

#[test]
fn a_mistake_in_a_map_names_the_file_and_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.toml", RING);
    for (last, cause) in [
        ("0,1,0,0,r", "the LED of line 4"),
        ("0,4096,0,0,r", "0 to 4095"),
    ] {
        sandbox.write("ring.csv", format!("{RING_MAP}{last}"));
        sandbox
            .run("map -d ring.toml")
            .assert_refused(1, &["ring.csv", "line 51", cause]);
    }
}

#[test]
fn a_habit_that_toml_forbids_is_named() {
    let sandbox = Sandbox::new();
    for (line, cause) in [
        ("driver.vdd = 3,3 # volts", "decimals or thousands"),
        ("power.stagger = “off”", "quotes"),
        (r#"color.correction = "C:\Users\dim.csv""#, "backslash"),
        ("driver.vdd\u{a0}= 5", "no-break space"),
        ("My sign", "with #"),
    ] {
        sandbox.write("typed.toml", format!("{SIGN}{line}\n"));
        sandbox
            .run("map -d typed.toml")
            .assert_refused(1, &["typed.toml: line 7", cause]);
    }
}
