//! The live page in headless Chromium, on a phone's screen. Screenshots are left in `target/tmp`.

use crate::{
    http::request,
    sandbox::{Running, Sandbox, wait_until},
    server::{ServeProcess, sacn_source},
};
use image::{Rgb, RgbImage};
use serde_json::{Value, json};
use std::{net::SocketAddr, path::Path, process::Command};

struct Browser {
    driver: SocketAddr,
    session: String,
    _running: Running,
}

impl Browser {
    fn open(url: &str) -> Self {
        let mut running = Running::start(Command::new("chromedriver").arg("--port=0"));
        let port = running.line_after(0, "successfully on port ");
        let driver = format!("127.0.0.1:{}", port.trim_end_matches('.'))
            .parse()
            .unwrap();
        let mut flags = vec![
            "--headless",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--disable-component-update",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ];
        // As root, Chromium does not start with its sandbox.
        flags.extend(
            rustix::process::geteuid()
                .is_root()
                .then_some("--no-sandbox"),
        );
        let options = json!({
            "args": flags,
            "mobileEmulation": {"deviceMetrics": {"width": 360, "height": 900, "pixelRatio": 1}},
        });
        let wanted = json!({"capabilities": {"alwaysMatch": {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "WARNING"}}}});
        let made = request(driver, "POST /session", &[], wanted.to_string()).json(200);
        let browser = Self {
            driver,
            session: made["value"]["sessionId"].as_str().unwrap().into(),
            _running: running,
        };
        browser.call("url", json!({"url": url}));
        browser
    }

    fn call(&self, path: &str, body: Value) -> Value {
        request(
            self.driver,
            &format!("POST /session/{}/{path}", self.session),
            &[],
            body.to_string(),
        )
        .json(200)["value"]
            .take()
    }

    fn evaluate(&self, expression: &str) -> Value {
        self.call(
            "execute/sync",
            json!({"script": format!("return {expression}"), "args": []}),
        )
    }

    /// Clicks an element, or types into it.
    fn act(&self, id: &str, action: &str, text: &str) {
        let found = self.evaluate(&format!("document.getElementById('{id}')"));
        let element = found
            .as_object()
            .unwrap()
            .values()
            .next()
            .unwrap()
            .as_str()
            .unwrap();
        self.call(
            &format!("element/{element}/{action}"),
            json!({"text": text}),
        );
    }

    fn await_text(&self, id: &str, wanted: &str) {
        wait_until(|| {
            self.evaluate(&format!("document.getElementById('{id}').textContent"))
                .as_str()
                .unwrap()
                .contains(wanted)
        });
    }

    fn await_pixel(&self, x: u32, y: u32, [r, g, b]: [u8; 3]) {
        // Reading the page's own canvas again and again makes Chromium log a warning.
        let pixel = format!(
            "(copy => {{
                copy.drawImage(document.getElementById('picture'), -{x}, -{y});
                return [...copy.getImageData(0, 0, 1, 1).data];
            }})(new OffscreenCanvas(1, 1).getContext('2d'))"
        );
        wait_until(|| self.evaluate(&pixel) == json!([r, g, b, 255]));
    }

    fn screenshot(&self, name: &str) {
        use base64::Engine;
        let shot = request(
            self.driver,
            &format!("GET /session/{}/screenshot", self.session),
            &[],
            "",
        )
        .json(200);
        let png = base64::prelude::BASE64_STANDARD
            .decode(shot["value"].as_str().unwrap())
            .unwrap();
        std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), png).unwrap();
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        request(
            self.driver,
            &format!("DELETE /session/{}", self.session),
            &[],
            "",
        );
    }
}

#[test]
fn every_control_works_on_a_phone() {
    const TOKEN: &str = "a-token-for-the-test";
    let sandbox = Sandbox::new();
    sandbox.write(
        "sign.toml",
        include_str!("../../../examples/sign-mbi5169.toml"),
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

    let wide = json!({"width": 1100, "height": 560, "deviceScaleFactor": 1, "mobile": false});
    browser.call(
        "goog/cdp/execute",
        json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": wide}),
    );
    browser.screenshot("page-wide.png");

    browser.act("file", "value", sandbox.path("sign.toml").to_str().unwrap());
    browser.await_text("message", "export it as a PNG");
    browser.act("release", "click", "");
    browser.await_text("source", "None");
    browser.call("url", json!({"url": page}));
    browser.await_text("link", "token is missing");
}
