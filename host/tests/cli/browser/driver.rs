//! Headless Chromium with a phone's screen, through chromedriver.

use crate::{
    http::request,
    sandbox::{Running, wait_until},
};
use serde_json::{Value, json};
use std::{net::SocketAddr, path::Path, process::Command};

pub struct Browser {
    driver: SocketAddr,
    session: String,
    _running: Running,
}

impl Browser {
    pub fn open(url: &str) -> Self {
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

    pub fn call(&self, path: &str, body: Value) -> Value {
        request(
            self.driver,
            &format!("POST /session/{}/{path}", self.session),
            &[],
            body.to_string(),
        )
        .json(200)["value"]
            .take()
    }

    pub fn evaluate(&self, expression: &str) -> Value {
        self.call(
            "execute/sync",
            json!({"script": format!("return {expression}"), "args": []}),
        )
    }

    /// Clicks an element, or types into it.
    pub fn act(&self, id: &str, action: &str, text: &str) {
        self.act_on(&format!("document.getElementById('{id}')"), action, text);
    }

    fn act_on(&self, expression: &str, action: &str, text: &str) {
        let found = self.evaluate(expression);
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

    pub fn await_text(&self, id: &str, wanted: &str) {
        wait_until(|| {
            self.evaluate(&format!("document.getElementById('{id}').textContent"))
                .as_str()
                .unwrap()
                .contains(wanted)
        });
    }

    /// Waits until the element is not on the page.
    pub fn await_hidden(&self, id: &str) {
        wait_until(|| self.evaluate(&format!("document.getElementById('{id}').offsetHeight")) == 0);
    }

    /// Waits until the page has begun and ended a poll of the server.
    pub fn await_polls(&self) {
        self.evaluate("performance.clearResourceTimings()");
        let polls = "performance.getEntriesByType('resource').filter(it => it.name.endsWith('picture')).length";
        wait_until(|| self.evaluate(polls).as_u64() > Some(2));
    }

    /// Calls a method of Chromium's DevTools protocol.
    pub fn devtools(&self, method: &str, parameters: Value) {
        self.call(
            "goog/cdp/execute",
            json!({"cmd": method, "params": parameters}),
        );
    }

    /// Waits until the controls with these ids hold these values.
    pub fn await_values(&self, wanted: &Value) {
        let values = format!(
            "Object.fromEntries(Object.keys({wanted}).map(id => [id, document.getElementById(id).value]))"
        );
        wait_until(|| self.evaluate(&values) == *wanted);
    }

    /// Picks an entry of a list.
    pub fn choose(&self, id: &str, value: &str) {
        let option = format!("document.querySelector('#{id} [value=\"{value}\"]')");
        self.act_on(&option, "click", "");
    }

    pub fn resize(&self, width: u32, height: u32, mobile: bool) {
        let screen =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": mobile});
        self.devtools("Emulation.setDeviceMetricsOverride", screen);
    }

    pub fn await_pixel(&self, x: u32, y: u32, [r, g, b]: [u8; 3]) {
        // Reading the page's own canvas again and again makes Chromium log a warning.
        let pixel = format!(
            "(copy => {{
                copy.drawImage(document.getElementById('picture'), -{x}, -{y});
                return [...copy.getImageData(0, 0, 1, 1).data];
            }})(new OffscreenCanvas(1, 1).getContext('2d'))"
        );
        wait_until(|| self.evaluate(&pixel) == json!([r, g, b, 255]));
    }

    pub fn screenshot(&self, name: &str) {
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
