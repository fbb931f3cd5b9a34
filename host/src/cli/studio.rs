//! The virtual board as the command line sets it up, with where its light and its trace go.

use super::{
    args::{Common, Engine, Virtual},
    fault,
    report::Progress,
};
use crate::{
    display_file,
    files::{AtomicFile, WriteError},
    frame::Frame,
    interrupt,
    link::VirtualWire,
    output::{self, OutputError, Sink},
};
use anyhow::{Result, bail};
use chainlight_sim::{
    board::{Board, Exposure},
    engine::EngineKind,
};
use chainlight_spec::{display::Display, map::Map, plan::Plan};
use std::{
    io::{self, IsTerminal, Write},
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

/// Board time between looks for Ctrl-C, and the exposure of a board that shows no frame.
const SLICE: Duration = Duration::from_millis(1);

/// Something that the board writes to and the studio finishes.
struct Shared<T>(Arc<Mutex<Option<T>>>);

impl<T> Shared<T> {
    fn pair(value: T) -> (Self, Self) {
        let shared = Arc::new(Mutex::new(Some(value)));
        (Self(shared.clone()), Self(shared))
    }

    fn lock(&self) -> MutexGuard<'_, Option<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Shared<AtomicFile> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock()
            .as_mut()
            .map_or(Ok(bytes.len()), |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().as_mut().map_or(Ok(()), Write::flush)
    }
}

/// Turns exposures into pictures.
struct Film {
    map: Map,
    white: f64,
    sink: Box<dyn Sink>,
    frames: u64,
    result: Result<(), OutputError>,
}

impl Film {
    fn take(&mut self, exposure: &Exposure) {
        let (width, height) = (self.map.width, self.map.height);
        let frame = Frame {
            width,
            height,
            rgb: exposure.to_rgb(&self.map, self.white),
        };
        self.frames += 1;
        if self.result.is_ok() {
            self.result = self.sink.push(&frame, exposure.at);
        }
    }
}

/// The panel of the display file at `path`, on the board of `display`.
fn other_panel(path: &Path, display: &Display) -> Result<Display> {
    let mut panel = display_file::load(path, &[])?;
    let (theirs, ours) = (&panel.board.layout, &display.board.layout);
    if theirs.id != ours.id {
        bail!(
            "--panel {}: its layout is `{}` and the display's is `{}`; give both the same board.layout",
            path.display(),
            theirs.name,
            ours.name
        );
    }
    panel.board = display.board.clone();
    Ok(panel)
}

pub struct Studio {
    pub wire: VirtualWire,
    film: Shared<Film>,
    trace: Option<Shared<AtomicFile>>,
    hold: Option<Duration>,
    saves: bool,
}

impl Studio {
    pub fn open(
        common: &Common,
        options: &Virtual,
        display: &Display,
        plan: &Plan,
    ) -> Result<Self> {
        let other = options
            .panel
            .as_deref()
            .map(|path| other_panel(path, display))
            .transpose()?;
        let display = other.as_ref().unwrap_or(display);
        let faults = fault::locate(&options.fault, display)?;
        // From here on there are temporary files to remove.
        interrupt::catch();
        let sink = match &options.out {
            Some(path) => output::file(path, options.scale.unwrap_or(1).into())?,
            None => output::terminal(),
        };
        let trace = options.vcd.as_deref().map(AtomicFile::create).transpose()?;
        let engine = match common.sim.flatten() {
            Some(Engine::RustHdl) => EngineKind::RustHdl,
            Some(Engine::Verilator) => EngineKind::Verilator,
            None => EngineKind::fastest(),
        };
        let progress =
            Progress::new("Starting the virtual board (Verilator compiles each layout once)");
        let board = Board::new(engine, display);
        drop(progress);
        // Ctrl-C also ends the compiler, whose last words would only mislead.
        if interrupt::asked() {
            bail!("stopped before the virtual board had started; nothing was written");
        }
        let mut board = board?;
        *board.line() = fault::line(&options.fault);
        board.set_latency(options.latency.unwrap_or_default());
        for fault in faults {
            board.panel.damage(fault);
        }

        let film = Film {
            map: display.map.clone(),
            white: plan.white,
            sink,
            frames: 0,
            result: Ok(()),
        };
        let (film, boards_film) = Shared::pair(film);
        board.on_exposure(move |exposure| {
            boards_film
                .lock()
                .iter_mut()
                .for_each(|film| film.take(&exposure))
        });
        let (trace, boards_trace) = trace.map(Shared::pair).unzip();
        if let Some(writer) = boards_trace {
            board.trace(Box::new(writer))?;
        }
        Ok(Self {
            wire: VirtualWire::new(board),
            film,
            trace,
            hold: options.hold,
            saves: options.out.is_some(),
        })
    }

    pub fn previews(&self) -> bool {
        !self.saves && io::stderr().is_terminal()
    }

    pub fn end_preview(&self) {
        self.film.lock().take_if(|_| !self.saves);
    }

    /// How many frames have had their exposure.
    pub fn frames(&self) -> u64 {
        self.film.lock().as_ref().map_or(0, |film| film.frames)
    }

    /// Fails if the pins have broken a limit of the chip.
    pub fn check(&self) -> Result<()> {
        if let [first, rest @ ..] = self.wire.board().panel.violations() {
            let more = if rest.is_empty() {
                ""
            } else {
                " (and more after it)"
            };
            bail!(
                "the virtual panel saw a datasheet violation: {first}{more}; check that driver.chip and driver.vdd are the panel's"
            );
        }
        Ok(())
    }

    /// Holds the last frame, and writes the files. `end` is when that frame's own time is over.
    pub fn finish(self, end: Duration) -> Result<()> {
        let mut board = self.wire.board();
        let until = board.now() + self.hold.unwrap_or_default();
        while board.now() < until && !interrupt::asked() {
            let slice = SLICE.min(until - board.now());
            board.run(slice);
        }
        if self.hold.is_none() {
            board.finish_exposure();
        }
        let traced = board.finish_trace();
        board.finish_exposure();
        let unframed = (self.frames() == 0).then(|| board.expose(SLICE));
        let end = end.max(board.now());
        drop(board);

        // The trace is written even after a violation, since it shows the cause.
        if let Some(file) = self.trace.as_ref().and_then(|trace| trace.lock().take()) {
            traced.map_err(|cause| WriteError::new(file.path(), cause))?;
            file.commit()?;
        }
        self.check()?;
        if let Some(mut film) = self.film.lock().take() {
            unframed.iter().for_each(|exposure| film.take(exposure));
            film.result?;
            film.sink.finish(end)?;
        }
        Ok(())
    }
}
