//! `gain`.

use super::{
    args::{Common, Virtual},
    report::note,
    target::Target,
};
use crate::{device::Device, interrupt};
use anyhow::Result;
use chainlight_spec::{
    display::Driver,
    gain::{Gains, Unit},
    plan::Plan,
};
use serde_json::json;
use std::{fmt::Write, time::Duration};

fn letters(unit: &Unit) -> String {
    unit.colors.iter().map(|color| color.letter()).collect()
}

/// A line for each run of chips on a lane that have the same colour and code.
fn table(units: &[&Unit], driver: &Driver) -> String {
    let mut text = "Lane  Colour  Chips    Gain    Current   Code\n".to_owned();
    for run in units.chunk_by(|a, b| (a.lane, &a.colors, a.code) == (b.lane, &b.colors, b.code)) {
        let (unit, last) = (run[0], run[run.len() - 1].chip);
        let chips = match unit.chip {
            first if first == last => first.to_string(),
            first => format!("{first}-{last}"),
        };
        let (lane, color, gain) = (unit.lane, letters(unit), unit.code.gain());
        let (milliamps, code) = (driver.milliamps(gain), unit.code.0);
        let _ = writeln!(
            text,
            "{lane:<6}{color:<8}{chips:<9}{gain:<8.4}{milliamps:>5.2} mA  {code:08b}"
        );
    }
    text
}

pub fn run(common: &Common, rules: &[String], options: &Virtual) -> Result<()> {
    let display = common.one_board()?;
    let driver = display.driver.clone();
    let mut gains = match display.gains.clone() {
        Some(gains) => gains,
        None => Gains::new(&driver, &display.map)?,
    };
    gains.apply(&rules.join(" "), &driver)?;

    let plan = Plan::new(&display)?;
    let (target, wire) = Target::open(common, common.sim.is_some(), options, &display, &plan)?;
    interrupt::catch();
    Device::connect(wire, display, plan, common.baud)?.set_gains(&gains)?;
    target.finish(Duration::ZERO)?;

    let mut units: Vec<_> = gains.units.iter().collect();
    units.sort_by_key(|unit| (unit.lane, &unit.colors, unit.chip));
    let milliamps = |unit: &Unit| driver.milliamps(unit.code.gain());
    if let Some(unit) = units
        .iter()
        .find(|unit| !unit.code.rated_milliamps().contains(&milliamps(unit)))
    {
        let (least, most) = unit.code.rated_milliamps().into_inner();
        note(format_args!(
            "note: {:.2} mA is outside the {least} to {most} mA that the chip is specified for at this gain; another R_ext would bring it in",
            milliamps(unit)
        ));
    }
    let values = units.iter().map(|unit| {
        json!({
            "lane": unit.lane, "chip": unit.chip, "color": letters(unit),
            "code": unit.code.0, "gain": unit.code.gain(), "ma": milliamps(unit),
        })
    });
    common.print(
        &json!({"units": Vec::from_iter(values)}),
        table(&units, &driver),
    )
}
