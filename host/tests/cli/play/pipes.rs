//! The names of a pipe, and names that are not opened.

use super::{PLAY, make, shell};
use crate::sandbox::{Sandbox, speckle};
use std::{io::ErrorKind, net::TcpListener};

/// Three speckles, in each form that a pipe can carry.
fn streams() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.raw",
        [1, 2, 3].map(|seed| speckle(seed).into_raw()).concat(),
    );
    make(
        &sandbox,
        "ffmpeg -v error -f rawvideo -pix_fmt rgb24 -s 8x16 -r 100 -i a.raw \
         -f image2pipe -c:v ppm a.ppm -pix_fmt yuv444p a.y4m -c:v ffv1 a.mkv -c:v qtrle a.mov",
    );
    sandbox
}

#[test]
fn every_name_of_a_pipe_plays_raw_frames_and_formats_with_a_header() {
    let sandbox = streams();
    make(&sandbox, "mkfifo fifo");
    for line in [
        "cat a.ppm | PLAY -",
        "cat a.y4m | PLAY -",
        "cat a.mov | PLAY -",
        "cat a.raw | PLAY /dev/stdin",
        "cat a.mkv | PLAY /dev/stdin",
        "PLAY /dev/stdin < a.mov",
        "PLAY /dev/fd/3 3< a.mov",
        "cat a.raw > fifo & PLAY fifo",
        "cat a.y4m > fifo & PLAY fifo",
    ] {
        let play = format!("chainlight {PLAY} --fps max --out out.png");
        let outcome = shell(&sandbox, &line.replace("PLAY", &play));
        assert_eq!(outcome.json()["frames"], 3, "{line}");
        let (shown, wanted) = (sandbox.picture("out.png"), speckle(3));
        let is_near = shown.iter().zip(&*wanted).all(|(a, b)| a.abs_diff(*b) <= 2);
        assert!(is_near, "{line}");
    }
}

#[test]
fn a_named_pipe_is_read_once_and_a_device_not_at_all() {
    let sandbox = Sandbox::new();
    make(&sandbox, "mkfifo fifo");
    for (options, status, advice) in [
        ("fifo --loop", 2, "fifo cannot be replayed"),
        ("fifo --start 1", 2, "leave out --start"),
        ("/dev/stdin a.png", 2, "give `/dev/stdin` alone"),
        ("/dev/null", 1, "pipe it from ffmpeg"),
    ] {
        let outcome = sandbox.run(&format!("{PLAY} {options}"));
        outcome.assert_refused(status, &[advice]);
    }
}

#[test]
fn neither_a_name_nor_a_playlist_opens_a_url() {
    let sandbox = Sandbox::new();
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/a.ts", server.local_addr().unwrap());
    let outcome = sandbox.run(&format!("{PLAY} {url}"));
    outcome.assert_refused(1, &["a URL is never opened", "ffmpeg -i URL"]);

    let playlist = format!("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{url}\n#EXT-X-ENDLIST\n");
    sandbox.write("list.m3u8", &playlist);
    sandbox
        .run(&format!("{PLAY} list.m3u8"))
        .assert_refused(1, &["list.m3u8"]);
    sandbox
        .feed(&format!("{PLAY} -"), playlist.as_bytes())
        .assert_refused(1, &["short"]);
    assert_eq!(server.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}
