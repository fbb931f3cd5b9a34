//! `pcf`.

use crate::{cli::options::Common, config::UsageError};
use anyhow::{Result, bail};
use chainlight_spec::layout::Layout;
use clap::{Args, builder::PossibleValuesParser};
use serde_json::json;

/// Print a layout's PCF (pin constraint file), as a wiring reference or a template for your own
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight pcf hub75 > mine.pcf")]
pub struct PcfArgs {
    /// A built-in layout [default: the layout of the display file given with -d]
    #[arg(value_parser = PossibleValuesParser::new(Layout::builtin_names()), ignore_case = true)]
    layout: Option<String>,
}

pub fn run(common: &Common, args: &PcfArgs) -> Result<()> {
    let layout = match args.layout.as_deref().and_then(Layout::builtin) {
        Some(layout) => layout,
        None if common.display.is_some() => common.display()?.board.layout,
        None => {
            let names: Vec<_> = Layout::builtin_names().collect();
            bail!(UsageError(format!(
                "name a layout, or give -d; the layouts are {}",
                names.join(", ")
            )));
        }
    };
    common.print(
        &json!({"layout": layout.name, "pcf": layout.pcf}),
        &layout.pcf,
    )
}
