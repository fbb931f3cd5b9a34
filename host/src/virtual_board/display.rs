//! The virtual boards of one display, with the picture and the waveform trace that are recorded from them.

use super::{
    LightOutput, Setup, White,
    engines::{self, PoweredBoard},
    injection,
    recorder::Recorder,
    standalone::FrameCounter,
    wire::AnyWire,
};
use crate::{
    config::{Origin, Part, UsageError},
    frame::Frame,
    link::{Cancelled, Wire},
    output::{
        self,
        files::{AtomicFile, WriteError},
    },
};
use anyhow::{Result, bail, ensure};
use chainlight_sim::board::Exposure;
use chainlight_spec::{display::Display, map::Map};
use parking_lot::Mutex;
use std::{
    io::{self, IsTerminal, Write},
    path::Path,
    sync::Arc,
    time::Duration,
};

/// Board time between checks for cancellation, and the exposure of a board that shows no frame.
pub(super) const SLICE: Duration = Duration::from_millis(1);

/// Something that a board writes to until [`VirtualDisplay::finish`] takes it.
type Shared<T> = Arc<Mutex<Option<T>>>;

struct TraceWriter(Shared<AtomicFile>);

impl Write for TraceWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.0.lock().as_mut()).map_or(Ok(bytes.len()), |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.lock().as_mut().map_or(Ok(()), Write::flush)
    }
}

fn create_trace(path: &Path) -> Result<AtomicFile, WriteError> {
    let is_trace = |head: &[u8]| head.trim_ascii_start().starts_with(b"$");
    AtomicFile::create_of_kind(path, "a waveform trace", 64, is_trace)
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

pub(super) struct ConnectedBoard {
    pub counter: Arc<Mutex<FrameCounter>>,
    pub wire: AnyWire,
    map: Arc<Map>,
    /// The light of the 8-bit value 255.
    white: f64,
}

pub struct VirtualDisplay {
    pub(super) boards: Vec<ConnectedBoard>,
    recorder: Shared<Recorder>,
    trace: Shared<AtomicFile>,
    pub(super) hold: Option<Duration>,
    draws_on_stderr: bool,
    pub(super) cancelled: Cancelled,
}

impl VirtualDisplay {
    /// Starts a board for each of `parts`.
    pub fn start(setup: &Setup, parts: &[Part], cancelled: Cancelled) -> Result<Self> {
        engines::check(setup)?;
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
        let trace = setup.vcd.as_deref().map(create_trace).transpose()?;
        let trace = Shared::new(trace.into());
        let powered = engines::power_on(setup, &panels, cancelled)?;

        let maps = panels.into_iter().map(|panel| Arc::new(panel.map));
        let views: Vec<_> = maps.zip(parts.iter().map(|part| part.plan.white)).collect();
        let recorder = sink.map(|sink| Recorder::new(views.clone(), lines, sink));
        let recorder = Shared::new(recorder.into());
        let mut boards = Vec::new();
        for (index, PoweredBoard { mut wire, pins }) in powered.into_iter().enumerate() {
            let (map, white) = views[index].clone();
            if parts.len() > 1 {
                wire.name = format!("virtual board {index}");
            }
            let mut board = wire.board();
            *board.line() = injection::line(&setup.faults);
            board.set_latency(setup.latency);
            for &fault in &faults[index] {
                board.panel().damage(fault);
            }
            if let Some(image) = setup.flash.get(index) {
                board.program_flash(image);
            }
            drop(board);
            let counter = Arc::new(Mutex::new(FrameCounter::default()));
            let (shared, counted) = (recorder.clone(), counter.clone());
            let record = move |exposures: Vec<Exposure>| {
                if counted.lock().admits(&exposures[0])
                    && let Some(recorder) = &mut *shared.lock()
                {
                    recorder.push(index, exposures);
                }
            };
            if let Some((pins, exposure)) = pins.as_ref().zip(shutter) {
                pins.board()
                    .on_photograph(map.clone(), exposure, lines, record);
            } else if recorder.lock().is_some() || !setup.flash.is_empty() {
                let record = move |exposure| record(vec![exposure]);
                wire.board().on_exposure(Box::new(record));
            }
            if let Some(pins) = pins.filter(|_| setup.vcd.is_some()) {
                pins.board().trace(Box::new(TraceWriter(trace.clone())))?;
            }
            boards.push(ConnectedBoard {
                counter,
                wire,
                map,
                white,
            });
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

    /// Whether the boards keep real time, which only the preview does. The other engines check the pins.
    pub fn keeps_real_time(&self) -> bool {
        self.boards[0].wire.real_time.is_some()
    }

    /// From now on, boards that keep real time do so whatever the host is doing, as real ones do.
    pub fn go_live(&self) {
        if let Some(real_time) = &self.boards[0].wire.real_time {
            real_time.go_live();
        }
    }

    /// Whether the light is drawn or saved.
    pub(super) fn is_watched(&self) -> bool {
        self.recorder.lock().is_some()
    }

    /// Whether the terminal is taken by the picture.
    pub fn draws_in_terminal(&self) -> bool {
        self.draws_on_stderr && io::stderr().is_terminal()
    }

    /// Draws no picture in the terminal, for a subcommand that has none to show there.
    pub fn stop_drawing(&self) {
        self.recorder.lock().take_if(|_| self.draws_on_stderr);
    }

    /// The light that the boards give from now on, back in sRGB. Each has its own exposure time.
    pub fn photograph(&self, times: impl IntoIterator<Item = Duration>, white: White) -> Frame {
        let canvas = &self.boards[0].map;
        let mut frame = Frame::black(canvas.width, canvas.height);
        for (virtual_board, time) in self.boards.iter().zip(times) {
            let exposure = virtual_board.wire.with_board(|board| {
                board.finish_exposure();
                board.expose(time)
            });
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
            board.wire.board().panel().power_cycle();
        }
    }

    #[cfg(unix)]
    pub(super) fn first_wire(&self) -> &AnyWire {
        &self.boards[0].wire
    }

    /// How many frames have had their exposure.
    #[cfg(unix)]
    pub(super) fn frames(&self) -> u64 {
        self.recorder.lock().as_ref().map_or(0, Recorder::frames)
    }

    /// Fails if the pins have broken a limit of the driver chip or of the flash.
    pub(super) fn check(&self) -> Result<()> {
        for board in &self.boards {
            if let Some(first) = board.wire.board().flash_violations().first() {
                bail!("the virtual flash saw a violation: {first}; --vcd records its pins");
            }
        }
        let seen: Vec<_> = self
            .boards
            .iter()
            .flat_map(|board| board.wire.board().violations().to_vec())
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

    /// Runs the boards side by side for `--hold`.
    fn hold(&self) {
        let starts: Vec<_> = (self.boards.iter().map(|board| board.wire.now())).collect();
        let (mut held, hold) = (Duration::ZERO, self.hold.unwrap_or_default());
        while held < hold && !self.cancelled.now() {
            held = hold.min(held + SLICE);
            for (ConnectedBoard { wire, .. }, &start) in self.boards.iter().zip(&starts) {
                wire.with_board(|board| board.run((start + held).saturating_sub(board.now())));
            }
        }
    }

    /// Ends a board's trace, at `--hold` or else with the last frame's exposure.
    fn end_trace(&self, wire: &AnyWire) -> io::Result<()> {
        let mut board = wire.board();
        if self.hold.is_none() {
            board.finish_exposure();
        }
        let traced = board.finish_trace();
        board.finish_exposure();
        traced
    }

    /// Holds the last frame, and writes the files. `end` is when that frame's own time is over.
    pub fn finish(self, mut end: Duration) -> Result<()> {
        self.hold();
        let traced = self
            .boards
            .iter()
            .try_for_each(|board| self.end_trace(&board.wire));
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
        for (index, ConnectedBoard { wire, .. }) in self.boards.iter().enumerate() {
            let mut board = wire.board();
            if showed_no_frame {
                recorder.push(index, vec![board.expose(SLICE)]);
            }
            end = end.max(board.now());
        }
        Ok(recorder.finish(end)?)
    }
}
