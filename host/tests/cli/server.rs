//! A running `serve`, on ports of loopback that the system chooses.

use crate::{
    http::{HttpReply, request},
    sandbox::{Running, Sandbox, wait_until},
};
use image::RgbImage;
use sacn::source::SacnSource;
use serde_json::{Value, json};
use std::{
    mem::ManuallyDrop,
    net::{SocketAddr, UdpSocket},
};

pub struct ServeProcess(pub Running);

impl ServeProcess {
    /// On the Verilog, which keeps a core busy for as long as it runs.
    pub fn start(sandbox: &Sandbox, options: &str) -> Self {
        Self::start_with(sandbox, &format!("--sim {options}"))
    }

    /// On the preview, for a test that waits and looks at no pin.
    pub fn preview(sandbox: &Sandbox, options: &str) -> Self {
        Self::start_with(sandbox, &format!("--sim=preview {options}"))
    }

    fn start_with(sandbox: &Sandbox, options: &str) -> Self {
        Self::ready(sandbox.start(&format!(
            "serve -d sign.toml --json --out out.png {options}"
        )))
    }

    pub fn ready(mut running: Running) -> Self {
        running.line_after(1, "Ready");
        Self(running)
    }

    /// Where the input of this name listens. 0.0.0.0 is reached through loopback.
    pub fn address(&self, name: &str) -> SocketAddr {
        let log = self
            .0
            .output(1)
            .replace("http://", "")
            .replace("0.0.0.0", "127.0.0.1");
        let (_, rest) = log.split_once(&format!("{name} on ")).unwrap();
        rest.split([' ', '/']).next().unwrap().parse().unwrap()
    }

    pub fn get(&self, path: &str) -> HttpReply {
        request(self.address("Page"), &format!("GET {path}"), &[], "")
    }

    pub fn post(&self, path: &str, body: impl AsRef<[u8]>) -> HttpReply {
        request(
            self.address("Page"),
            &format!("POST /api/{path}"),
            &[],
            body,
        )
    }

    /// Makes a change that must be taken with no warning.
    #[track_caller]
    pub fn change(&self, path: &str, body: Value) {
        let answer = self.post(path, body.to_string()).json(200);
        assert_eq!(answer, json!({"warnings": []}));
    }

    /// Ends it with no chance to tidy up.
    pub fn kill(self) {
        self.0.signal(rustix::process::Signal::KILL);
        assert_eq!(self.0.finish().status, None);
    }

    #[track_caller]
    pub fn assert_noted(&self, parts: &[&str]) {
        let log = self.0.output(1);
        for part in parts {
            assert!(log.contains(part), "no `{part}` in {log}");
        }
    }

    pub fn picture(&self) -> RgbImage {
        image::load_from_memory(&self.get("/api/picture").body)
            .unwrap()
            .into_rgb8()
    }

    pub fn status_once(&self, done: impl Fn(&Value) -> bool) -> Value {
        let mut status = Value::Null;
        wait_until(|| {
            status = self.get("/api/status").json(200);
            done(&status)
        });
        status
    }

    /// Sends a picture in packets of DDP, with a push on the last.
    pub fn send_ddp(&self, picture: &RgbImage) {
        let socket = socket();
        for (offset, data) in (0..).step_by(150).zip(picture.chunks(150)) {
            let push = offset + data.len() == picture.len();
            socket
                .send_to(
                    &ddp(0x40 | u8::from(push), offset, data),
                    self.address("DDP"),
                )
                .unwrap();
        }
    }
}

pub fn socket() -> UdpSocket {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket
        .set_read_timeout(Some(std::time::Duration::from_secs(60)))
        .unwrap();
    socket
}

pub fn ddp(flags: u8, offset: usize, data: &[u8]) -> Vec<u8> {
    [
        &[flags, 0, 1, 1][..],
        &(offset as u32).to_be_bytes(),
        &(data.len() as u16).to_be_bytes(),
        data,
    ]
    .concat()
}

/// It is never dropped, since its stream-terminated packets would go to multicast groups.
pub fn sacn_source(name: &str) -> ManuallyDrop<SacnSource> {
    let mut source = SacnSource::with_ip(name, "127.0.0.1:0".parse().unwrap()).unwrap();
    source.set_is_sending_discovery(false);
    ManuallyDrop::new(source)
}
