//! `completions`.

use crate::{cli::Cli, output::console::to_stdout};
use anyhow::Result;
use clap::{Args, CommandFactory};

/// Print the tab-completion script for a shell
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight completions bash > chainlight.bash")]
pub struct CompletionsArgs {
    /// The shell that the script is for
    shell: clap_complete::Shell,
}

pub fn run(args: &CompletionsArgs) -> Result<()> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "chainlight", &mut script);
    to_stdout(|out| out.write_all(&script))
}
