//! Photographs with `--shutter`, and what `check` says about them.

use crate::sandbox::Sandbox;
use chainlight::testing::example_path;
use image::{AnimationDecoder, RgbImage, codecs::gif::GifDecoder};
use std::{fs::File, io::BufReader};

/// The dark grey of the pictures.
const GREY: u8 = 40;

/// A sandbox with the HUB75 example as `panel.toml`, and an even dark picture.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::copy(example_path("hub75-64x64"), sandbox.path("panel.toml")).unwrap();
    let grey = RgbImage::from_pixel(64, 64, [GREY; 3].into());
    grey.save(sandbox.path("grey.png")).unwrap();
    sandbox
}

fn photograph(sandbox: &Sandbox, options: &str) -> RgbImage {
    let line = format!("play -d panel.toml grey.png --sim --out out.png {options}");
    sandbox.run(&line).text();
    image::open(sandbox.path("out.png")).unwrap().into_rgb8()
}

fn worst_error(picture: &RgbImage) -> u8 {
    picture
        .iter()
        .map(|code| code.abs_diff(GREY))
        .max()
        .unwrap()
}

#[test]
fn a_photograph_has_stripes_unless_its_shutter_is_the_named_one() {
    let sandbox = sandbox();
    let striped = photograph(&sandbox, "--shutter 1/250 --scale 3");
    assert_eq!(striped.dimensions(), (192, 192));
    assert!(worst_error(&striped) >= 4);
    // Each line of the sensor has an exposure of its own, which all its pixels share.
    let lines: Vec<_> = (0..192).map(|y| striped[(0, y)]).collect();
    assert!(
        striped
            .enumerate_pixels()
            .all(|(_, y, &pixel)| pixel == lines[y as usize])
    );
    assert!(lines.chunks(3).any(|lines| lines[0] != lines[2]));

    let named = "--shutter 1/250 --set timing.shutter=1/250";
    assert!(worst_error(&photograph(&sandbox, named)) <= 1);
    let broken = photograph(&sandbox, &format!("{named} --fault open:5,6,red"));
    assert!(broken[(5, 6)][0] == 0 && broken[(5, 6)][1] > 0);
}

#[test]
fn a_gif_has_a_photograph_of_each_frame() {
    let sandbox = Sandbox::new();
    sandbox
        .run("demo -d sign.toml --sim --frames 3 --shutter 1/100 --out out.gif")
        .text();
    let file = BufReader::new(File::open(sandbox.path("out.gif")).unwrap());
    assert_eq!(GifDecoder::new(file).unwrap().into_frames().count(), 3);
}

#[test]
fn a_bad_shutter_is_refused_with_an_example() {
    let sandbox = Sandbox::new();
    for (line, status, parts) in [
        (
            "demo --sim --out out.png --shutter 250",
            2,
            ["--shutter", "1/250"],
        ),
        ("demo --sim --shutter 1/250", 2, ["--out", "required"]),
        (
            "check --set timing.shutter=250",
            1,
            ["timing.shutter", "1/250"],
        ),
        ("check --set timing.light=80", 1, ["timing.light", "0 to 1"]),
    ] {
        sandbox
            .run(&format!("{line} -d sign.toml"))
            .assert_refused(status, &parts);
    }
    assert!(!sandbox.path("out.png").exists());
}

#[test]
fn check_gives_the_camera_error_and_says_what_makes_it_worse() {
    let sandbox = sandbox();
    let check = |key: &str| {
        sandbox
            .run(&format!("check -d panel.toml --json --set {key}"))
            .json()
    };
    let report = check("timing.shutter=1/50");
    let errors = report["camera_error"].as_array().unwrap();
    let shutters: Vec<_> = errors.iter().map(|error| &error["shutter"]).collect();
    assert_eq!(shutters, ["1/50", "1/60", "1/250", "1/1000"]);
    assert!(errors[0]["named"] == true && errors[0]["codes"].as_f64() < Some(0.5));
    for (key, note) in [
        ("timing.refresh_hz=3840", Some("makes photographs worse")),
        ("timing.shutter=1/1000", Some("cannot hold every bit plane")),
        ("timing.refresh_hz=500", None),
    ] {
        let notes = check(key)["notes"].to_string();
        assert_eq!(notes.contains("camera error"), note.is_some(), "{notes}");
        assert!(notes.contains(note.unwrap_or_default()), "{notes}");
    }
}
