//! `doctor`.

use crate::{
    cli::{
        FaultsFound,
        options::{Common, VirtualOptions},
    },
    config::display_file,
    diag::doctor::{Finding, SystemCheck, Verdict},
};
use anyhow::{Result, ensure};
use clap::Args;

/// Diagnose the set-up (tools, permissions, board and link), and give the fix for each problem
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight doctor -d examples/hub75-64x64.toml")]
pub struct DoctorArgs {
    #[command(flatten)]
    board: VirtualOptions,
}

pub fn run(common: &Common, args: &DoctorArgs) -> Result<()> {
    let mut check = SystemCheck::of_tools();
    let origin = common.origin();
    let given = origin.as_ref().and_then(|origin| check.add_display(origin));
    let exact = given.is_some();
    let display = match given {
        Some(display) => display,
        None if origin.is_some() => display_file::demo(&[])?,
        None => common.display_or_demo()?,
    };
    check.add_boards(&common.opener(&args.board, &display)?, &display, exact)?;
    // Only the JSON asks the tools for their versions.
    let value = common
        .json
        .then(|| check.to_json(origin.as_ref(), common.sim.is_some()));
    common.print(&value, check.findings.iter().map(line).collect::<String>())?;
    if let Some(error) = check.error {
        return Err(error);
    }
    ensure!(!check.has_failures(), FaultsFound);
    Ok(())
}

fn line(finding: &Finding) -> String {
    let verdict = match finding.verdict {
        Verdict::Ok => "ok",
        Verdict::Warn => "warn",
        Verdict::Fail => "FAIL",
    };
    format!("{verdict:<4}  {:<13}  {}\n", finding.check, finding.text)
}
