//! The manual's lines for a camera, a screen and a network stream, each with a source that the test sets up.

use super::{assert_lit, make, shell};
use crate::sandbox::{Running, Sandbox};
use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    process::Command,
    thread,
};

const PAGE: &str = include_str!("../../../../docs/pipes.md");

/// Runs the page's line that names `source`, with `stand_in` in its place.
#[track_caller]
fn follow(sandbox: &Sandbox, source: &str, stand_in: &str, color: [u8; 3]) {
    let mut lines = PAGE.lines();
    let line = lines.find(|line| line.contains(source) && line.contains("| chainlight play"));
    let line = line
        .expect("the manual has no such line")
        .replace(source, stand_in);
    let outcome = shell(
        sandbox,
        &format!("{line} --sim=preview --frames 2 --out out.png --json"),
    );
    assert_eq!(outcome.json()["frames"], 2);
    assert_lit(sandbox, color);
}

/// Answers one request on loopback with a file of the sandbox, and gives the URL.
fn serve(sandbox: &Sandbox, name: &str) -> String {
    let body = fs::read(sandbox.path(name)).unwrap();
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/{name}", server.local_addr().unwrap());
    thread::spawn(move || {
        let (mut client, _) = server.accept().unwrap();
        let request = BufReader::new(&client).lines().map(Result::unwrap);
        request.take_while(|line| !line.is_empty()).for_each(drop);
        client
            .write_all(&[b"HTTP/1.0 200 OK\r\n\r\n", &body[..]].concat())
            .unwrap();
    });
    url
}

/// No camera can be made here, so this is one of ffmpeg's own sources, endless and in a webcam's pixel format.
#[test]
fn a_camera_plays() {
    let camera = "-re -f lavfi -i color=red:s=320x240:r=30,format=yuyv422";
    follow(
        &Sandbox::new(),
        "-f v4l2 -i /dev/video0",
        camera,
        [255, 0, 0],
    );
}

#[test]
fn a_screen_plays() {
    let mut xvfb = Command::new("Xvfb");
    // It chooses a free number, prints it, and shows white.
    xvfb.args("-displayfd 1 -screen 0 320x240x24 -wr -nolisten tcp".split(' '));
    let mut screen = Running::start(&mut xvfb);
    let number = screen.line_after(0, "");
    follow(
        &Sandbox::new(),
        "\"$DISPLAY\"",
        &format!(":{number}"),
        [255; 3],
    );
    screen.interrupt();
}

#[test]
fn network_streams_play() {
    let sandbox = Sandbox::new();
    make(
        &sandbox,
        "ffmpeg -v error -f lavfi -i color=yellow:s=64x48:d=0.4 -c:v libx264 live.ts -f mpjpeg camera",
    );
    let url = serve(&sandbox, "live.ts");
    follow(&sandbox, "http://example.com/live.ts", &url, [255, 255, 0]);
    let url = serve(&sandbox, "camera");
    follow(
        &sandbox,
        "http://camera.local/video.mjpg",
        &url,
        [255, 255, 0],
    );
}
