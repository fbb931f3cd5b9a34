//! `demo`, `play`, `pattern` and `off` on the virtual board.

mod folders;
#[cfg(unix)]
mod lesser_ffmpeg;
#[cfg(unix)]
mod pipes;
#[cfg(target_os = "linux")]
mod recipes;

use crate::sandbox::{Sandbox, speckle};
use image::{Delay, DynamicImage, Frame, Pixel, Rgb, RgbImage, codecs::gif::GifEncoder};
use std::{fs::File, process::Command};

/// For the tests of what is read, which look at no pin.
const PLAY: &str = "play -d sign.toml --sim=preview --json";
/// For those that also assert board time, which on the preview passes while a busy computer decodes.
const PLAY_ON_PINS: &str = "play -d sign.toml --sim=verilator --json";

/// Runs a tool in the sandbox, with the words of `line`.
#[cfg(unix)]
#[track_caller]
pub fn make(sandbox: &Sandbox, line: &str) {
    let words: Vec<_> = line.split_whitespace().collect();
    let output = Command::new(words[0])
        .args(&words[1..])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap_or_else(|error| panic!("{} is not installed: {error}", words[0]));
    assert!(output.status.success(), "{line}: {output:?}");
}

/// Runs `line` in a shell in the sandbox, where `chainlight` and any stand-in come first on the PATH.
#[cfg(unix)]
fn shell(sandbox: &Sandbox, line: &str) -> crate::sandbox::Outcome {
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_chainlight"));
    let path = format!(
        "{}:{}:{}",
        sandbox.path("").display(),
        program.parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", line]).current_dir(sandbox.path(""));
    shell.env("PATH", path).env("no_proxy", "*");
    crate::sandbox::Running::start(shell.stdin(std::process::Stdio::null())).finish()
}

/// The middle of `out.png` is near `wanted`.
#[cfg(unix)]
#[track_caller]
fn assert_lit(sandbox: &Sandbox, wanted: [u8; 3]) {
    let Rgb(shown) = sandbox.picture("out.png")[(4, 8)];
    let is_near = shown.iter().zip(wanted).all(|(a, b)| a.abs_diff(b) <= 12);
    assert!(is_near, "{shown:?} is not {wanted:?}");
}

#[test]
fn demo_falls_back_to_the_virtual_board_and_moves() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run("demo --frames 3 --out demo.gif");
    assert!(
        outcome.text().starts_with("3 frames in 0.100 s"),
        "{outcome:?}"
    );
    assert!(outcome.stderr.contains("virtual board"));
    let frames = sandbox.animation("demo.gif");
    assert_eq!((frames.len(), frames[0].0.dimensions()), (3, (32, 16)));
    assert!(frames[0].0 != frames[1].0 && frames[1].0 != frames[2].0);
}

#[test]
fn a_still_comes_back_as_light_at_any_scale() {
    let sandbox = Sandbox::new();
    let picture = speckle(1);
    picture.save(sandbox.path("in.png")).unwrap();
    let report = sandbox
        .run(&format!("{PLAY_ON_PINS} in.png --out out.png --scale 3"))
        .json();
    assert!(report["frames"] == 1 && report["dropped"] == 0, "{report}");
    assert!(
        (100..384).contains(&report["bytes"].as_u64().unwrap()),
        "{report}"
    );
    assert_eq!(
        sandbox.picture("out.png"),
        RgbImage::from_fn(24, 48, |x, y| picture[(x / 3, y / 3)])
    );
    assert_eq!(sandbox.files(), ["in.png", "out.png"]);
}

#[test]
fn fit_chooses_between_bars_and_a_full_canvas() {
    let sandbox = Sandbox::new();
    let red = Rgb([255, 0, 0]);
    let black = Rgb([0; 3]);
    RgbImage::from_pixel(4, 4, red)
        .save(sandbox.path("in.png"))
        .unwrap();
    for (fit, top) in [("", black), ("--fit cover", red), ("--fit stretch", red)] {
        sandbox
            .run(&format!("{PLAY} in.png --out out.png {fit}"))
            .text();
        let light = sandbox.picture("out.png");
        assert_eq!([light[(0, 0)], light[(0, 8)]], [top, red], "{fit}");
    }
}

#[test]
fn a_looped_gif_keeps_its_frames_and_their_pace() {
    let sandbox = Sandbox::new();
    let clip = [(speckle(1), 20), (speckle(2), 40)];
    let frames = clip.clone().map(|(picture, ms)| {
        let delay = Delay::from_numer_denom_ms(ms as u32, 1);
        Frame::from_parts(DynamicImage::from(picture).into_rgba8(), 0, 0, delay)
    });
    GifEncoder::new(File::create(sandbox.path("in.gif")).unwrap())
        .encode_frames(frames)
        .unwrap();
    let report = sandbox
        .run(&format!(
            "{PLAY_ON_PINS} in.gif --loop --frames 3 --out out.gif"
        ))
        .json();
    assert!(report["frames"] == 3 && report["fps"] == 37.5, "{report}");
    assert_eq!(
        sandbox.animation("out.gif"),
        [0, 1, 0].map(|index| clip[index].clone())
    );
}

#[test]
fn a_video_plays_at_its_own_pace() {
    let sandbox = Sandbox::new();
    let options = "-nostdin -v error -f lavfi -i color=lime:s=32x64:r=100:d=0.05 -c:v mpeg4";
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(options.split(' ')).arg(sandbox.path("in.mp4"));
    assert!(ffmpeg.status().expect("ffmpeg is not installed").success());
    let report = sandbox
        .run(&format!("{PLAY_ON_PINS} in.mp4 --out out.png"))
        .json();
    assert!(report["frames"] == 5 && report["fps"] == 100.0, "{report}");
    let Rgb([red, green, blue]) = sandbox.picture("out.png")[(4, 8)];
    assert!(green > 245 && red.max(blue) < 20, "{red} {green} {blue}");
}

#[test]
fn pixel_art_stays_sharp_over_a_background() {
    let sandbox = Sandbox::new();
    let art = speckle(1);
    let mut sprite = image::RgbaImage::from_fn(4, 4, |x, y| art[(x, y)].to_rgba());
    sprite[(1, 2)].0 = [255, 255, 0, 0];
    sprite.save(sandbox.path("in.png")).unwrap();
    sandbox
        .run(&format!(
            "{PLAY} in.png --scaling nearest --background #00f --out out.png"
        ))
        .text();
    let expected = RgbImage::from_fn(8, 16, |x, y| match (x / 2, y / 2) {
        (_, 0 | 1 | 6 | 7) | (1, 4) => Rgb([0, 0, 255]),
        (x, y) => art[(x, y - 2)],
    });
    assert_eq!(sandbox.picture("out.png"), expected);
}

#[test]
fn files_and_a_folder_play_as_a_list_that_loops() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("album")).unwrap();
    sandbox.write("album/notes.txt", "Not a picture.");
    for (seed, name) in (0..).zip(["title.png", "album/2.png", "album/10.bmp"]) {
        speckle(seed).save(sandbox.path(name)).unwrap();
    }
    let options = "--seconds 0.02 --loop --frames 4 --out out.gif";
    let outcome = sandbox.run(&format!("{PLAY_ON_PINS} title.png album {options}"));
    assert!(
        outcome.json()["fps"] == 50.0 && outcome.stderr.contains("notes.txt"),
        "{outcome:?}"
    );
    assert_eq!(
        sandbox.animation("out.gif"),
        [0, 1, 2, 0].map(|seed| (speckle(seed), 20))
    );
}

#[cfg(unix)]
#[test]
fn a_video_with_an_awkward_name_plays_from_its_start_time() {
    let sandbox = Sandbox::new();
    let graph = "nullsrc=s=8x16:r=100:d=0.05,format=gbrp,geq=r=255*eq(Y\\,N):g=0:b=0";
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args([
        "-nostdin", "-v", "error", "-f", "lavfi", "-i", graph, "-c:v", "ffv1",
    ]);
    let mut path = sandbox.path("in.mkv");
    assert!(
        ffmpeg
            .arg(&path)
            .status()
            .expect("ffmpeg is not installed")
            .success()
    );
    for name in ["-i café 12:30.mkv", "concat:100%d.png"] {
        std::fs::rename(&path, sandbox.path(name)).unwrap();
        path = sandbox.path(name);
        let mut command = sandbox.command(&format!(
            "{PLAY} --start 0:00.03 --frames 1 --out out.png --"
        ));
        crate::sandbox::Running::start(command.arg(name))
            .finish()
            .text();
        let fourth_row = RgbImage::from_fn(8, 16, |_, y| Rgb([255 * u8::from(y == 3), 0, 0]));
        assert_eq!(sandbox.picture("out.png"), fourth_row, "{name}");
    }
}

#[test]
fn options_that_cannot_be_met_are_wrong_usage() {
    for (options, advice) in [
        ("- in.png", "give `-` alone"),
        ("- --start 1", "leave out --start"),
        ("in.png --start soon", "H:MM:SS"),
        ("in.png --seconds 0", "more than 0"),
        ("in.png --background sky", "#rrggbb"),
    ] {
        Sandbox::new()
            .run(&format!("{PLAY} {options}"))
            .assert_refused(2, &[advice]);
    }
}

#[test]
fn raw_frames_are_dropped_only_to_keep_a_rate_and_a_run_repeats_exactly() {
    let sandbox = Sandbox::new();
    // More frames than the link can have in flight.
    let input: Vec<_> = (0..100).flat_map(|seed| speckle(seed).into_raw()).collect();
    let [max, again, hasty] = ["max", "max", "20000"].map(|fps| {
        let outcome = sandbox.feed(
            &format!("{PLAY_ON_PINS} - --fps {fps} --out out.png"),
            &input,
        );
        let report = outcome.json();
        assert_eq!(sandbox.picture("out.png"), speckle(99));
        report
    });
    assert!(max["frames"] == 100 && max["dropped"] == 0, "{max}");
    assert_eq!(max, again);
    let [frames, dropped] = ["frames", "dropped"].map(|key| hasty[key].as_u64().unwrap());
    assert!(dropped > 0 && frames + dropped == 100, "{hasty}");
}

#[test]
fn with_no_out_the_light_is_previewed_on_stderr() {
    let outcome = Sandbox::new().run("pattern -d sign.toml --sim green --json");
    assert_eq!(outcome.json()["frames"], 1);
    assert!(outcome.stderr.contains(";2;0;255;0"), "{outcome:?}");
    assert_eq!(outcome.stderr.matches('▀').count(), 8 * 16 / 2);
}

#[test]
fn the_trace_names_every_pin_and_ends_with_the_hold() {
    let sandbox = Sandbox::new();
    let [short, long] = [1, 3].map(|ms| {
        sandbox
            .run(&format!(
                "pattern -d sign.toml --sim --vcd pins.vcd --hold {ms}"
            ))
            .text();
        let trace = sandbox.read("pins.vcd");
        for pin in "uart_rx uart_tx led_clk led_le led_oe_n led_sdi".split(' ') {
            assert!(trace.contains(&format!(" {pin} ")), "no {pin}");
        }
        assert!(trace.contains("$timescale 1ps"));
        let end = trace.lines().rev().find_map(|line| line.strip_prefix('#'));
        end.unwrap().parse::<f64>().unwrap()
    });
    assert!((long - short - 2e9).abs() < 1e5, "{short} and {long} ps");
}

#[test]
fn off_gives_no_light() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .run("off -d sign.toml --sim --out out.png --json")
        .json();
    assert_eq!(report["running"], false);
    assert_eq!(sandbox.picture("out.png"), RgbImage::new(8, 16));
}

#[test]
fn the_rust_hdl_engine_needs_no_tools_and_agrees_with_verilator() {
    let sandbox = Sandbox::new();
    speckle(1).save(sandbox.path("in.png")).unwrap();
    let line = "play -d sign.toml --set timing.planes=4 in.png --out out.png --json";
    let report = sandbox
        .run_without_tools(&format!("{line} --sim=rust-hdl"))
        .json();
    assert_eq!(sandbox.picture("out.png"), speckle(1));
    assert_eq!(
        sandbox.run(&format!("{line} --sim=verilator")).json(),
        report
    );
}
