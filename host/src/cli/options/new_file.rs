//! The options of the subcommands that write a display file.

use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct NewFileOptions {
    /// The display file to write
    #[arg(value_name = "FILE.toml")]
    pub file: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
}
