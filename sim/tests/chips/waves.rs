//! Waveforms of the pins that a test drives, written when `CHAINLIGHT_WAVES` names a folder.

use std::cell::Cell;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::{env, io, thread};

use chainlight_sim::{panel::Panel, pins::Pins, trace::Trace};
use chainlight_spec::layout::{MAX_ROW_PINS, Pinout};

const FOLDER_VARIABLE: &str = "CHAINLIGHT_WAVES";

/// A test that drives more panels than this leaves waveforms of the first ones.
const MAX_FILES: usize = 16;

/// The waveform goes on this long after the test's last step, so that its last edges can be seen.
/// Every chip's SDO has settled by then.
const TAIL_PS: u64 = 100_000;

/// These tests have no UART, so its line stays idle.
const UART_IDLE: bool = true;

thread_local! {
    /// The panels that this test has made. Each test has a thread of its own, which has its name.
    static PANELS: Cell<usize> = const { Cell::new(0) };
}

/// The folder that the user wants waveforms in.
pub fn folder() -> Option<PathBuf> {
    let folder = env::var_os(FOLDER_VARIABLE)?;
    (!folder.is_empty()).then(|| folder.into())
}

/// One panel's VCD file. A file that cannot be written fails the test.
pub struct Waveform {
    trace: Trace<File>,
    path: PathBuf,
    /// The latest step.
    time_ps: u64,
    pins: Pins,
}

impl Waveform {
    /// Starts the running test's next file, unless it has had [`MAX_FILES`].
    pub fn create(folder: &Path, mut pinout: Pinout, panel: &Panel) -> Option<Self> {
        PANELS.set(PANELS.get() + 1);
        let test = thread::current().name()?.replace("::", "-");
        let path = folder.join(match PANELS.get() {
            1 => format!("{test}.vcd"),
            number @ ..=MAX_FILES => format!("{test}-{number}.vcd"),
            _ => return None,
        });
        // The model follows the row and bias pins even where the layout has none.
        pinout = Pinout {
            row_pins: MAX_ROW_PINS,
            bias: true,
            status_leds: false,
            ..pinout
        };
        let trace = fs::create_dir_all(folder)
            .and_then(|()| Trace::new(File::create(&path)?, &pinout))
            .unwrap_or_else(|error| panic!("{}", cannot_write(&path, &error)));
        let mut waveform = Self {
            trace,
            path,
            time_ps: 0,
            pins: Pins::default(),
        };
        waveform.record(0, &Pins::default(), panel);
        Some(waveform)
    }

    /// The pins have these levels from `time_ps` on. Call it before the panel takes the step,
    /// which makes it forget SDO's earlier changes.
    pub fn record(&mut self, time_ps: u64, pins: &Pins, panel: &Panel) {
        let sdo_changes = panel.sdo_arrivals();
        let result = sdo_changes
            .filter(|&at| self.time_ps < at && at < time_ps)
            .map(|at| (at, &self.pins))
            .chain([(time_ps, pins)])
            .try_for_each(|(at, pins)| self.trace.record(at, pins, UART_IDLE, panel.sdo(at)));
        report(&self.path, result);
        self.time_ps = time_ps;
        self.pins = *pins;
    }

    pub fn finish(mut self, time_ps: u64, panel: &Panel) {
        let end_ps = time_ps + TAIL_PS;
        let pins = self.pins;
        self.record(end_ps, &pins, panel);
        report(&self.path, self.trace.finish(end_ps).map(drop));
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    let path = path.display();
    format!("cannot write {path} ({error}); set {FOLDER_VARIABLE} to a writable folder")
}

/// A second panic in a test that is already failing would abort all the tests.
fn report(path: &Path, result: io::Result<()>) {
    match result {
        Ok(()) => {}
        Err(error) if thread::panicking() => eprintln!("{}", cannot_write(path, &error)),
        Err(error) => panic!("{}", cannot_write(path, &error)),
    }
}

mod tests {
    use std::process::Command;

    use super::*;
    use crate::testbench::{NS, Testbench, display, of_chip};
    use crate::trace::read;

    /// Runs `test` as the test `some::test` would run.
    fn run(test: impl FnOnce() + Send) -> thread::Result<()> {
        thread::scope(|scope| {
            let thread = thread::Builder::new().name("some::test".into());
            thread.spawn_scoped(scope, test).unwrap().join()
        })
    }

    /// One MBI5168, whose SDO follows CLK by 20 ns.
    fn bench(folder: &Path) -> Testbench {
        let display = of_chip(display(1, 1, 2, 8), "MBI5168", 5.0);
        Testbench::with_waves(&display, Some(folder))
    }

    #[test]
    fn a_failing_test_leaves_its_pins_and_sdo() {
        let folder = tempfile::tempdir().unwrap();
        let outcome = run(|| {
            let mut bench = bench(folder.path());
            bench.send(&[0; 8]).send(&[1]).send(&[0; 7]);
            bench.after(0, |p| p.row = 1).after(0, |p| p.bias = true);
            bench.after(50 * NS, |p| p.clk = true);
            panic!("this test fails on purpose");
        });
        assert!(outcome.is_err());
        let (changes, end) = read(&fs::read(folder.path().join("some-test.vcd")).unwrap());
        assert_eq!(changes["led_sdi"], ["0=0", "2400000=1", "2700000=0"]);
        assert_eq!(changes["led_clk"].len(), 1 + 2 * 16 + 1);
        assert_eq!(changes["led_row"][1], "4800000=00000001");
        assert_eq!(changes["led_bias"][1], "4800000=1");
        let sdo = changes["led_sdo"].last_chunk().unwrap();
        assert_eq!(sdo, &["4620000=1", "4870000=0"]);
        assert_eq!(end, 4_850_000 + TAIL_PS);
    }

    #[test]
    fn later_panels_are_numbered_up_to_a_limit() {
        let folder = tempfile::tempdir().unwrap();
        run(|| {
            for number in 1..=2 * MAX_FILES as u64 {
                bench(folder.path()).after(number, |p| p.le = true);
            }
        })
        .unwrap();
        assert_eq!(fs::read_dir(&folder).unwrap().count(), MAX_FILES);
        for (name, edge) in [("some-test.vcd", "1=1"), ("some-test-2.vcd", "2=1")] {
            let (changes, _) = read(&fs::read(folder.path().join(name)).unwrap());
            assert_eq!(changes["led_le"], ["0=0", edge]);
        }
    }

    #[test]
    fn a_folder_that_cannot_be_made_is_named() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let panic = run(|| drop(bench(file.path()))).unwrap_err();
        let message = panic.downcast_ref::<String>().unwrap();
        assert!(message.contains("some-test.vcd") && message.contains(FOLDER_VARIABLE));
    }

    /// The variable is set in a child process, where it cannot reach the other tests.
    #[test]
    fn the_variable_names_the_folder_and_the_test_names_the_file() {
        for threads in ["1", "2"] {
            let parent = tempfile::tempdir().unwrap();
            let folder = parent.path().join("waves");
            let output = Command::new(env::current_exe().unwrap())
                .args(["--exact", "timing::clk_is_high_for_20_ns"])
                .args(["--test-threads", threads])
                .env(FOLDER_VARIABLE, &folder)
                .output()
                .unwrap();
            assert!(output.status.success(), "{output:?}");
            let text = fs::read(folder.join("timing-clk_is_high_for_20_ns.vcd")).unwrap();
            assert_eq!(read(&text).0["led_clk"], ["0=0", "0=1", "20000=0"]);
        }
    }
}
