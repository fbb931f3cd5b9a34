//! What the test suites and the benchmarks need of this crate's inside. It is no part of the library's
//! interface, and may change in any release. Whatever goes wrong here panics.

#[cfg(unix)]
pub use crate::virtual_board::pty::Pty;
pub use crate::{
    config::Part,
    device::{Batch, Columns, Recovery},
    diag::readback::{self, DetectedFault, DiagError, DiagReport, Diagnostic, Level},
    frame::Screen,
    link::{Cancelled, Channel, LinkError, Wire},
    output::files,
    playback::player::{self, Pace, PlayOptions},
    source::{
        Source, Timed,
        media::{self, MediaError, Pattern},
    },
    toolchain::{Tool, build},
    wall::Wall,
};
pub use crate::{
    config::display_file, device::Device, frame::Frame, link::LinkOptions,
    virtual_board::wire::VirtualWire,
};

use chainlight_sim::{
    board::{Board, Exposure},
    engine::EngineKind,
    figures::Figures,
    panel::Violation,
    pins::Pins,
};
use chainlight_spec::{display::Display, plan::Plan};
use std::{
    fmt,
    path::{Path, PathBuf},
    sync::{
        MutexGuard,
        mpsc::{Receiver, channel},
    },
    time::Duration,
};

/// 8x16 RGB on all 16 lanes and 4 groups, with 8 spare outputs a lane.
pub const SMALL_STATIC: &str = r#"version = 1
board.layout = "parallel16"
driver.chip = "MBI5025"
timing.planes = 8
panel = { width = 8, height = 16, lanes = 16, color_wiring = "interleaved" }
"#;

/// 16x8 RGB with 1/4 scan.
pub const SMALL_HUB75: &str = r#"version = 1
board.layout = "hub75"
driver.chip = "MBI5025"
timing.planes = 8
panel = { width = 16, height = 8, scan_rows = 4 }
"#;

#[track_caller]
fn or_panic<T>(result: Result<T, impl fmt::Display>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

fn split(overrides: &str) -> Vec<String> {
    overrides.split_whitespace().map(String::from).collect()
}

/// The path of `examples/NAME.toml`.
pub fn example_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../examples/{name}.toml"))
}

/// The display in `examples/NAME.toml`. `overrides` are `KEY=VALUE`, with spaces between.
#[track_caller]
pub fn example(name: &str, overrides: &str) -> Display {
    or_panic(display_file::load(&example_path(name), &split(overrides))).display
}

/// The display that `text` describes, with overrides as for [`example`].
#[track_caller]
pub fn display(text: &str, overrides: &str) -> Display {
    let files = |_: &str| Err("only an example can name a file".into());
    or_panic(Display::parse(text, &split(overrides), &files))
}

/// A frame of random bytes.
pub fn noise(display: &Display, seed: u64) -> Frame {
    let mut frame = Frame::black(display.map.width, display.map.height);
    fastrand::Rng::with_seed(seed).fill(&mut frame.rgb);
    frame
}

/// A frame whose bytes count through all 256 codes, again and again.
pub fn ramp(display: &Display) -> Frame {
    let mut frame = Frame::black(display.map.width, display.map.height);
    frame
        .rgb
        .iter_mut()
        .enumerate()
        .for_each(|(index, code)| *code = index as u8);
    frame
}

/// A board just out of reset, that no host has spoken to.
#[track_caller]
pub fn power_on(display: &Display) -> VirtualWire {
    or_panic(VirtualWire::power_on(
        EngineKind::Verilator,
        display,
        &|| (),
    ))
}

/// A device on a Verilator board.
pub struct Rig {
    pub display: Display,
    pub plan: Plan,
    pub device: Device,
    pub wire: VirtualWire,
    exposures: Receiver<Exposure>,
}

impl Rig {
    /// Powers a board on and connects at 12 Mbaud. The plan is loaded with the first frame.
    #[track_caller]
    pub fn new(display: Display) -> Self {
        let plan = or_panic(Plan::new(&display));
        Self::connect(power_on(&display), display, plan)
    }

    /// As [`Rig::new`], for a board that is already on, or a plan made by hand.
    #[track_caller]
    pub fn connect(wire: VirtualWire, display: Display, plan: Plan) -> Self {
        let (sender, exposures) = channel();
        wire.board()
            .on_exposure(move |exposure| drop(sender.send(exposure)));
        let link = Box::new(wire.clone());
        let device = Device::connect(link, display.clone(), plan.clone(), LinkOptions::default());
        Self {
            device: or_panic(device),
            display,
            plan,
            wire,
            exposures,
        }
    }

    /// The board. The device blocks for as long as this is held.
    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.wire.board()
    }

    /// Shows `frame`, and gives one period of its light.
    #[track_caller]
    pub fn show(&mut self, frame: &Frame) -> Exposure {
        or_panic(self.device.show(frame));
        let last = self.exposures().pop();
        last.expect("the board showed no frame")
    }

    /// Waits for all that was sent, and gives an exposure of each frame shown since the last call.
    #[track_caller]
    pub fn exposures(&mut self) -> Vec<Exposure> {
        or_panic(self.device.channel.drain());
        self.board().finish_exposure();
        self.exposures.try_iter().collect()
    }

    /// An exposure as a picture in sRGB.
    pub fn picture(&self, exposure: &Exposure) -> Frame {
        let map = &self.display.map;
        Frame {
            width: map.width,
            height: map.height,
            rgb: exposure.to_rgb(map, self.plan.white),
        }
    }

    /// The period of the pins, by the plan.
    pub fn period(&self) -> Duration {
        let ticks = self.plan.schedule.timeline(&self.plan.clocking).period;
        Duration::from_secs(ticks) / self.display.board.core_hz
    }

    /// Measures the frame on show. Its pulses stay in the panel's recording.
    #[track_caller]
    pub fn figures(&self) -> Figures {
        let mut board = self.board();
        board.panel.record(true);
        board.run(self.period().mul_f64(2.1));
        board.panel.record(false);
        or_panic(Figures::measure(board.panel.recording()))
    }

    /// Lets `time` pass, and gives the pins after each clock.
    pub fn pins(&self, time: Duration) -> Vec<Pins> {
        let mut board = self.board();
        let until = board.now() + time;
        let mut pins = Vec::new();
        while board.now() < until {
            board.run(Duration::from_nanos(1));
            pins.push(board.pins());
        }
        pins
    }

    /// The datasheet's rules that the pins have broken since power-on.
    pub fn violations(&self) -> Vec<Violation> {
        self.board().panel.violations().to_vec()
    }
}
