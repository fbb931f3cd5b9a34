//! `generate`.

use clap::Args;
use std::path::PathBuf;
#[cfg(feature = "gateware")]
use {
    crate::{cli::options::Common, toolchain::build},
    anyhow::Result,
    serde_json::json,
};

/// Write the gateware's Verilog and pin file
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight generate -d examples/hub75-64x64.toml --out build")]
pub struct GenerateArgs {
    /// The folder for top.v and top.pcf
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,
    /// Write chainlight_core.v instead: the controller with no PLL, pins or UART, for your own design
    #[arg(long)]
    core: bool,
}

#[cfg(feature = "gateware")]
pub fn run(common: &Common, GenerateArgs { out, core }: &GenerateArgs) -> Result<()> {
    let board = common.display()?.board;
    if *core {
        let verilog = build::write_core(&board.layout, board.core_hz, out)?
            .display()
            .to_string();
        return common.print(
            &json!({"verilog": verilog}),
            format_args!("Wrote {verilog}"),
        );
    }
    build::write_sources(&super::build::design(&board), out)?;
    let [verilog, pcf] = ["top.v", "top.pcf"].map(|name| out.join(name).display().to_string());
    common.print(
        &json!({"verilog": verilog, "pcf": pcf}),
        format_args!("Wrote {verilog} and {pcf}"),
    )
}
