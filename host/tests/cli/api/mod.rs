//! The JSON API under the live page.

mod content;
mod outages;
mod state;
mod state_faults;

use crate::{
    http::request,
    sandbox::{Running, SIGN, Sandbox, speckle, wait_until},
    server::ServeProcess,
};
use image::{ImageFormat, Rgb, RgbImage};
use std::{
    io::{Cursor, Write},
    net::TcpStream,
};

/// Lines of 3 pixels. Its one letter is an `L` of 4 pixels, in a box of 2x3.
pub const FONT: &str = "STARTFONT 2.1\nFONTBOUNDINGBOX 2 3 0 0\nSTARTCHAR L\nENCODING 76\nDWIDTH 2 0\nBBX 2 3 0 0\n\
    BITMAP\n80\n80\nC0\nENDCHAR\nENDFONT\n";

/// What the virtual sign shows at the end of `chainlight` with these words.
fn shown_by(sandbox: &Sandbox, line: &str) -> RgbImage {
    sandbox
        .run(&format!("{line} -d sign.toml --sim --out verb.png"))
        .text();
    sandbox.picture("verb.png")
}

fn png(picture: &RgbImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

#[test]
fn the_page_outranks_a_sender_until_it_lets_go() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(&sandbox, "--ddp :0 --http :0");
    server.post("picture", png(&speckle(1))).json(200);
    server.send_ddp(&speckle(2));
    server.status_once(|status| {
        status["source"] == "Page: picture" && status["ignored"]["busy"] == 3
    });
    assert_eq!(server.picture(), speckle(1));
    server.post("blank", "").json(200);
    wait_until(|| server.picture() == RgbImage::new(8, 16));
    server.post("release", "").json(200);
    server.send_ddp(&speckle(2));
    wait_until(|| server.picture() == speckle(2));
    server.0.interrupt().text();
    assert_eq!(sandbox.picture("out.png"), speckle(2));
}

#[test]
fn brightness_dims_the_light_and_the_estimated_current() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::start(&sandbox, "--http :0");
    server
        .post("picture", png(&RgbImage::from_pixel(8, 16, Rgb([255; 3]))))
        .json(200);
    let amps = |brightness: f64| {
        server.status_once(|status| status["frames"] == 1 && status["brightness"] == brightness)["amps"].as_f64().unwrap()
    };
    // 384 LEDs of 20 mA, lit for most of the time.
    let full = amps(1.0);
    assert!((6.0..7.68).contains(&full), "{full}");
    server
        .post("brightness", r#"{"brightness": 0.25}"#)
        .json(200);
    assert!((amps(0.25) / full - 0.25).abs() < 0.02);
    server.0.interrupt().text();
    // A quarter of the light is 137 in sRGB.
    let light = sandbox.picture("out.png");
    assert!(
        light.iter().all(|code| code.abs_diff(137) <= 4),
        "{:?}",
        light[(0, 0)]
    );
}

#[test]
fn on_a_single_colour_sign_text_has_full_light_and_the_preview_is_what_the_sign_shows() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sign.toml",
        SIGN.replace("color_wiring = \"interleaved\"", "colors = \"single\""),
    );
    let server = ServeProcess::start(&sandbox, "--http :0");
    server
        .post(
            "picture",
            png(&RgbImage::from_pixel(8, 16, Rgb([255, 0, 0]))),
        )
        .json(200);
    // Red has 21 % of white's luminance.
    wait_until(|| server.picture() == RgbImage::from_pixel(8, 16, Rgb([127; 3])));
    server
        .post("text", r##"{"text": "I", "color": "#ffb000"}"##)
        .json(200);
    wait_until(|| server.picture().contains(&255));
    let preview = server.picture();
    assert_eq!(server.0.interrupt().json()["single_color"], true);
    assert_eq!(sandbox.picture("out.png"), preview);
}

#[test]
fn a_noisy_link_shows_as_errors() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::preview(&sandbox, "--http :0 --fault noise:0.003,1");
    server
        .post("text", r#"{"text": "Scrolls past for ever"}"#)
        .json(200);
    let status = server.status_once(|status| {
        status["link_errors"].as_u64() > Some(0) && status["fps"].as_f64() > Some(0.0)
    });
    assert_eq!(status["source"], "Page: text");
}

#[test]
fn wrong_requests_get_a_status_and_the_fix_and_change_nothing() {
    let sandbox = Sandbox::new();
    let server = ServeProcess::preview(&sandbox, "--http :0 --http-host sign.local");
    let page = server.address("Page");
    let _stalled = Vec::from_iter(
        (0..50)
            .map(|_| TcpStream::connect(page).unwrap())
            .inspect(|mut client| client.write_all(b"GET / HT").unwrap()),
    );
    let own_origin = format!("Origin: http://{page}");
    for (line, header, body, status, advice) in [
        ("GET /", "Host: rebound.example", "", 403, "--http-host"),
        ("GET /api/status", "Host: 192.0.2.1", "", 403, "--http-host"),
        (
            "POST /api/blank",
            "Origin: http://other.example",
            "",
            403,
            "other sites",
        ),
        ("POST /api/blank", "Origin: null", "", 403, "other sites"),
        (
            "POST /api/picture",
            "Content-Length: 16777217",
            "",
            413,
            "16384 KiB",
        ),
        ("POST /api/picture", &own_origin, "<svg/>", 400, "PNG"),
        (
            "POST /api/text",
            "Host: SIGN.local:80",
            "hello",
            400,
            "such as",
        ),
        (
            "POST /api/text",
            "Host: localhost",
            r#"{"text": "a", "color": "plaid"}"#,
            400,
            "plaid",
        ),
        (
            "POST /api/brightness",
            &own_origin,
            r#"{"brightness": 50}"#,
            400,
            "0 to 1",
        ),
        (
            "POST /api/diag",
            &own_origin,
            r#"{"test": "open"}"#,
            400,
            "MBI5169",
        ),
        ("GET /api/blank", &own_origin, "", 405, "use POST"),
        (
            "GET /../sign.toml",
            &own_origin,
            "",
            404,
            "the page is at /",
        ),
    ] {
        let answer = request(page, line, &[header], body).json(status);
        assert!(
            answer["error"].as_str().unwrap().contains(advice),
            "{line}: {answer}"
        );
    }
    assert!(
        server
            .get("/")
            .head
            .contains("content-security-policy: default-src 'none'")
    );
    assert_eq!(server.0.interrupt().json()["frames"], 0);
}

#[test]
fn beyond_loopback_the_api_needs_a_token() {
    let sandbox = Sandbox::new();
    let line = "serve -d sign.toml --sim=preview --allow 127.0.0.1 --http";
    let mut open = ServeProcess::ready(sandbox.start(&format!("{line} 0.0.0.0:0")));
    let made = open.0.line_after(1, "#token=")[..32].to_owned();
    let with = |token| {
        Running::start(
            sandbox
                .command(&format!("{line} :0"))
                .env("CHAINLIGHT_TOKEN", token),
        )
    };
    let given = ServeProcess::ready(with("sixteen-letters-"));
    assert!(!given.0.output(1).contains("sixteen"));
    for (server, token) in [(open, &*made), (given, "sixteen-letters-")] {
        let status = |token: &str| {
            request(
                server.address("Page"),
                "GET /api/status",
                &[&format!("Authorization: Bearer {token}")],
                "",
            )
            .status
        };
        assert_eq!([token, &token[1..], ""].map(status), [200, 401, 401]);
        assert_eq!(
            [
                server.post("blank", ""),
                server.get("/api/picture"),
                server.get("/")
            ]
            .map(|answer| answer.status),
            [401, 401, 200]
        );
    }
    with("short").finish().assert_refused(2, &["16 or more"]);
}
