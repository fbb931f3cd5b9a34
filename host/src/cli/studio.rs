//! The virtual board as the command line sets it up, with where its light and its trace go.

use super::{
    Usage,
    args::{Common, Engine, Virtual},
    choose_board, fault,
    report::{Progress, note},
};
use crate::{
    display_file,
    files::{AtomicFile, WriteError},
    film::Film,
    interrupt,
    link::VirtualWire,
    output,
    wall::Part,
};
use anyhow::{Result, bail, ensure};
use chainlight_sim::{board::Board, engine::EngineKind};
use chainlight_spec::display::Display;
use std::{
    cell::RefCell,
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
    fn new(value: T) -> Self {
        Self(Arc::new(Mutex::new(Some(value))))
    }

    fn share(&self) -> Self {
        Self(self.0.clone())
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

/// The panels of the display file at `path`, on the boards of `parts`.
fn other_panels(path: &Path, common: &Common, parts: &[Part]) -> Result<Vec<Display>> {
    let mut other = choose_board(display_file::load(path, &[])?.display, common.only_board)?;
    let (name, board) = (path.display(), &parts[0].display.board);
    ensure!(
        other.board.layout.id == board.layout.id,
        "--panel {name}: its layout is `{}` and the display's is `{}`; give both the same board.layout",
        other.board.layout.name,
        board.layout.name
    );
    ensure!(
        other.maps().count() == parts.len(),
        "--panel {name}: it has another number of boards than the display; give both the same"
    );
    other.board = board.clone();
    Ok(other.boards().collect())
}

fn start(common: &Common, displays: &[Display]) -> Result<Vec<Board>> {
    let engine = match common.sim.flatten() {
        Some(Engine::RustHdl) => EngineKind::RustHdl,
        Some(Engine::Verilator) => EngineKind::Verilator,
        None => match EngineKind::Verilator.check_tools() {
            Ok(()) => EngineKind::Verilator,
            Err(missing) => {
                note(format_args!(
                    "Using the rust-hdl engine, which is far slower than Verilator: {missing}"
                ));
                EngineKind::RustHdl
            }
        },
    };
    let progress = RefCell::new(Progress::new("Starting the virtual board"));
    let on_compile = || {
        (progress.borrow_mut())
            .stage("Verilator compiles this layout, once; that can take a minute")
    };
    let boards = displays
        .iter()
        .map(|display| Board::with_notice(engine, display, &on_compile));
    let boards = boards.collect::<Result<_, _>>();
    // Ctrl-C also ends the compiler, whose last words would only mislead.
    if interrupt::asked() {
        bail!("stopped before the virtual board had started; nothing was written");
    }
    Ok(boards?)
}

pub struct Studio {
    /// One for each board.
    pub wires: Vec<VirtualWire>,
    film: Shared<Film>,
    trace: Option<Shared<AtomicFile>>,
    hold: Option<Duration>,
    saves: bool,
}

impl Studio {
    pub fn open(common: &Common, options: &Virtual, parts: &[Part]) -> Result<Self> {
        let displays = match &options.panel {
            Some(path) => other_panels(path, common, parts)?,
            None => parts.iter().map(|part| part.display.clone()).collect(),
        };
        if options.vcd.is_some() && parts.len() > 1 {
            bail!(Usage(
                "--vcd traces one board; choose it with --board".into()
            ));
        }
        let faults = fault::locate(&options.fault, &displays)?;
        // From here on there are temporary files to remove.
        interrupt::catch();
        let sink = match &options.out {
            Some(path) => output::file(path, options.scale.unwrap_or(1).into())?,
            None => output::terminal(),
        };
        let trace = options.vcd.as_deref().map(AtomicFile::create).transpose()?;
        let trace = trace.map(Shared::new);
        let boards = start(common, &displays)?;

        let maps = displays.into_iter().map(|display| display.map);
        let whites = parts.iter().map(|part| part.plan.white);
        let film = Shared::new(Film::new(maps.zip(whites).collect(), sink));
        let mut wires = Vec::new();
        for (index, (mut board, faults)) in boards.into_iter().zip(faults).enumerate() {
            *board.line() = fault::line(&options.fault);
            board.set_latency(options.latency.unwrap_or_default());
            faults
                .into_iter()
                .for_each(|fault| board.panel.damage(fault));
            let film = film.share();
            board.on_exposure(move |exposure| {
                if let Some(film) = &mut *film.lock() {
                    film.take(index, exposure);
                }
            });
            if let Some(trace) = &trace {
                board.trace(Box::new(trace.share()))?;
            }
            let mut wire = VirtualWire::new(board);
            if parts.len() > 1 {
                wire.name = format!("virtual board {index}");
            }
            wires.push(wire);
        }
        Ok(Self {
            wires,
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
    #[cfg(unix)]
    pub fn frames(&self) -> u64 {
        self.film.lock().as_ref().map_or(0, Film::frames)
    }

    /// Fails if the pins have broken a limit of the chip.
    pub fn check(&self) -> Result<()> {
        let seen = self
            .wires
            .iter()
            .flat_map(|wire| wire.board().panel.violations().to_vec());
        if let [first, rest @ ..] = &Vec::from_iter(seen)[..] {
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

    /// Lets the last frame have its time, and ends the board's trace.
    fn hold(&self, board: &mut Board) -> io::Result<()> {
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
        traced
    }

    /// Holds the last frame, and writes the files. `end` is when that frame's own time is over.
    pub fn finish(self, mut end: Duration) -> Result<()> {
        let traced = (self.wires.iter()).try_for_each(|wire| self.hold(&mut wire.board()));
        // The trace is written even after a violation, since it shows the cause.
        if let Some(file) = self.trace.as_ref().and_then(|trace| trace.lock().take()) {
            traced.map_err(|cause| WriteError::new(file.path(), cause))?;
            file.commit()?;
        }
        self.check()?;
        let Some(mut film) = self.film.lock().take() else {
            return Ok(());
        };
        let unframed = film.is_blank();
        for (index, wire) in self.wires.iter().enumerate() {
            let mut board = wire.board();
            if unframed {
                film.take(index, board.expose(SLICE));
            }
            end = end.max(board.now());
        }
        Ok(film.finish(end)?)
    }
}
