//! `generate`.

use clap::Args;
use std::path::PathBuf;
#[cfg(feature = "gateware")]
use {
    crate::{
        cli::options::Common,
        toolchain::{build, testbench},
    },
    anyhow::Result,
    serde_json::json,
};

/// Write the gateware's Verilog and its pin constraint file (PCF), and optionally a testbench
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight generate -d examples/hub75-64x64.toml --out build")]
pub struct GenerateArgs {
    /// The folder for top.v and top.pcf
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,
    /// Write chainlight_core.v instead: the controller with no PLL, pins or UART, for your own design
    #[arg(long)]
    core: bool,
    /// Also write a self-checking testbench and models of the iCE40 cells, for Icarus or Verilator
    #[arg(long, conflicts_with = "core")]
    bench: bool,
}

#[cfg(feature = "gateware")]
pub fn run(common: &Common, GenerateArgs { out, core, bench }: &GenerateArgs) -> Result<()> {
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
    let mut report = json!({"verilog": verilog, "pcf": pcf});
    let mut text = format!("Wrote {verilog} and {pcf}");
    if *bench {
        let written = testbench::write(&board, out)?;
        let [bench, cells] = [written.bench, written.cells].map(|path| path.display().to_string());
        let vectors = written.vectors.map(|path| path.display().to_string());
        let testbench::Commands {
            cd,
            icarus,
            verilator,
        } = &written.commands;
        text += &format!(
            "\nWrote {bench}, its .hex files and {cells}\n\
             The testbench drives a small display of its own on this layout's pins. Go to its folder:\n  {cd}\n\
             Then run it in Icarus:\n  {icarus}\n\
             Or in Verilator:\n  {verilator}"
        );
        report["bench"] = json!(bench);
        report["cells"] = json!(cells);
        report["vectors"] = json!(vectors);
        report["commands"] = json!(written.commands);
    }
    common.print(&report, text)
}
