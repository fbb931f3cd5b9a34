//! The outside programs that chainlight runs, and how to get one that is missing.

use std::{
    env,
    ffi::OsStr,
    fmt, io,
    path::Path,
    process::{Command, Output, Stdio},
};

const OSS_CAD_SUITE: &str = "install the OSS CAD Suite \
    (https://github.com/YosysHQ/oss-cad-suite-build) and add it to PATH";

/// Runs `command` to its end with no input, and logs it.
pub fn run(command: &mut Command) -> io::Result<Output> {
    tracing::info!("running {command:?}");
    let output = command.stdin(Stdio::null()).output()?;
    tracing::info!(
        "{} ended with {}",
        command.get_program().display(),
        output.status
    );
    for stream in [&output.stdout, &output.stderr]
        .into_iter()
        .filter(|bytes| !bytes.is_empty())
    {
        tracing::debug!(
            "it printed:\n{}",
            String::from_utf8_lossy(stream).trim_end()
        );
    }
    Ok(output)
}

/// An outside program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Ffmpeg,
    Yosys,
    Nextpnr,
    Icetime,
    Icepack,
    Iceprog,
    Verilator,
}

/// A program that is not on `PATH`.
#[derive(Debug, thiserror::Error)]
#[error("{0} is needed to {purpose}, but is not on PATH: {advice}",
    purpose = .0.facts().purpose, advice = .0.advice(env::consts::OS))]
pub struct MissingTool(pub Tool);

struct Facts {
    program: &'static str,
    purpose: &'static str,
    debian: &'static str,
    homebrew: &'static str,
    /// `None` for a tool that Windows gets from the OSS CAD Suite.
    winget: Option<&'static str>,
}

impl Tool {
    pub const ALL: [Self; 7] = [
        Self::Yosys,
        Self::Nextpnr,
        Self::Icetime,
        Self::Icepack,
        Self::Iceprog,
        Self::Ffmpeg,
        Self::Verilator,
    ];

    /// A command that runs the tool, with no arguments yet.
    pub fn command(self) -> Result<Command, MissingTool> {
        self.command_in(&env::var_os("PATH").unwrap_or_default())
    }

    /// The name of the executable.
    pub fn name(self) -> &'static str {
        self.facts().program
    }

    /// The first line of what the tool says of its version. IceStorm's tools have no such option,
    /// and iceprog must not be run without a board to name.
    pub fn version(self) -> Option<String> {
        let option = match self {
            Self::Ffmpeg => "-version",
            Self::Yosys => "-V",
            Self::Nextpnr | Self::Verilator => "--version",
            Self::Icetime | Self::Icepack | Self::Iceprog => return None,
        };
        let output = run(self.command().ok()?.arg(option)).ok()?;
        let text = [output.stdout, output.stderr].concat();
        String::from_utf8_lossy(&text)
            .lines()
            .next()
            .map(String::from)
    }

    fn command_in(self, search_path: &OsStr) -> Result<Command, MissingTool> {
        which::which_in(self.name(), Some(search_path), Path::new("."))
            .map(Command::new)
            .map_err(|_| MissingTool(self))
    }

    #[rustfmt::skip]
    fn facts(self) -> Facts {
        let (program, purpose, debian, homebrew, winget) = match self {
            Self::Ffmpeg  => ("ffmpeg",        "play video",              "ffmpeg",        "ffmpeg",        Some("Gyan.FFmpeg")),
            Self::Yosys   => ("yosys",         "synthesise the gateware", "yosys",         "yosys",         None),
            Self::Nextpnr => ("nextpnr-ice40", "place and route",         "nextpnr-ice40", "nextpnr-ice40", None),
            Self::Icetime => ("icetime",       "check timing",            "fpga-icestorm", "icestorm",      None),
            Self::Icepack => ("icepack",       "pack the bitstream",      "fpga-icestorm", "icestorm",      None),
            Self::Iceprog => ("iceprog",       "program the board",       "fpga-icestorm", "icestorm",      None),
            Self::Verilator => ("verilator",   "run the virtual board fast", "verilator g++ make", "verilator", None),
        };
        Facts { program, purpose, debian, homebrew, winget }
    }

    /// How to install the tool on `os`, a value of [`env::consts::OS`].
    fn advice(self, os: &str) -> String {
        let Facts {
            debian,
            homebrew,
            winget,
            ..
        } = self.facts();
        match (os, winget) {
            ("macos", _) => format!("run `brew install {homebrew}`"),
            ("windows", Some(id)) => format!("run `winget install {id}`"),
            ("windows", None) => OSS_CAD_SUITE.into(),
            (_, Some(_)) => format!("on Debian or Ubuntu run `sudo apt install {debian}`"),
            (_, None) => format!(
                "on Debian or Ubuntu run `sudo apt install {debian}`; elsewhere {OSS_CAD_SUITE}"
            ),
        }
    }
}

impl fmt::Display for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_tool_is_named_with_how_to_get_it() {
        let empty = tempfile::tempdir().unwrap();
        let error = Tool::Nextpnr
            .command_in(empty.path().as_os_str())
            .unwrap_err()
            .to_string();
        assert!(error.starts_with("nextpnr-ice40 is needed"), "{error}");
        assert!(error.contains("install"), "{error}");
    }

    #[test]
    fn advice_suits_the_operating_system() {
        assert!(
            Tool::Icepack
                .advice("linux")
                .contains("apt install fpga-icestorm")
        );
        assert!(
            Tool::Icepack
                .advice("macos")
                .contains("brew install icestorm")
        );
        assert!(Tool::Icepack.advice("windows").contains("OSS CAD Suite"));
        assert!(Tool::Ffmpeg.advice("windows").contains("winget"));
    }

    #[test]
    fn an_installed_tool_runs() {
        assert!(
            Tool::Ffmpeg
                .version()
                .unwrap()
                .starts_with("ffmpeg version")
        );
    }
}
