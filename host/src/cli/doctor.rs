//! `doctor`.

use super::{
    Faults,
    args::{Common, Virtual},
    target::Target,
};
use crate::{
    doctor::{self, Finding, Verdict},
    link::{Channel, LinkError},
    wall::Part,
};
use anyhow::Result;
use chainlight_spec::protocol::Identity;
use serde_json::json;

fn boards(common: &Common, options: &Virtual) -> Result<Vec<Finding>> {
    let display = common.display_or_demo()?;
    let parts = Part::all(&display)?;
    let wanted = common
        .display
        .is_some()
        .then(|| Identity::new(display.board.layout.id, display.board.core_hz));
    let (_target, wires) =
        match Target::open_all(common, common.sim.is_some(), options, &display, &parts) {
            Ok(opened) => opened,
            Err(error) => return Ok(vec![doctor::unreachable(&error.downcast::<LinkError>()?)]),
        };
    let check = |mut channel: Channel| match (parts.len() > 1).then(|| channel.reopen()) {
        Some(Err(error)) => vec![doctor::unreachable(&error)],
        _ => doctor::board(&mut channel, wanted, common.baud),
    };
    Ok(wires
        .into_iter()
        .map(Channel::new)
        .flat_map(check)
        .collect())
}

pub fn run(common: &Common, options: &Virtual) -> Result<()> {
    let findings = Vec::from_iter(doctor::tools().chain(boards(common, options)?));
    let line = |Finding {
                    check,
                    verdict,
                    text,
                }: &Finding| {
        let verdict = match verdict {
            Verdict::Ok => "ok",
            Verdict::Warn => "warn",
            Verdict::Fail => "FAIL",
        };
        format!("{verdict:<4}  {check:<13}  {text}\n")
    };
    common.print(
        &json!({"checks": findings}),
        String::from_iter(findings.iter().map(line)),
    )?;
    anyhow::ensure!(
        findings
            .iter()
            .all(|finding| finding.verdict != Verdict::Fail),
        Faults
    );
    Ok(())
}
