//! What `serve --state` brings back after it has been killed.

use super::{FONT, png, shown_by};
use crate::{
    sandbox::{SIGN, Sandbox, speckle, wait_until},
    server::ServeProcess,
};
use image::{Delay, DynamicImage, Frame, Rgb, RgbImage, codecs::gif::GifEncoder};
use serde_json::{Value, json};
use std::{thread, time::Instant};

pub fn start(sandbox: &Sandbox, options: &str) -> ServeProcess {
    ServeProcess::preview(sandbox, &format!("--http :0 --state state {options}"))
}

pub fn status(server: &ServeProcess) -> Value {
    server.get("/api/status").json(200)
}

#[test]
fn text_comes_back_with_its_whole_style() {
    let sandbox = Sandbox::new();
    sandbox.write("own.bdf", FONT);
    let text = json!({"text": "LLLLL\nLLLL", "color": "#00ffff", "size": 6, "speed": 240.0, "font": "own"});
    let server = start(&sandbox, "--font own.bdf");
    server.change("text", text.clone());
    server.kill();

    let server = start(&sandbox, "--font own.bdf");
    assert_eq!(server.get("/api/content").json(200)["text"], text);
    server.kill();
    // How far the text has come in three frames depends on its speed. The preview could drop one of them.
    let options = "--http :0 --state state --font own.bdf --frames 3";
    ServeProcess::start(&sandbox, options).0.finish().text();
    let verb = r"text LLLLL\nLLLL --color cyan --size 6 --font own.bdf --frames 3";
    let at_speed = |speed| shown_by(&sandbox, &format!("{verb} --speed {speed}"));
    assert_eq!(sandbox.picture("out.png"), at_speed(240));
    assert_ne!(sandbox.picture("out.png"), at_speed(30));
}

#[test]
fn an_animation_a_pattern_a_blank_and_a_release_each_come_back() {
    let sandbox = Sandbox::new();
    let mut gif = Vec::new();
    let frames = [1, 2].map(|seed| {
        let picture = DynamicImage::from(speckle(seed)).into_rgba8();
        Frame::from_parts(picture, 0, 0, Delay::from_numer_denom_ms(100, 1))
    });
    GifEncoder::new(&mut gif).encode_frames(frames).unwrap();
    let restart = |server: ServeProcess| {
        server.kill();
        start(&sandbox, "--ddp :0")
    };
    let server = start(&sandbox, "");
    server.change("text", json!({"text": "I"}));
    server.post("picture", gif).json(200);

    let server = restart(server);
    assert_eq!(status(&server)["source"], "Page: picture");
    server.send_ddp(&speckle(3));
    server.status_once(|status| status["ignored"]["busy"] == 3);
    for seed in [1, 2, 1] {
        wait_until(|| server.picture() == speckle(seed));
    }
    server.change("pattern", json!({"pattern": "red"}));

    let server = restart(server);
    assert_eq!(status(&server)["source"], "Page: pattern");
    wait_until(|| server.picture() == RgbImage::from_pixel(8, 16, Rgb([255, 0, 0])));
    server.change("blank", json!({}));

    let server = restart(server);
    assert_eq!(status(&server)["source"], "Page: blank");
    server.change("release", json!({}));

    let server = restart(server);
    assert_eq!(status(&server)["source"], Value::Null);
    assert_eq!(server.get("/api/content").json(200)["text"]["text"], "I");
    server.send_ddp(&speckle(3));
    wait_until(|| server.picture() == speckle(3));
}

#[test]
fn the_brightness_that_was_chosen_last_wins() {
    let sandbox = Sandbox::new();
    let brightness = |server: &ServeProcess| status(server)["brightness"].as_f64().unwrap();
    let server = start(&sandbox, "--brightness 33.3%");
    server.change("brightness", json!({"brightness": 0.25}));
    server.kill();
    let server = start(&sandbox, "--brightness 33.3%");
    assert_eq!(brightness(&server), 0.25);
    server.kill();

    let server = start(&sandbox, "--brightness 0.5");
    assert_eq!(brightness(&server), 0.5);
    server.assert_noted(&["replaces the page's 0.25"]);
    server.0.interrupt().text();
    // The page's value has gone for good, and does not come back with the option's old value.
    let server = start(&sandbox, "--brightness 33.3%");
    assert!((brightness(&server) - 0.333).abs() < 1e-6);
    server.kill();

    // A change to the display file's brightness ends the page's brightness, so a restart must not revive it.
    let server = start(&sandbox, "");
    server.change("brightness", json!({"brightness": 0.25}));
    server.status_once(|status| status["brightness"] == 0.25);
    sandbox.write("sign.toml", format!("{SIGN}color.brightness = 0.5\n"));
    server.status_once(|status| status["brightness"] == 0.5);
    server.0.interrupt().text();
    sandbox.write("sign.toml", SIGN);
    assert_eq!(brightness(&start(&sandbox, "")), 1.0);
}

#[test]
fn a_dragged_slider_rewrites_a_picture_at_most_once_a_second() {
    let sandbox = Sandbox::new();
    let server = start(&sandbox, "-v");
    let writes = || server.0.output(1).matches("wrote the state file").count() as u64;
    server.post("picture", png(&speckle(1))).json(200);
    let (before, began) = (writes(), Instant::now());
    let set = |percent: u8| {
        server.change(
            "brightness",
            json!({"brightness": f64::from(percent) / 100.0}),
        );
    };
    thread::scope(|scope| {
        for percent in 1..=20 {
            scope.spawn(move || set(percent));
        }
    });
    set(75);
    // A slow machine only raises this limit.
    let written = writes() - before;
    assert!(
        (2..=began.elapsed().as_secs() + 1).contains(&written),
        "{written}"
    );
    server.kill();

    let server = start(&sandbox, "");
    assert_eq!(status(&server)["brightness"], 0.75);
    wait_until(|| server.picture() == speckle(1));
}

#[test]
fn a_font_that_has_gone_gives_way_to_the_default_until_it_is_back() {
    let sandbox = Sandbox::new();
    sandbox.write("own.bdf", FONT);
    let server = start(&sandbox, "--font own.bdf");
    server.change("text", json!({"text": "L", "font": "own"}));
    server.kill();

    let server = start(&sandbox, "");
    server.assert_noted(&["font own is no longer offered", "--font"]);
    assert_eq!(
        server.get("/api/content").json(200)["text"]["font"],
        Value::Null
    );
    server.status_once(|status| status["frames"] == 1);
    assert_eq!(server.picture(), shown_by(&sandbox, "text L"));
    server.change("brightness", json!({"brightness": 1}));
    server.kill();

    start(&sandbox, "--font own.bdf --frames 1")
        .0
        .finish()
        .text();
    assert_eq!(
        sandbox.picture("out.png"),
        shown_by(&sandbox, "text L --font own.bdf")
    );
}

#[test]
fn a_picture_is_fitted_again_to_a_canvas_that_has_changed() {
    let sandbox = Sandbox::new();
    let server = start(&sandbox, "--set panel.height=8 --set panel.lanes=8");
    server.post("picture", png(&speckle(1))).json(200);
    server.kill();
    let outcome = start(&sandbox, "--frames 1").0.finish();
    assert!(
        outcome
            .stderr
            .contains("8x8, so it is fitted again to 8x16"),
        "{outcome:?}"
    );
    // No detail has been lost to the smaller canvas.
    assert_eq!(sandbox.picture("out.png"), speckle(1));
}

#[test]
fn a_generated_token_survives_a_restart_in_a_file_that_only_its_owner_reads() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = Sandbox::new();
    let token = |state: &str| {
        let line = "serve -d sign.toml --sim=preview --allow 127.0.0.1 --http 0.0.0.0:0";
        let mut server = ServeProcess::ready(sandbox.start(&format!("{line} --state {state}")));
        server.0.line_after(1, "#token=")
    };
    let first = token("state");
    assert!(first == token("state") && first != token("other"));
    let permissions = sandbox.path("state").metadata().unwrap().permissions();
    assert_eq!(permissions.mode() & 0o077, 0);
}

#[test]
fn a_second_server_is_refused_the_state_file_until_the_first_has_gone() {
    let sandbox = Sandbox::new();
    let first = start(&sandbox, "");
    first.change("blank", json!({}));
    std::os::unix::fs::symlink("state", sandbox.path("link")).unwrap();
    let line = "serve -d sign.toml --sim=preview --http :0 --frames 1 --state";
    for name in ["state", "link"] {
        (sandbox.run(&format!("{line} {name}"))).assert_refused(1, &["another `chainlight serve`"]);
    }
    first.kill();
    sandbox.run(&format!("{line} link")).text();
}
