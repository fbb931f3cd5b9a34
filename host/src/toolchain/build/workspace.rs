//! A temporary folder in which tools run.
//!
//! Tools see only plain file names inside it, so no path ever needs quoting in their scripts.

use std::{env, fs, io};

use tempfile::TempDir;

use super::BuildError;
use crate::toolchain::{Tool, tools};

/// How many lines of a failed tool's log go into the error.
const REASON_LINES: usize = 6;

pub struct Workspace(TempDir);

impl Workspace {
    /// A new folder that holds the `(name, text)` files. Dropping it removes it.
    pub fn with(files: &[(&str, &str)]) -> Result<Self, BuildError> {
        let folder = TempDir::with_prefix("chainlight-").map_err(unusable)?;
        for (name, text) in files {
            fs::write(folder.path().join(name), text).map_err(unusable)?;
        }
        Ok(Self(folder))
    }

    /// Runs `tool` to its end, and returns all that it printed.
    pub fn run(&self, tool: Tool, arguments: &[&str]) -> Result<String, BuildError> {
        let mut command = tool.command()?;
        command
            .args(arguments)
            .current_dir(&self.0)
            // yosys hands paths under TMPDIR to ABC unquoted, so a space there would break it.
            .env("TMPDIR", ".");
        let output = tools::run(&mut command).map_err(|cause| BuildError::Start { tool, cause })?;
        let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        match output.status.code() {
            Some(0) => Ok(log),
            Some(_) => Err(failure(tool, &log)),
            None => Err(BuildError::Stopped { tool }),
        }
    }

    /// A file that `tool` should have written.
    pub fn read(&self, tool: Tool, name: &str) -> Result<Vec<u8>, BuildError> {
        fs::read(self.0.path().join(name)).map_err(|cause| BuildError::Output {
            tool,
            reason: format!("{name}: {cause}"),
        })
    }

    /// A text file that `tool` should have written.
    pub fn read_text(&self, tool: Tool, name: &str) -> Result<String, BuildError> {
        Ok(String::from_utf8_lossy(&self.read(tool, name)?).into_owned())
    }
}

fn unusable(cause: io::Error) -> BuildError {
    BuildError::Workspace {
        path: env::temp_dir(),
        cause,
    }
}

fn failure(tool: Tool, log: &str) -> BuildError {
    if tool == Tool::Icetime && log.contains("chipdb file for device") {
        return BuildError::ChipDatabase;
    }
    let lines: Vec<_> = log.lines().filter(|line| !line.trim().is_empty()).collect();
    let first = lines
        .iter()
        .position(|line| line.contains("ERROR"))
        .unwrap_or(lines.len().saturating_sub(REASON_LINES));
    let reason: Vec<_> = lines
        .iter()
        .skip(first)
        .take(REASON_LINES)
        .map(|line| format!("  {line}"))
        .collect();
    BuildError::Failed {
        tool,
        reason: reason.join("\n"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_chip_database_names_its_package() {
        let error = failure(Tool::Icetime, "Can't find chipdb file for device 5k\n");
        assert!(
            error.to_string().contains("fpga-icestorm-chipdb"),
            "{error}"
        );
    }

    #[test]
    fn a_long_log_is_cut_to_its_error() {
        let log = format!("{0}ERROR: no such pin\n{0}", "Info: chatter\n".repeat(100));
        let error = failure(Tool::Nextpnr, &log).to_string();
        assert_eq!(error.lines().nth(1), Some("  ERROR: no such pin"));
        assert!(error.lines().count() < 10, "{error}");
    }
}
