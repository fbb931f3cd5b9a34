//! Records waveforms: the end of a test that fails, and the start of every test on request.
//!
//! A waveform is a VCD with the block as scope `uut`, and its registers and sub-blocks under it.
//! Clock n of a bench rises at 20 n + 10 ns.

use rust_hdl_core::prelude::*;
use rust_hdl_core::vcd_probe::VCDProbe;
use std::{
    cell::RefCell,
    env,
    fs::{self, File},
    io::{self, BufWriter, Write},
    mem,
    panic::catch_unwind,
    path::{Path, PathBuf},
    thread,
};

/// Names the folder for requested waveforms. Cargo runs tests in `gateware/`, so a relative path
/// starts there.
pub const WAVES_VARIABLE: &str = "CHAINLIGHT_WAVES";
/// The waveform of a failure holds at most this many clocks before it.
pub const FAILURE_CLOCKS: u64 = 5_000;
/// A requested waveform holds at most this many clocks from the start of its bench.
pub const REQUESTED_CLOCKS: u64 = 20_000;
/// At most this many benches of one test get a requested waveform.
pub const REQUESTED_BENCHES: usize = 8;
const HALF_PERIOD_PS: u64 = 10_000;

/// What one run of a test records.
#[derive(Default)]
enum Mode {
    #[default]
    Nothing,
    /// The start of each bench, in this folder.
    Requested(PathBuf),
    /// Everything from this clock of the test on. Each bench replaces the file of the one before.
    From(u64),
}

/// One run of a test.
#[derive(Default)]
struct Run {
    mode: Mode,
    /// The clocks of all its benches.
    clocks: u64,
    /// The clocks of each bench, in the order of their first clocks.
    benches: Vec<u64>,
}

thread_local! {
    static RUN: RefCell<Run> = RefCell::default();
}

/// The running test's waveform in `folder`, for its bench of this index.
pub fn waveform_path(folder: &Path, bench: usize) -> PathBuf {
    let thread = thread::current();
    let test = thread.name().unwrap_or("test").replace("::", "-");
    folder.join(match bench {
        0 => format!("{test}.vcd"),
        _ => format!("{test}-{}.vcd", bench + 1),
    })
}

/// Where the running test's waveform goes if it fails.
pub fn failure_path() -> PathBuf {
    waveform_path(Path::new(env!("CARGO_TARGET_TMPDIR")), 0)
}

/// Runs a test, which must be repeatable and use one bench at a time.
///
/// Recording is slow, so a test is recorded only if [`WAVES_VARIABLE`] asks for it. One that fails
/// is run again to record its last clocks.
pub fn traced(test: fn()) {
    let folder = env::var_os(WAVES_VARIABLE).filter(|folder| !folder.is_empty());
    // Unlike `println!`, this is not captured when the test passes.
    traced_into(folder.as_deref().map(Path::new), &mut io::stdout(), test);
}

/// As [`traced`], with the folder for requested waveforms, and a place to say which were cut.
pub fn traced_into(folder: Option<&Path>, notes: &mut dyn Write, test: fn()) {
    // The files of an earlier run would mislead.
    fs::remove_file(failure_path()).ok();
    if let Some(folder) = folder {
        fs::create_dir_all(folder).unwrap_or_else(|cause| {
            panic!(
                "{WAVES_VARIABLE} names {}, which cannot be made: {cause}",
                folder.display()
            )
        });
        for bench in 0..REQUESTED_BENCHES {
            fs::remove_file(waveform_path(folder, bench)).ok();
        }
    }

    let mode = folder.map_or(Mode::Nothing, |folder| Mode::Requested(folder.into()));
    let (passed, first) = run(test, mode);
    if let Some(folder) = folder {
        for bench in 0..first.benches.len().min(REQUESTED_BENCHES) {
            declare_states_as_strings(&waveform_path(folder, bench));
        }
        notes
            .write_all(cuts(folder, &first.benches).as_bytes())
            .unwrap();
    }
    if !passed {
        let (passed, replay) = run(
            test,
            Mode::From(first.clocks.saturating_sub(FAILURE_CLOCKS)),
        );
        assert!(!passed, "the test failed and then passed: seed it");
        assert!(
            !replay.benches.is_empty(),
            "the test failed before its first clock"
        );
        declare_states_as_strings(&failure_path());
        panic!("the waveform is in {}", failure_path().display());
    }
}

/// Whether the test passed, and what it ran.
fn run(test: fn(), mode: Mode) -> (bool, Run) {
    RUN.set(Run {
        mode,
        ..Run::default()
    });
    let passed = catch_unwind(test).is_ok();
    (passed, RUN.with_borrow_mut(mem::take))
}

/// A line for each thing that the requested waveforms leave out.
fn cuts(folder: &Path, benches: &[u64]) -> String {
    let mut text = String::new();
    for (bench, &clocks) in benches.iter().enumerate().take(REQUESTED_BENCHES) {
        if clocks > REQUESTED_CLOCKS {
            text += &format!(
                "{} was cut: it holds clocks 0 to {} of {clocks}\n",
                waveform_path(folder, bench).display(),
                REQUESTED_CLOCKS - 1
            );
        }
    }
    if benches.len() > REQUESTED_BENCHES {
        text += &format!(
            "{} is the last waveform: only the first {REQUESTED_BENCHES} of {} benches have one\n",
            waveform_path(folder, REQUESTED_BENCHES - 1).display(),
            benches.len()
        );
    }
    text
}

/// rust-hdl writes a state by its name, but declares it as a wire of no bits.
fn declare_states_as_strings(path: &Path) {
    let text = fs::read_to_string(path).unwrap();
    fs::write(path, text.replace("$var wire 0 ", "$var string 1 ")).unwrap();
}

/// The recording of one bench.
#[derive(Default)]
pub struct Recorder {
    /// Its index among the benches of the run, from its first clock on.
    bench: Option<usize>,
    probe: Option<VCDProbe<BufWriter<File>>>,
}

impl Recorder {
    /// Takes the settled signals of one half of the bench's clock number `clock`.
    pub fn sample(&mut self, block: &dyn Block, clock: u64, high: bool) {
        RUN.with_borrow_mut(|run| {
            let bench = *self.bench.get_or_insert_with(|| {
                run.benches.push(0);
                run.benches.len() - 1
            });
            let time = (2 * clock + u64::from(high)) * HALF_PERIOD_PS;
            match &run.mode {
                Mode::Requested(folder)
                    if bench < REQUESTED_BENCHES && clock < REQUESTED_CLOCKS =>
                {
                    self.write(block, time, || waveform_path(folder, bench));
                }
                Mode::From(first) if run.clocks >= *first => self.write(block, time, failure_path),
                _ => {}
            }
            run.clocks += u64::from(high);
            run.benches[bench] += u64::from(high);
        });
    }

    fn write(&mut self, block: &dyn Block, time: u64, path: impl FnOnce() -> PathBuf) {
        self.probe = Some(if let Some(mut probe) = self.probe.take() {
            probe.timestamp(time).unwrap();
            write_vcd_change(probe, block)
        } else {
            let mut probe = write_vcd_header(BufWriter::new(create(&path())), block);
            probe.timestamp(time).unwrap();
            write_vcd_dump(probe, block)
        });
    }
}

fn create(path: &Path) -> File {
    // An earlier bench may still have a file of this name open, and must not write into the new one.
    fs::remove_file(path).ok();
    let created = fs::create_dir_all(path.parent().unwrap()).and_then(|()| File::create(path));
    created.unwrap_or_else(|cause| panic!("cannot write {}: {cause}", path.display()))
}
