//! The two ways to run `bench.v`.

use std::{
    fs::{self, File},
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

const SOURCES: &str = "-DNO_ICE40_DEFAULT_ASSIGNMENTS bench.v cells.v top.v";

/// Any lint in `bench.v` fails the build. The run is short, so optimising would cost more than it saves.
const VERILATOR: &str = "verilator --cc --exe --build --no-timing --top-module bench bench.cpp \
    waivers.vlt -Wno-UNOPTFLAT -Wno-ASSIGNIN --output-split 0 \
    -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";

#[derive(Clone, Copy, PartialEq)]
pub enum Simulator {
    /// Two states, and fast.
    Verilator,
    /// Four states, and slow.
    Icarus,
}

impl Simulator {
    /// Compiles and runs the bench in `folder`, and returns what it printed.
    pub fn simulate(self, folder: &Path) -> String {
        match self {
            Self::Verilator => {
                // Its own library takes longer to compile than a design, and never changes.
                let compiled: String = ["verilated.o", "verilated_threads.o"]
                    .iter()
                    .filter(|object| folder.join("obj_dir").join(object).exists())
                    .flat_map(|object| [" -MAKEFLAGS --old-file=", object])
                    .collect();
                run(folder, &format!("{VERILATOR} {SOURCES}{compiled}"));
                run(folder, "env obj_dir/Vbench")
            }
            Self::Icarus => icarus(folder, ""),
        }
    }
}

/// Writes `waves.vcd` in `folder`, with every signal in the clocks round `clock`.
pub fn write_waves(folder: &Path, clock: usize) {
    icarus(folder, &format!("+waves={}", clock + 16));
}

fn icarus(folder: &Path, arguments: &str) -> String {
    run(folder, &format!("iverilog -s bench -o bench.vvp {SOURCES}"));
    run(folder, &format!("vvp -n bench.vvp {arguments}"))
}

/// Logic that never settles would keep a simulator in one instant for ever.
const WATCHDOG: Duration = Duration::from_secs(600);

/// Runs a command line in `folder`, and returns what it printed.
pub fn run(folder: &Path, line: &str) -> String {
    let (program, arguments) = line.split_once(' ').unwrap();
    let log = File::create(folder.join("log.txt")).unwrap();
    let mut child = Command::new(program)
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .env_remove("MAKEFLAGS")
        .stdin(Stdio::null())
        .stdout(log.try_clone().unwrap())
        .stderr(log)
        .spawn()
        .unwrap_or_else(|cause| panic!("cannot start {program}: {cause}; `make test` installs it"));
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > WATCHDOG {
            child.kill().unwrap();
        }
        thread::sleep(Duration::from_millis(50));
    }
    let status = child.wait().unwrap();
    let log = fs::read_to_string(folder.join("log.txt")).unwrap();
    assert!(status.success(), "`{line}`: {status}\n{log:.2000}");
    log
}
