//! Follows changes to the display file while frames play.

use super::{args::Common, report::note};
use crate::{device::Device, display_file, frame::Frame, link::LinkError, player::Screen};
use anyhow::{Result, ensure};
use chainlight_spec::{display::Display, plan::Plan};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::mpsc::{Receiver, sync_channel},
    thread,
    time::{Duration, SystemTime},
};

const POLL: Duration = Duration::from_millis(250);

/// When the display file and its correction were last written.
fn stamps(path: &Path, display: &Display) -> [Option<SystemTime>; 2] {
    let correction = display
        .color
        .correction_file
        .as_ref()
        .map(|name| path.with_file_name(name));
    [Some(path), correction.as_deref()].map(|path| fs::metadata(path?).ok()?.modified().ok())
}

fn reload(path: &Path, overrides: &[String], old: &Display) -> Result<(Display, Plan)> {
    let new = display_file::load(path, overrides)?;
    let same_canvas = (new.map.width, new.map.height) == (old.map.width, old.map.height);
    ensure!(
        same_canvas
            && (&new.board.layout, new.board.core_hz) == (&old.board.layout, old.board.core_hz),
        "a new size or layout needs a new run"
    );
    let plan = Plan::new(&new)?;
    Ok((new, plan))
}

/// Plans on a thread of its own, so that the frames keep their pace.
fn watch(
    path: PathBuf,
    overrides: Vec<String>,
    mut display: Display,
) -> Receiver<Option<(Display, Plan)>> {
    let (sender, receiver) = sync_channel(1);
    let mut seen = stamps(&path, &display);
    thread::spawn(move || {
        let mut change = None;
        // Sending nothing tells the thread when the receiver has gone.
        while sender.send(change.take()).is_ok() {
            thread::sleep(POLL);
            if std::mem::replace(&mut seen, stamps(&path, &display)) != seen {
                match reload(&path, &overrides, &display) {
                    Ok((new, plan)) => (display, change) = (new.clone(), Some((new, plan))),
                    Err(error) => note(format_args!("Keeping the old settings: {error}")),
                }
            }
        }
    });
    receiver
}

/// A device that takes up each change of its display file.
pub struct Live {
    device: Device,
    changes: Option<Receiver<Option<(Display, Plan)>>>,
}

impl Live {
    pub fn new(device: Device, common: &Common) -> Self {
        let watch = |path| watch(path, common.set.clone(), device.display().clone());
        Self {
            changes: common.display.clone().map(watch),
            device,
        }
    }

    fn follow(&mut self) {
        if let Some(Ok(Some((display, plan)))) = self.changes.as_ref().map(Receiver::try_recv) {
            self.device.retune(display, plan);
        }
    }
}

impl Screen for Live {
    fn now(&self) -> Duration {
        self.device.now()
    }

    fn show(&mut self, frame: &Frame) -> Result<(), LinkError> {
        self.follow();
        self.device.show(frame)
    }

    fn idle(&mut self, until: Duration) -> Result<(), LinkError> {
        self.follow();
        self.device.idle(until)
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        self.idle(Duration::ZERO)?;
        self.device.flush()
    }

    fn bytes(&self) -> u64 {
        self.device.bytes()
    }
}
