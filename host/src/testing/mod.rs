//! What the test suites and the benchmarks need of this crate's inside. It is no part of the library's
//! interface, and may change in any release. Whatever goes wrong here panics.

mod camera;
mod footage;
mod rig;
mod stored;
mod waves;

#[cfg(unix)]
pub use crate::virtual_board::pty::Pty;
pub use crate::{
    config::{Part, display_file},
    device::{Allowance, Batch, Columns, Device, Recovery, Screen},
    diag::readback::{self, DetectedFault, DiagError, DiagReport, Diagnostic, Level},
    frame::Frame,
    link::{Cancelled, Channel, LinkError, LinkOptions, ShowHeader, ShowState, StoredShow, Wire},
    output::files,
    playback::player::{self, Pace, PlayOptions},
    source::{
        Source, Timed,
        media::{self, MediaError, Pattern},
    },
    store::{BoardShow, EncodedShow, ROOM, StoreError, StoreOptions},
    toolchain::{Tool, build},
    virtual_board::wire::{AnyWire, VirtualWire},
    wall::{Session, Wall},
};

pub use camera::{dark_fade, ramp_on_each_row};
pub use footage::{cartoon, footage, ticker};
pub use rig::{Rig, power_on, power_on_preview, power_on_with};
pub use stored::{clip, encode_show};

use chainlight_spec::display::Display;
use std::{
    fmt,
    path::{Path, PathBuf},
};

/// 8x16 RGB on all 16 lanes and 4 groups, with 8 spare outputs a lane.
pub const SMALL_STATIC: &str = r#"version = 1
board.layout = "parallel16"
driver.chip = "MBI5025"
driver.rext_ohms = 930
timing.planes = 8
panel = { width = 8, height = 16, lanes = 16, color_wiring = "interleaved" }
"#;

/// 16x8 RGB with 1/4 scan.
pub const SMALL_HUB75: &str = r#"version = 1
board.layout = "hub75"
driver.chip = "MBI5025"
driver.rext_ohms = 930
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

/// A frame whose bytes count through all 256 values, again and again.
pub fn ramp(display: &Display) -> Frame {
    let mut frame = Frame::black(display.map.width, display.map.height);
    frame
        .rgb
        .iter_mut()
        .enumerate()
        .for_each(|(index, code)| *code = index as u8);
    frame
}
