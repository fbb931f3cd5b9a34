//! Requests while the board is away, and requests that overtake each other.

use super::png;
use crate::{
    http::{read_reply, send},
    sandbox::{Sandbox, speckle, wait_until},
    server::ServeProcess,
};
use image::{Rgb, RgbImage};
use serde_json::json;
use std::io::Write;

#[test]
fn with_the_board_lost_each_request_is_answered_and_the_changes_show_at_its_return() {
    let sandbox = Sandbox::new();
    let board = crate::ports::preview(&sandbox, "");
    let line = "serve -d sign.toml --port tty --patience inf --http :0";
    let server = ServeProcess::ready(sandbox.start(line));
    server.change("pattern", json!({"pattern": "sweep"}));
    server.status_once(|status| status["fps"].as_f64() > Some(0.0));
    drop(board);
    server.status_once(|status| status["absent"] == json!(["tty"]) && status["fps"] == 0.0);
    // There are more of these than the server has workers.
    for _ in 0..8 {
        let answer = server.post("pattern", r#"{"pattern": "blue"}"#).json(200);
        assert!(answer["warnings"].to_string().contains("when it is back"));
        server
            .post("brightness", r#"{"brightness": 0.25}"#)
            .json(200);
        server.post("diag", r#"{"test": "chain"}"#).json(503);
    }
    assert_eq!(server.get("/api/status").json(200)["brightness"], 0.25);

    let board = crate::ports::preview(&sandbox, "--out out.png");
    wait_until(|| server.picture() == RgbImage::from_pixel(8, 16, Rgb([0, 0, 255])));
    server.0.interrupt().text();
    board.interrupt().text();
    let [red, _, blue] = sandbox.picture("out.png")[(3, 3)].0;
    assert!(red == 0 && blue.abs_diff(137) <= 4, "{red} {blue}");
}

#[test]
fn a_slow_upload_does_not_replace_a_later_message() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::ready(sandbox.start("serve -d sign.toml --sim=preview --http :0"));
    let picture = png(&speckle(1));
    let length = format!("Content-Length: {}", picture.len());
    let headers = [&*length, "Expect: 100-continue"];
    let mut upload = send(server.address("Page"), "POST /api/picture", &headers, "");
    assert_eq!(read_reply(&upload).status, 100);
    server.change("text", json!({"text": "I"}));
    upload.write_all(&picture).unwrap();
    let answer = read_reply(&upload).json(200);
    assert!(answer["warnings"].to_string().contains("a later request"));
    server.status_once(|status| status["source"] == "Page: text");
    assert_ne!(server.picture(), speckle(1));
}

#[test]
fn a_release_with_no_sender_darkens_the_display_and_leaves_a_senders_frame_alone() {
    let sandbox = Sandbox::new();
    let line = "serve -d sign.toml --sim=preview --http :0 --ddp :0 --out out.png";
    let server = ServeProcess::ready(sandbox.start(line));
    server.change("pattern", json!({"pattern": "red"}));
    wait_until(|| server.picture()[(0, 0)][0] == 255);
    server.change("release", json!({}));
    wait_until(|| server.picture() == RgbImage::new(8, 16));
    server.send_ddp(&speckle(1));
    wait_until(|| server.picture() == speckle(1));
    server.change("release", json!({}));
    server.change("brightness", json!({"brightness": 1}));
    server.0.interrupt().text();
    assert_eq!(sandbox.picture("out.png"), speckle(1));
}
