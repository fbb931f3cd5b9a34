//! The outside programs that chainlight runs, and how to get one that is missing.

use chainlight_spec::tools::install_advice;
use std::{
    env,
    ffi::OsStr,
    io,
    path::Path,
    process::{Command, Output, Stdio},
};

/// Runs `command` to its end with no input, and logs it.
pub fn run(command: &mut Command) -> io::Result<Output> {
    tracing::info!("running {command:?}");
    let output = command.stdin(Stdio::null()).output()?;
    log_end(command, &output);
    Ok(output)
}

/// As [`run`], for a program that reports its progress on stderr. `on_line` gets each line as it comes, also one
/// that ends in a carriage return. Its stdout is dropped.
#[cfg(feature = "gateware")]
pub fn run_following(command: &mut Command, on_line: &mut dyn FnMut(&str)) -> io::Result<Output> {
    use io::Read;
    tracing::info!("running {command:?}");
    let quiet = command.stdin(Stdio::null()).stdout(Stdio::null());
    let mut child = quiet.stderr(Stdio::piped()).spawn()?;
    let (mut stderr, mut line_start) = (Vec::new(), 0);
    let pipe = child.stderr.take().map(io::BufReader::new);
    for byte in pipe.into_iter().flat_map(Read::bytes).map_while(Result::ok) {
        if matches!(byte, b'\r' | b'\n') {
            on_line(&String::from_utf8_lossy(&stderr[line_start..]));
            line_start = stderr.len() + 1;
        }
        stderr.push(byte);
    }
    let output = Output {
        stderr,
        ..child.wait_with_output()?
    };
    log_end(command, &output);
    Ok(output)
}

fn log_end(command: &Command, output: &Output) {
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
}

/// An outside program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Tool {
    Ffmpeg,
    Ffprobe,
    Yosys,
    #[strum(serialize = "nextpnr-ice40")]
    Nextpnr,
    Icetime,
    Icepack,
    Iceprog,
    Verilator,
}

/// A program that is not on `PATH`.
#[derive(Debug, thiserror::Error)]
#[error("{0} is needed to {purpose}, but is not on PATH: {advice}",
    purpose = .0.purpose(), advice = .0.advice(env::consts::OS))]
pub struct MissingTool(pub Tool);

impl Tool {
    pub const ALL: [Self; 8] = [
        Self::Yosys,
        Self::Nextpnr,
        Self::Icetime,
        Self::Icepack,
        Self::Iceprog,
        Self::Ffmpeg,
        Self::Ffprobe,
        Self::Verilator,
    ];

    /// A command that runs the tool, with no arguments yet.
    pub fn command(self) -> Result<Command, MissingTool> {
        self.command_in(&env::var_os("PATH").unwrap_or_default())
    }

    /// The name of the executable.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The first line of what the tool says of its version. IceStorm's tools have no such option,
    /// and iceprog must not be run without a board to name.
    pub fn version(self) -> Option<String> {
        let option = match self {
            Self::Ffmpeg | Self::Ffprobe => "-version",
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

    fn purpose(self) -> &'static str {
        match self {
            Self::Ffmpeg | Self::Ffprobe => "play video",
            Self::Yosys => "synthesise the gateware",
            Self::Nextpnr => "place and route",
            Self::Icetime => "check timing",
            Self::Icepack => "pack the bitstream",
            Self::Iceprog => "program the board",
            Self::Verilator => "run the virtual board fast",
        }
    }

    /// How to install the tool on `os`, a value of [`env::consts::OS`].
    fn advice(self, os: &str) -> String {
        let package = match self {
            Self::Ffprobe => "ffmpeg",
            Self::Icetime | Self::Icepack | Self::Iceprog => "fpga-icestorm",
            _ => self.name(),
        };
        install_advice(package, os)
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
        for tool in Tool::ALL {
            assert!(tool.advice("linux").contains("apt install"), "{tool}");
        }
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
