//! The options of `init` and `identify`.

use super::Virtual;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct NewFile {
    /// The display file to write
    #[arg(value_name = "FILE.toml")]
    pub file: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Init {
    #[command(flatten)]
    pub new: NewFile,
    /// A built-in layout, or the path of a .pcf file [default: hub75]
    #[arg(long)]
    pub layout: Option<String>,
    /// One panel's pixels [default: 64x32, or 32x16 on hub12]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    pub size: Option<(usize, usize)>,
    /// The LED driver [default: MBI5025]
    #[arg(long)]
    pub chip: Option<String>,
}

#[derive(Args)]
pub struct Identify {
    #[command(flatten)]
    pub new: NewFile,
    #[command(flatten)]
    pub board: Virtual,
}

fn size(text: &str) -> Result<(usize, usize), &'static str> {
    let sides = text.split_once(['x', 'X', '×']);
    sides
        .and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()))
        .ok_or("write the width and the height, such as 64x32")
}
