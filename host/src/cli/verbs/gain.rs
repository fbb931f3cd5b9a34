//! `gain`.

use crate::{
    cli::{
        interrupt,
        options::{Common, VirtualOptions},
    },
    config::{self, Part},
    output::console::note,
};
use anyhow::Result;
use chainlight_spec::{display::Driver, gain::Unit, plan::Plan};
use clap::Args;
use serde_json::json;
use std::{fmt::Write, time::Duration};

/// Set the current gain of MBI5368 drivers
#[derive(Args)]
#[command(
    after_help = "Example:\n  chainlight gain -d examples/tile-mbi5368.toml 0.8 red=15mA lane2.chip0=0.5"
)]
pub struct GainArgs {
    /// A gain factor or an LED current, for the whole display (0.8) or for a colour, lane or chip (red=15mA,
    /// lane2.chip0=0.5). These are applied after the display file's driver.gain
    #[arg(value_name = "[PART=]FACTOR|mA")]
    rules: Vec<String>,
    #[command(flatten)]
    board: VirtualOptions,
}

pub fn run(common: &Common, args: &GainArgs) -> Result<()> {
    let display = common.one_board()?;
    let driver = display.driver.clone();
    let gains = config::gains(&display, &args.rules)?;

    let plan = Plan::new(&display)?;
    interrupt::catch();
    let (mut device, simulation) = common
        .opener(&args.board, &display)?
        .device(Part { display, plan })?;
    device.set_gains(&gains)?;
    simulation.finish(Duration::ZERO)?;

    let mut units: Vec<_> = gains.units.iter().collect();
    units.sort_by_key(|unit| (unit.lane, &unit.colors, unit.chip));
    if let Some(text) = units
        .iter()
        .find_map(|unit| config::unrated_current(unit, &driver))
    {
        note(format_args!("note: {text}"));
    }
    let values = units.iter().map(|unit| {
        json!({
            "lane": unit.lane, "chip": unit.chip, "color": letters(unit),
            "code": unit.code.0, "gain": unit.code.gain(), "ma": driver.milliamps(unit.code.gain()),
        })
    });
    common.print(
        &json!({"units": Vec::from_iter(values)}),
        table(&units, &driver),
    )
}

fn letters(unit: &Unit) -> String {
    unit.colors.iter().map(|color| color.letter()).collect()
}

/// A line for each run of chips on a lane that have the same colour and code.
fn table(units: &[&Unit], driver: &Driver) -> String {
    let mut text = "Lane  Colour  Chips    Gain    Current   Code\n".to_owned();
    for run in units.chunk_by(|a, b| (a.lane, &a.colors, a.code) == (b.lane, &b.colors, b.code)) {
        let unit = run[0];
        let last = run[run.len() - 1].chip;
        let chips = match unit.chip {
            first if first == last => first.to_string(),
            first => format!("{first}-{last}"),
        };
        let lane = unit.lane;
        let color = letters(unit);
        let gain = unit.code.gain();
        let milliamps = driver.milliamps(gain);
        let code = unit.code.0;
        let _ = writeln!(
            text,
            "{lane:<6}{color:<8}{chips:<9}{gain:<8.4}{milliamps:>5.2} mA  {code:08b}"
        );
    }
    text
}
