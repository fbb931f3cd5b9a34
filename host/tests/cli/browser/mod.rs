//! The live page in headless Chromium, on a phone's screen. Screenshots are left in `target/tmp`.

mod driver;
mod truth;

use crate::{
    http::request,
    sandbox::{Running, Sandbox, wait_until},
    server::{ServeProcess, sacn_source},
};
use driver::Browser;
use image::{Rgb, RgbImage};
use serde_json::json;
use std::fs;

#[test]
fn every_control_works_on_a_phone() {
    const TOKEN: &str = "a-token-for-the-test";
    let sandbox = Sandbox::new();
    sandbox.write(
        "sign.toml",
        include_str!("../../../../examples/sign-mbi5169.toml"),
    );
    let mut command = sandbox.command(
        "serve -d sign.toml --sim --sacn :0 --http :0 --fault open:20,7 --fault open:50,3",
    );
    let server = ServeProcess::ready(Running::start(command.env("CHAINLIGHT_TOKEN", TOKEN)));
    let page = format!("http://{}/", server.address("Page"));
    let browser = Browser::open(&format!("{page}#token={TOKEN}"));
    browser.await_text("link", "Live");

    let markup = "<img src=x onerror=alert(1)>";
    let mut source = sacn_source(markup);
    source.register_universe(1).unwrap();
    wait_until(|| {
        source
            .send(&[1], &[0; 4], None, Some(server.address("sACN")), None)
            .unwrap();
        browser
            .evaluate("document.getElementById('source').textContent")
            .as_str()
            .unwrap()
            .contains(markup)
    });

    RgbImage::from_pixel(64, 16, Rgb([0, 200, 0]))
        .save(sandbox.path("green.png"))
        .unwrap();
    browser.act("file", "value", sandbox.path("green.png").to_str().unwrap());
    // The sign has one colour, so it shows green's luminance and offers no colour for text.
    browser.await_pixel(5, 5, [172; 3]);
    assert_eq!(
        browser.evaluate("document.getElementById('color').offsetWidth"),
        0
    );
    browser.act("blank", "click", "");
    browser.await_pixel(5, 5, [0; 3]);
    browser.act("text", "value", "OPEN");
    browser.act("show", "click", "");
    browser.await_text("source", "Page: text");
    // The key Page Down.
    browser.act("brightness", "value", "\u{e00f}");
    let authorized = format!("Authorization: Bearer {TOKEN}");
    wait_until(|| {
        request(
            server.address("Page"),
            "GET /api/status",
            &[&authorized],
            "",
        )
        .json(200)["brightness"]
            == 0.9
    });

    browser.act("open", "click", "");
    browser.await_text("faults", "Open at 20, 7: board 0, lane 3");
    // A pixel is 12 wide, and its ring 14 in radius.
    browser.await_pixel(20 * 12 + 6 + 14, 7 * 12 + 6, [255, 0, 64]);
    browser.screenshot("page-phone.png");
    assert_eq!(
        browser.evaluate("[document.documentElement.scrollWidth, document.images.length]"),
        json!([360, 0])
    );
    assert_eq!(browser.evaluate("performance.getEntriesByType('resource').filter(r => !r.name.startsWith(location.origin))"), json!([]));
    assert_eq!(
        browser.call("se/log", json!({"type": "browser"})),
        json!([])
    );

    browser.resize(1100, 900, false);
    browser.screenshot("page-wide.png");

    browser.act("file", "value", sandbox.path("sign.toml").to_str().unwrap());
    browser.await_text("message", "export it as a PNG");
    browser.act("release", "click", "");
    browser.await_text("source", "None");
    browser.call("url", json!({"url": page}));
    browser.await_text("link", "token is missing");
}

#[test]
fn the_form_styles_text_picks_patterns_and_is_filled_again_after_a_restart() {
    const LONG_NAME: &str = "A-font-whose-name-is-much-wider-than-the-screen-of-any-phone";
    let sandbox = Sandbox::new();
    sandbox.write(
        "sign.toml",
        include_str!("../../../../examples/static-64x32.toml"),
    );
    fs::create_dir(sandbox.path("fonts")).unwrap();
    fs::create_dir(sandbox.path("saved")).unwrap();
    sandbox.write(&format!("fonts/{LONG_NAME}.ttf"), "");
    let start = || ServeProcess::preview(&sandbox, "--http :0 --font fonts --state saved/state");
    let address = |server: &ServeProcess| format!("http://{}/", server.address("Page"));
    let server = start();
    let browser = Browser::open(&address(&server));
    browser.await_text("font", LONG_NAME);

    browser.act("text", "value", "Next train\n12:05");
    browser.choose("font", "6x10");
    browser.act("size", "value", "10");
    browser.act("speed", "value", "12.5");
    browser.act("show", "click", "");
    browser.await_text("source", "Page: text");
    let text = json!({"text": "Next train\n12:05", "color": "#ffb000", "size": 10, "speed": 12.5, "font": "6x10"});
    assert_eq!(server.get("/api/content").json(200)["text"], text);
    browser.choose("pattern", "blue");
    browser.await_pixel(5, 5, [0, 0, 255]);
    browser.await_text("pattern-help", "Every blue LED");
    // The answer to this comes after the earlier changes have been saved too.
    server.change("brightness", json!({"brightness": 0.6}));

    server.kill();
    let server = start();
    browser.call("url", json!({"url": address(&server)}));
    browser.await_values(&json!({
        "text": "Next train\n12:05", "color": "#ffb000", "size": "10", "speed": "12.5", "font": "6x10",
        "pattern": "blue", "brightness": "60",
    }));
    // The keys Control and Enter.
    browser.act("text", "value", "\u{e009}\u{e007}");
    browser.await_text("source", "Page: text");
    browser.await_pixel(5, 5, [0; 3]);
    browser.await_values(&json!({"pattern": ""}));
    for width in [360, 390] {
        browser.resize(width, 1150, true);
        let too_small = "[...document.querySelectorAll('input, select, textarea, button')]
            .filter(control => Math.min(control.offsetWidth, control.offsetHeight) < 44).map(control => control.id)";
        assert_eq!(browser.evaluate(too_small), json!([]));
        assert_eq!(
            browser.evaluate("document.documentElement.scrollWidth"),
            width
        );
        browser.screenshot(&format!("page-text-{width}.png"));
    }

    // Another client's text fills the form, unless someone is typing there.
    server.change("text", json!({"text": "Shut", "color": "red"}));
    browser.await_values(
        &json!({"text": "Shut", "color": "#ff0000", "size": "", "speed": "30", "font": ""}),
    );
    browser.act("text", "value", " today");
    server.change("text", json!({"text": "Open"}));
    server.change("pattern", json!({"pattern": "red"}));
    browser.await_values(&json!({"pattern": "red"}));
    assert_eq!(
        browser.evaluate("document.getElementById('text').value"),
        "Shut today"
    );

    fs::remove_dir_all(sandbox.path("saved")).unwrap();
    browser.act("blank", "click", "");
    browser.await_text("message", "not saved");
    browser.await_text("unsaved", "cannot write");
}
