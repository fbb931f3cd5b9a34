//! The checks of `doctor`: everything that can keep this computer from driving a display, each with its fix.

mod checks;

pub use checks::{Finding, Verdict};

use crate::{
    config::{
        Origin, Part,
        display_file::{self, Loaded},
        flicker,
    },
    link::{BoardState, LinkError, ports},
    toolchain::Tool,
    wall::Opener,
};
use anyhow::Result;
use chainlight_spec::display::Display;
use serde_json::{Value, json};
use std::{env::consts, fs};

/// All that has been found so far.
pub struct SystemCheck {
    /// In the order in which they are printed.
    pub findings: Vec<Finding>,
    /// What is wrong with the display file.
    pub error: Option<anyhow::Error>,
    boards: Vec<BoardState>,
}

impl SystemCheck {
    /// Starts by checking the external tools.
    pub fn of_tools() -> Self {
        Self {
            findings: checks::tools().collect(),
            error: None,
            boards: Vec::new(),
        }
    }

    /// Checks the display file, and gives its display if it opens.
    pub fn add_display(&mut self, origin: &Origin) -> Option<Display> {
        let mut opened = None;
        let warnings = origin.load().and_then(
            |Loaded {
                 display,
                 mut warnings,
             }| {
                warnings.extend(flicker(&Part::all(opened.insert(display))?));
                Ok(warnings)
            },
        );
        self.findings.push(match warnings {
            Ok(warnings) if warnings.is_empty() => Verdict::Ok.on("display", origin.path.display()),
            Ok(warnings) => Verdict::Warn.on("display", warnings.join(". ")),
            Err(error) => Verdict::Fail.on("display", self.error.insert(error)),
        });
        opened
    }

    /// Checks each board and its link. With `exact`, a board must have the bitstream for `display`.
    pub fn add_boards(&mut self, opener: &Opener, display: &Display, exact: bool) -> Result<()> {
        let (channels, _simulation) = match opener.channels(display) {
            Ok(opened) => opened,
            Err(error) => {
                self.findings
                    .push(checks::unreachable(&error.downcast::<LinkError>()?));
                return Ok(());
            }
        };
        for channel in channels {
            match channel {
                Ok(mut channel) => {
                    let (findings, state) =
                        checks::board(&mut channel, display, exact, opener.link.max_baud);
                    self.findings.extend(findings);
                    self.boards.extend(state);
                }
                Err(error) => self.findings.push(checks::unreachable(&error)),
            }
        }
        Ok(())
    }

    pub fn has_failures(&self) -> bool {
        self.findings
            .iter()
            .any(|finding| finding.verdict == Verdict::Fail)
    }

    /// The findings, and whatever else a bug report needs.
    pub fn to_json(&self, origin: Option<&Origin>, simulated: bool) -> Value {
        let features = [
            ("gateware", cfg!(feature = "gateware")),
            ("sim", cfg!(feature = "sim")),
        ];
        let features: Vec<_> = features
            .into_iter()
            .filter_map(|(name, on)| on.then_some(name))
            .collect();
        let release = fs::read_to_string("/proc/sys/kernel/osrelease").ok();
        let tools = Tool::ALL.map(|tool| {
            let path = tool
                .command()
                .ok()
                .map(|command| command.get_program().display().to_string());
            json!({"name": tool.name(), "path": path, "version": tool.version()})
        });
        let ports = ports::all().unwrap_or_default().into_iter();
        let ports: Vec<_> = ports
            .map(|port| json!({"port": port.port_name, "kind": format!("{:?}", port.port_type)}))
            .collect();
        let display = origin.map(
            |Origin {
                 path, overrides, ..
             }| {
                // A pipe can be read only once.
                let text = path.is_file().then(|| display_file::text(path).ok());
                json!({"file": path.display().to_string(), "text": text, "overrides": overrides})
            },
        );
        json!({
            "checks": self.findings, "version": env!("CARGO_PKG_VERSION"), "features": features,
            "system": {"os": consts::OS, "arch": consts::ARCH, "kernel": release.as_deref().map(str::trim)},
            "tools": tools, "ports": ports, "display": display,
            "simulated": simulated, "boards": self.boards,
        })
    }
}
