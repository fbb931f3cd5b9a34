//! The virtual boards of one display, with the picture and the waveform trace that are recorded from them.

use super::{Engine, LightOutput, Setup, White, injection, recorder::Recorder, wire::VirtualWire};
use crate::{
    config::{Origin, Part, UsageError},
    frame::Frame,
    link::{Cancelled, Wire},
    output::{
        self,
        console::{Progress, note},
        files::{AtomicFile, WriteError},
    },
};
use anyhow::{Result, bail, ensure};
use chainlight_sim::{board::Board, engine::EngineKind};
use chainlight_spec::{display::Display, map::Map};
use std::{
    cell::RefCell,
    io::{self, IsTerminal, Write},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

/// Board time between checks for cancellation, and the exposure of a board that shows no frame.
const SLICE: Duration = Duration::from_millis(1);

/// Something that a board writes to until [`VirtualDisplay::finish`] takes it.
struct Shared<T>(Arc<Mutex<Option<T>>>);

impl<T> Shared<T> {
    fn new(value: Option<T>) -> Self {
        Self(Arc::new(Mutex::new(value)))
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

/// The panels of another display file, on the boards of `parts`.
fn other_panels(origin: &Origin, parts: &[Part]) -> Result<Vec<Display>> {
    let mut other = origin.load()?.display;
    let name = origin.path.display();
    let board = &parts[0].display.board;
    ensure!(
        other.board.layout.id == board.layout.id,
        "--panel {name}: its layout is `{}` and the display's is `{}`; give both the same board.layout",
        other.board.layout.name,
        board.layout.name
    );
    ensure!(
        other.maps().count() == parts.len(),
        "--panel {name}: it has a different number of boards from the display; give both the same number"
    );
    other.board = board.clone();
    Ok(other.boards().collect())
}

fn engine(setup: &Setup) -> EngineKind {
    match setup.engine {
        Some(Engine::RustHdl) => EngineKind::RustHdl,
        Some(Engine::Verilator) => EngineKind::Verilator,
        None => match EngineKind::Verilator.check_tools() {
            Ok(()) => EngineKind::Verilator,
            Err(missing) => {
                if setup.reports_progress {
                    note(format_args!(
                        "Using the rust-hdl engine, which is far slower than Verilator: {missing}"
                    ));
                }
                EngineKind::RustHdl
            }
        },
    }
}

fn power_on(setup: &Setup, panels: &[Display], cancelled: Cancelled) -> Result<Vec<VirtualWire>> {
    let engine = engine(setup);
    let progress = RefCell::new(
        setup
            .reports_progress
            .then(|| Progress::new("Starting the virtual board")),
    );
    let on_compile = || {
        if let Some(progress) = &mut *progress.borrow_mut() {
            progress.stage("Verilator compiles this layout on first use, which can take a minute; the result is cached");
        }
    };
    let wires: Result<_, _> = panels
        .iter()
        .map(|panel| VirtualWire::power_on(engine, panel, &on_compile))
        .collect();
    // Ctrl-C also ends the compiler, whose error message would only mislead.
    if cancelled.now() {
        bail!("stopped before the virtual board had started; nothing was written");
    }
    Ok(wires?)
}

struct VirtualBoard {
    wire: VirtualWire,
    map: Arc<Map>,
    /// The light of the 8-bit value 255.
    white: f64,
}

pub struct VirtualDisplay {
    boards: Vec<VirtualBoard>,
    recorder: Shared<Recorder>,
    trace: Shared<AtomicFile>,
    hold: Option<Duration>,
    draws_on_stderr: bool,
    pub(super) cancelled: Cancelled,
}

impl VirtualDisplay {
    /// Starts a board for each of `parts`.
    pub fn start(setup: &Setup, parts: &[Part], cancelled: Cancelled) -> Result<Self> {
        let panels = match &setup.panel {
            Some(origin) => other_panels(origin, parts)?,
            None => parts.iter().map(|part| part.display.clone()).collect(),
        };
        if setup.vcd.is_some() && parts.len() > 1 {
            bail!(UsageError(
                "--vcd traces one board; choose it with --board".into()
            ));
        }
        let faults = injection::locate(&setup.faults, &panels)?;
        // A photograph has lines of its own, so the recorder enlarges it and not the file.
        let (mut shutter, mut lines) = (None, 1);
        let sink = match &setup.light {
            LightOutput::Nowhere => None,
            LightOutput::Terminal => Some(output::terminal()),
            LightOutput::File {
                path,
                scale,
                shutter: None,
            } => Some(output::file(path, *scale)?),
            LightOutput::File {
                path,
                scale,
                shutter: exposure,
            } => {
                output::checked_size(panels[0].map.width * scale, panels[0].map.height * scale)?;
                (shutter, lines) = (*exposure, *scale);
                Some(output::file(path, 1)?)
            }
        };
        let trace = Shared::new(setup.vcd.as_deref().map(AtomicFile::create).transpose()?);
        let wires = power_on(setup, &panels, cancelled)?;

        let mut boards = Vec::new();
        for (index, (mut wire, panel)) in wires.into_iter().zip(panels).enumerate() {
            if parts.len() > 1 {
                wire.name = format!("virtual board {index}");
            }
            boards.push(VirtualBoard {
                wire,
                map: Arc::new(panel.map),
                white: parts[index].plan.white,
            });
        }
        let views = boards.iter().map(|board| (board.map.clone(), board.white));
        let recorder = Shared::new(sink.map(|sink| Recorder::new(views.collect(), lines, sink)));
        for (index, faults) in faults.into_iter().enumerate() {
            let mut board = boards[index].wire.board();
            *board.line() = injection::line(&setup.faults);
            board.set_latency(setup.latency);
            for fault in faults {
                board.panel.damage(fault);
            }
            let recorder = recorder.share();
            let record = move |exposures| {
                if let Some(recorder) = &mut *recorder.lock() {
                    recorder.push(index, exposures);
                }
            };
            match shutter {
                Some(exposure) => {
                    board.on_photograph(boards[index].map.clone(), exposure, lines, record)
                }
                None => board.on_exposure(move |exposure| record(vec![exposure])),
            }
            if setup.vcd.is_some() {
                board.trace(Box::new(trace.share()))?;
            }
        }
        Ok(Self {
            boards,
            recorder,
            trace,
            hold: setup.hold,
            draws_on_stderr: matches!(setup.light, LightOutput::Terminal),
            cancelled,
        })
    }

    /// A wire to each board.
    pub fn wires(&self) -> Vec<Box<dyn Wire>> {
        self.boards
            .iter()
            .map(|board| Box::new(board.wire.clone()) as _)
            .collect()
    }

    /// Whether the terminal is taken by the preview.
    pub fn previews(&self) -> bool {
        self.draws_on_stderr && io::stderr().is_terminal()
    }

    /// Turns the terminal preview off, for a subcommand that shows no picture there.
    pub fn end_preview(&self) {
        self.recorder.lock().take_if(|_| self.draws_on_stderr);
    }

    /// The light that the boards give from now on, back in sRGB. Each has its own exposure time.
    pub fn photograph(&self, times: impl IntoIterator<Item = Duration>, white: White) -> Frame {
        let canvas = &self.boards[0].map;
        let mut frame = Frame::black(canvas.width, canvas.height);
        for (virtual_board, time) in self.boards.iter().zip(times) {
            let mut board = virtual_board.wire.board();
            board.finish_exposure();
            let exposure = board.expose(time);
            let white = match white {
                White::Planned => virtual_board.white,
                White::BrightestLed => exposure
                    .light
                    .iter()
                    .copied()
                    .fold(f64::MIN_POSITIVE, f64::max),
            };
            exposure.paint(&virtual_board.map, white, &mut frame.rgb);
        }
        frame
    }

    /// Switches the panels off and on again. The boards keep running.
    pub fn power_cycle(&self) {
        for board in &self.boards {
            board.wire.board().panel.power_cycle();
        }
    }

    #[cfg(unix)]
    pub(super) fn first_board(&self) -> MutexGuard<'_, Board> {
        self.boards[0].wire.board()
    }

    /// How many frames have had their exposure.
    #[cfg(unix)]
    pub(super) fn frames(&self) -> u64 {
        self.recorder.lock().as_ref().map_or(0, Recorder::frames)
    }

    /// Fails if the pins have broken a limit of the chip.
    pub(super) fn check(&self) -> Result<()> {
        let seen: Vec<_> = self
            .boards
            .iter()
            .flat_map(|board| board.wire.board().panel.violations().to_vec())
            .collect();
        if let [first, rest @ ..] = &seen[..] {
            let more = if rest.is_empty() {
                ""
            } else {
                " (and more after it)"
            };
            bail!(
                "the virtual panel saw a datasheet violation: {first}{more}; check that driver.chip and driver.vdd match the panel"
            );
        }
        Ok(())
    }

    /// Runs the board for `--hold`, or to the end of the last frame's exposure, and ends its trace.
    fn hold(&self, board: &mut Board) -> io::Result<()> {
        let until = board.now() + self.hold.unwrap_or_default();
        while board.now() < until && !self.cancelled.now() {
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
        let traced = self
            .boards
            .iter()
            .try_for_each(|board| self.hold(&mut board.wire.board()));
        // The trace is written even after a violation, since it shows the cause.
        if let Some(file) = self.trace.lock().take() {
            traced.map_err(|cause| WriteError::new(file.path(), cause))?;
            file.commit()?;
        }
        self.check()?;
        let Some(mut recorder) = self.recorder.lock().take() else {
            return Ok(());
        };
        let showed_no_frame = recorder.is_blank();
        for (index, VirtualBoard { wire, .. }) in self.boards.iter().enumerate() {
            let mut board = wire.board();
            if showed_no_frame {
                recorder.push(index, vec![board.expose(SLICE)]);
            }
            end = end.max(board.now());
        }
        Ok(recorder.finish(end)?)
    }
}
