//! What `make bench` measures. Each topic is a module, and a row of [`TOPICS`].

mod board;
mod clip;
mod compression;
mod drawings;
mod memory;
mod motion;
mod picture;
mod planning;
mod prepare;
#[cfg(target_os = "linux")]
mod preview;
#[cfg(unix)]
mod serve;
mod stored;
mod usage;
#[cfg(unix)]
mod wall;

use anyhow::{Context, Result};
use std::{
    env, fs,
    path::{Path, PathBuf},
    process::ExitCode,
};

struct Topic {
    name: &'static str,
    /// What is measured, and the goal.
    title: &'static str,
    /// Prints the figures. It gets the path of the `chainlight` command.
    run: fn(&Path) -> Result<()>,
}

const TOPICS: &[Topic] = &[
    Topic {
        name: "picture",
        title: "camera error in codes and the other figures, from the pins, with all codes on each row",
        run: picture::run,
    },
    Topic {
        name: "motion",
        title: "the RMS difference between each frame's own light and its codes, from the pins",
        run: |_| motion::run(),
    },
    Topic {
        name: "stored",
        title: "a video in the flash (goal: a minute at 64x64, with the link's light from within 200 ms)",
        run: |_| stored::run(),
    },
    Topic {
        name: "planning",
        title: "time to search for a slot table (goal: under 300 ms)",
        run: |_| planning::run(),
    },
    Topic {
        name: "board",
        title: "speed of the Verilator board with its chip models",
        run: |_| board::run(),
    },
    #[cfg(target_os = "linux")]
    Topic {
        name: "preview",
        title: "128x128 at 60 frames a second on the preview, all on one core (goal: real time)",
        run: preview::run,
    },
    Topic {
        name: "prepare",
        title: "frames that the host turns into packets on one core (goal: 2,000 a second or more)",
        run: |_| prepare::run(),
    },
    Topic {
        name: "compression",
        title: "frames of 128x128 that the host compresses on one core (goal: 500 a second or more), and their size",
        run: |_| compression::run(),
    },
    #[cfg(unix)]
    Topic {
        name: "wall",
        title: "the host's processor time from 1 to 16 boards (goal: it grows no faster than the pixels)",
        run: |_| wall::run(),
    },
    Topic {
        name: "memory",
        title: "peak resident memory while a clip plays (goal: the host under 100 MB)",
        run: memory::run,
    },
    #[cfg(unix)]
    Topic {
        name: "serve",
        title: "the delay that the host adds to a frame from the network (goal: under 5 ms), and memory in a flood",
        run: serve::run,
    },
    Topic {
        name: "drawings",
        title: "the manual's timing diagram and wirings",
        run: drawings::run,
    },
];

/// The folder for drawings, beside the command.
fn pictures(command: &Path) -> Result<PathBuf> {
    let folder = command.with_file_name("pictures");
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(folder)
}

/// Runs the topics that the arguments name, or else all of them.
fn main() -> ExitCode {
    let command = Path::new(env!("CARGO_BIN_EXE_chainlight"));
    // Cargo adds `--bench`.
    let wanted: Vec<_> = env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    let names: Vec<_> = TOPICS.iter().map(|topic| topic.name).collect();
    if let Some(unknown) = wanted.iter().find(|word| !names.contains(&word.as_str())) {
        let names = names.join(", ");
        eprintln!("error: there is no topic `{unknown}`; choose from {names}");
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for Topic { name, title, run } in TOPICS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}: {title}");
            if let Err(error) = run(command) {
                eprintln!("error: {error:#}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
