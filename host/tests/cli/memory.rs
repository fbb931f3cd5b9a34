//! Large input works or is refused within 1 GB of address space, and long input takes no more than short.

use crate::{
    play::make,
    sandbox::{Running, SIGN, Sandbox},
    server::ServeProcess,
};
use image::{ImageFormat, Rgb, RgbImage};
use std::{
    fs,
    io::{Cursor, Write},
    process::{Command, Stdio},
};

fn start_capped(sandbox: &Sandbox, line: &str) -> Running {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("ulimit -v 1000000; exec \"$0\" {line}")])
        .arg(env!("CARGO_BIN_EXE_chainlight"));
    Running::start(shell.current_dir(sandbox.path("")))
}

/// A tiny PNG whose header claims `side` x `side` pixels of 16-bit RGBA.
fn boastful_png(side: u32) -> Vec<u8> {
    let mut png = Cursor::new(Vec::new());
    image::DynamicImage::new_rgba16(1, 1)
        .write_to(&mut png, ImageFormat::Png)
        .unwrap();
    let mut png = png.into_inner();
    png[16..24].copy_from_slice([side.to_be_bytes(); 2].as_flattened());
    let crc = crc32fast::hash(&png[12..29]);
    png[29..33].copy_from_slice(&crc.to_be_bytes());
    png
}

#[test]
fn a_picture_that_would_not_fit_is_refused_from_its_header() {
    let sandbox = Sandbox::new();
    sandbox.write("huge.png", boastful_png(15_000));
    start_capped(&sandbox, "play -d sign.toml --port absent huge.png")
        .finish()
        .assert_refused(1, &["15000x15000", "scale it down"]);
}

#[test]
fn a_picture_on_a_pipe_that_would_not_fit_is_refused_from_its_header() {
    let sandbox = Sandbox::new();
    // Verilator compiles with no cap.
    sandbox.run("status -d sign.toml --sim").text();
    for bytes in [boastful_png(15_000), b"P6 15000 15000 65535 ".into()] {
        sandbox.write("huge", bytes);
        start_capped(&sandbox, "play -d sign.toml --sim - < huge")
            .finish()
            .assert_refused(1, &["15000x15000", "scale it down"]);
    }
}

/// The high-water mark of a process's resident memory.
fn peak_kb(id: u32) -> usize {
    let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap();
    let (_, rest) = status.split_once("VmHWM:").unwrap();
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn a_pipe_takes_no_more_memory_at_ten_times_the_length() {
    const FRAMES: usize = 30;
    const MAX_GROWTH_KB: usize = 4096;
    let sandbox = Sandbox::new();
    make(
        &sandbox,
        "ffmpeg -v error -f lavfi -i color=gray:s=192x192:d=0.04,format=yuv444p,noise=alls=100 \
         a.ppm a.png -qmin 1 -q:v 1 a.jpg a.y4m",
    );
    for name in ["a.ppm", "a.png", "a.jpg", "a.y4m"] {
        let file = fs::read(sandbox.path(name)).unwrap();
        let header = file.windows(6).position(|word| word == b"FRAME\n");
        let (header, frame) = file.split_at(header.unwrap_or_default());
        assert!(
            9 * FRAMES * frame.len() > 2 * 1024 * MAX_GROWTH_KB,
            "a leak would not show"
        );
        let mut command =
            sandbox.command("play -d sign.toml --sim=preview - --fps max --out out.png --json");
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(header).unwrap();
        // A pipe holds about one frame, so the command has read nearly all that is written.
        let [usual, long] = [FRAMES, 9 * FRAMES].map(|count| {
            (0..count).for_each(|_| pipe.write_all(frame).unwrap());
            peak_kb(child.id())
        });
        drop(pipe);
        let report = child.wait_with_output().unwrap().stdout;
        let report: serde_json::Value = serde_json::from_slice(&report).unwrap();
        assert_eq!(report["frames"], 10 * FRAMES, "{name}");
        assert!(
            long <= usual + MAX_GROWTH_KB,
            "{name}: {usual} kB, then {long} kB"
        );
    }
}

#[test]
fn an_upload_may_be_a_phones_photo_and_no_more() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::ready(start_capped(
        &sandbox,
        "serve -d sign.toml --sim=preview --http :0",
    ));
    let refusal = server.post("picture", boastful_png(15_000)).json(400);
    assert!(
        refusal["error"].as_str().unwrap().contains("65 megapixels"),
        "{refusal}"
    );
    let mut photo = Cursor::new(Vec::new());
    RgbImage::from_pixel(8064, 6048, Rgb([255; 3]))
        .write_to(&mut photo, ImageFormat::Jpeg)
        .unwrap();
    server.post("picture", photo.into_inner()).json(200);
    server.0.interrupt().text();
}

#[test]
fn the_map_of_64_boards_is_streamed() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "wall.toml",
        include_str!("../../../examples/hub75-128x64.toml"),
    );
    let line = "map -d wall.toml --set wall.across=8 --set wall.down=8 --json";
    let outcome = start_capped(&sandbox, line).finish();
    assert_eq!(
        outcome.text().matches("\"position\":").count(),
        64 * 128 * 64 * 3
    );
}

#[test]
fn a_display_file_of_15_mb_gets_a_short_error() {
    let sandbox = Sandbox::new();
    let fill = |piece: &str| piece.repeat(15_000_000 / piece.len());
    for ending in [
        format!("wall.ports = [{}]", fill("1,")),
        format!("wall.ports = '{}'", fill("a,")),
        format!("driver.package = '{}'", fill("a")),
        fill("a.") + "a = 1",
        fill("["),
        fill("=\n"),
    ] {
        sandbox.write("big.toml", SIGN.to_owned() + &ending);
        let outcome = start_capped(&sandbox, "check -d big.toml").finish();
        assert!(outcome.stderr.len() < 1000, "{}", &ending[..20]);
        outcome.assert_refused(1, &["big.toml: line"]);
    }
}
