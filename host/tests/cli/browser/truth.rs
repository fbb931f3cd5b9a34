//! What the page says while things go wrong, and once they are right again.

use super::Browser;
use crate::{
    ports::preview,
    sandbox::{Sandbox, speckle, wait_until},
    server::ServeProcess,
};
use rustix::process::Signal;
use serde_json::json;
use std::fs;

fn open(sandbox: &Sandbox, options: &str) -> (ServeProcess, Browser) {
    let line = format!("serve -d sign.toml --http :0 {options}");
    let server = ServeProcess::ready(sandbox.start(&line));
    let browser = Browser::open(&format!("http://{}/", server.address("Page")));
    browser.await_text("link", "Live");
    (server, browser)
}

#[test]
fn a_lost_board_and_a_frozen_server_are_told_and_nothing_outlives_them() {
    let sandbox = Sandbox::new();
    let board = preview(&sandbox, "");
    let (server, browser) = open(&sandbox, "--port tty --patience inf");
    drop(board);
    browser.await_text("link", "No answer from tty");
    // A browser has six connections, which unanswered requests would fill.
    for name in ["red", "green", "white", "red", "green", "white", "blue"] {
        browser.choose("pattern", name);
        wait_until(|| server.get("/api/content").json(200)["pattern"] == name);
    }
    browser.await_text("message", "when it is back");
    browser.await_text("pattern-help", "Every blue LED");
    browser.await_polls();
    browser.screenshot("page-lost.png");
    let _board = preview(&sandbox, "");
    browser.await_text("link", "Live");
    browser.await_pixel(5, 5, [0, 0, 255]);
    browser.await_hidden("message");

    server.0.signal(Signal::STOP);
    browser.await_text("link", "No answer; check that chainlight serve is running");
    server.0.signal(Signal::CONT);
    browser.await_text("link", "Live");
}

#[test]
fn an_upload_shows_its_progress_and_its_success_and_gives_way_to_a_later_message() {
    let sandbox = Sandbox::new();
    speckle(1).save(sandbox.path("small.png")).unwrap();
    // Bytes after the end of a PNG make no difference to it.
    let small = fs::read(sandbox.path("small.png")).unwrap();
    sandbox.write("large.png", [small, vec![0; 15 << 20]].concat());
    let (server, browser) = open(&sandbox, "--sim=preview");
    let upload = |name| browser.act("file", "value", sandbox.path(name).to_str().unwrap());
    let throttle = |bytes_a_second: i32| {
        let network = json!({"offline": false, "latency": 0, "downloadThroughput": -1, "uploadThroughput": bytes_a_second});
        browser.devtools("Network.emulateNetworkConditions", network);
    };
    browser.devtools("Network.enable", json!({}));
    throttle(50_000);
    upload("large.png");
    wait_until(|| {
        browser
            .evaluate("(bar => !bar.hidden && bar.value > 0)(document.getElementById('progress'))")
            == true
    });
    browser.screenshot("page-upload.png");
    browser.act("text", "value", "I\u{10fffd}");
    browser.act("show", "click", "");
    browser.await_text("warnings", "U+10FFFD");
    browser.await_hidden("progress");
    throttle(-1);
    browser.await_polls();
    assert_eq!(server.get("/api/status").json(200)["source"], "Page: text");

    upload("small.png");
    browser.await_text("uploaded", "Sent small.png");
    browser.await_hidden("warnings");
    browser.await_text("source", "Page: picture");
}

#[test]
fn the_slider_follows_after_any_drag_and_errors_and_rings_go_with_their_cause() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sign.toml",
        include_str!("../../../../examples/sign-mbi5169.toml"),
    );
    sandbox.write("state", "damaged");
    let options = "--sim=preview --fault open:20,7 --brightness 0.5 --state state";
    let (server, browser) = open(&sandbox, options);
    browser.await_text("warnings", "is damaged");
    browser.resize(1100, 900, false);
    browser.await_values(&json!({"brightness": "50"}));
    let slider = browser.evaluate("document.getElementById('brightness')");
    let to = |x: i32| json!({"type": "pointerMove", "origin": slider, "x": x, "y": 0});
    let button = |kind: &str| json!({"type": kind, "button": 0});
    let drag = [
        to(0),
        button("pointerDown"),
        to(80),
        to(0),
        button("pointerUp"),
    ];
    let mouse = json!({"type": "pointer", "id": "mouse", "actions": drag});
    browser.call("actions", json!({"actions": [mouse]}));
    browser.await_polls();
    browser.await_values(&json!({"brightness": "50"}));
    wait_until(|| {
        server.change("brightness", json!({"brightness": 0.2}));
        browser.evaluate("document.getElementById('brightness').value") == "20"
    });

    let ring = (20 * 12 + 6 + 14, 7 * 12 + 6);
    browser.act("open", "click", "");
    browser.await_pixel(ring.0, ring.1, [255, 0, 64]);
    browser.act("file", "value", sandbox.path("sign.toml").to_str().unwrap());
    browser.await_text("message", "export it as a PNG");
    browser.await_polls();
    server.change("blank", json!({}));
    browser.await_pixel(ring.0, ring.1, [0; 3]);
    for id in ["message", "faults", "warnings"] {
        browser.await_hidden(id);
    }
}
