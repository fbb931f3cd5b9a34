//! The host's processor time for a frame of random bytes, as a wall grows. The boards are previews, whose
//! own time is left out.

use super::usage::processor_seconds;
use anyhow::Result;
use chainlight::testing::{self, AnyWire, LinkOptions, Part, Recovery, Screen, Wall, Wire};
use rustix::time::{ClockId, clock_gettime};
use std::{
    io,
    sync::atomic::{AtomicI64, Ordering::Relaxed},
    time::Duration,
};

/// Board frames in each measurement, so that each has as many pixels.
const BOARD_FRAMES: usize = 8000;

/// The processor time that all previews have taken, in ns.
static BOARD_NS: AtomicI64 = AtomicI64::new(0);

fn in_board<T>(work: impl FnOnce() -> T) -> T {
    let start = clock_gettime(ClockId::ThreadCPUTime);
    let result = work();
    let time = clock_gettime(ClockId::ThreadCPUTime) - start;
    BOARD_NS.fetch_add(time.tv_sec * 1_000_000_000 + time.tv_nsec, Relaxed);
    result
}

fn host_seconds() -> Result<f64> {
    Ok(processor_seconds("self")? - BOARD_NS.load(Relaxed) as f64 / 1e9)
}

/// A wire that counts its board's time. It waits a millisecond at once, as USB does.
struct MeteredWire(AnyWire);

impl MeteredWire {
    fn wait(&mut self) {
        self.0.board().run(Duration::from_millis(1));
    }
}

impl Wire for MeteredWire {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn now(&self) -> Duration {
        self.0.now()
    }

    fn is_live(&self) -> bool {
        false
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        in_board(|| {
            let count = self.0.write(bytes)?;
            if count < bytes.len() {
                self.wait();
            }
            Ok(count)
        })
    }

    fn read(&mut self, buffer: &mut [u8], _: Duration) -> io::Result<usize> {
        in_board(|| {
            self.wait();
            self.0.read(buffer, Duration::ZERO)
        })
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.0.set_baud(baud)
    }

    fn slack(&self) -> Duration {
        self.0.slack()
    }
}

pub fn run() -> Result<()> {
    println!("  Boards  Canvas   ms a frame  ns a pixel");
    for (across, down) in [(1, 1), (2, 1), (2, 2), (4, 2), (4, 4)] {
        let display = testing::example(
            "hub75-64x64",
            &format!("wall.across={across} wall.down={down}"),
        );
        let boards = across * down;
        let parts = Part::all(&display)?;
        let wire = |part: &Part| MeteredWire(testing::power_on_preview(&part.display).any());
        let wires = parts
            .iter()
            .map(|part| Box::new(wire(part)) as Box<dyn Wire>);
        let mut wall = Wall::connect(
            wires.collect(),
            parts,
            LinkOptions::default(),
            Recovery::default(),
        )?;
        let frames: Vec<_> = (0..7).map(|seed| testing::noise(&display, seed)).collect();

        let count = BOARD_FRAMES / boards;
        let start = host_seconds()?;
        for frame in frames.iter().cycle().take(count) {
            wall.show(frame)?;
        }
        let bytes = wall.bytes();
        let pixels = display.map.width * display.map.height;
        wall.finish()?;
        let seconds = (host_seconds()? - start) / count as f64;
        anyhow::ensure!(
            bytes as usize >= 3 * pixels * count,
            "a board missed frames"
        );
        let canvas = format!("{}x{}", display.map.width, display.map.height);
        let ms = seconds * 1e3;
        let ns = seconds * 1e9 / pixels as f64;
        println!("  {boards:>6}  {canvas:<7}  {ms:>10.2}  {ns:>10.1}");
    }
    Ok(())
}
