//! `doctor`.

use super::{
    Faults,
    args::{Common, Virtual},
    check::flicker,
    target::Target,
};
use crate::{
    display_file::{self, Loaded},
    doctor::{self, Finding, Verdict},
    link::{BoardState, Channel, LinkError, ports},
    tools::Tool,
    wall::Part,
};
use anyhow::{Result, ensure};
use chainlight_spec::display::Display;
use serde_json::{Value, json};
use std::{env::consts, fs};

/// All that is found, in the order in which it is printed.
#[derive(Default)]
struct Examination {
    findings: Vec<Finding>,
    boards: Vec<BoardState>,
    /// What is wrong with the display file.
    error: Option<anyhow::Error>,
}

impl Examination {
    /// The display file's display if it opens, and otherwise the built-in one.
    fn display(&mut self, common: &Common) -> Result<(Display, bool)> {
        let Some(path) = &common.display else {
            return Ok((common.display_or_demo()?, false));
        };
        let mut display = None;
        let warnings = common.load().and_then(
            |Loaded {
                 display: found,
                 mut warnings,
             }| {
                warnings.extend(flicker(&Part::all(display.insert(found))?));
                Ok(warnings)
            },
        );
        self.findings.push(match warnings {
            Ok(warnings) if warnings.is_empty() => Verdict::Ok.on("display", path.display()),
            Ok(warnings) => Verdict::Warn.on("display", warnings.join(". ")),
            Err(error) => Verdict::Fail.on("display", self.error.insert(error)),
        });
        Ok(match display {
            Some(display) => (display, true),
            None => (display_file::demo(&[])?, false),
        })
    }

    fn boards(&mut self, common: &Common, options: &Virtual) -> Result<()> {
        let (display, is_given) = self.display(common)?;
        let (_target, wires) = match Target::open_unplanned(common, options, &display) {
            Ok(opened) => opened,
            Err(error) => {
                self.findings
                    .push(doctor::unreachable(&error.downcast::<LinkError>()?));
                return Ok(());
            }
        };
        let several = wires.len() > 1;
        for mut channel in wires.into_iter().map(Channel::new) {
            if several && let Err(error) = channel.reopen() {
                self.findings.push(doctor::unreachable(&error));
                continue;
            }
            let (findings, state) =
                doctor::board(&mut channel, &display.board, is_given, common.baud);
            self.findings.extend(findings);
            self.boards.extend(state);
        }
        Ok(())
    }

    /// The findings, and whatever else a bug report needs.
    fn to_json(&self, common: &Common) -> Value {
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
        let display = common.display.as_ref().map(|path| {
            // A pipe can be read only once.
            let text = path.is_file().then(|| display_file::text(path).ok());
            json!({"file": path.display().to_string(), "text": text, "overrides": common.set})
        });
        json!({
            "checks": self.findings, "version": env!("CARGO_PKG_VERSION"), "features": features,
            "system": {"os": consts::OS, "arch": consts::ARCH, "kernel": release.as_deref().map(str::trim)},
            "tools": tools, "ports": ports, "display": display,
            "simulated": common.sim.is_some(), "boards": self.boards,
        })
    }
}

fn line(finding: &Finding) -> String {
    let verdict = match finding.verdict {
        Verdict::Ok => "ok",
        Verdict::Warn => "warn",
        Verdict::Fail => "FAIL",
    };
    format!("{verdict:<4}  {:<13}  {}\n", finding.check, finding.text)
}

pub fn run(common: &Common, options: &Virtual) -> Result<()> {
    let mut examination = Examination {
        findings: doctor::tools().collect(),
        ..Examination::default()
    };
    examination.boards(common, options)?;
    // Only the JSON asks the tools for their versions.
    let value = common.json.then(|| examination.to_json(common));
    common.print(
        &value,
        examination.findings.iter().map(line).collect::<String>(),
    )?;
    examination.error.map_or(Ok(()), Err)?;
    ensure!(
        examination
            .findings
            .iter()
            .all(|finding| finding.verdict != Verdict::Fail),
        Faults
    );
    Ok(())
}
