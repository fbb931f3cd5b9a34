//! The verbs and options of `diag`.

use super::{Virtual, virtual_board::milliseconds};
use crate::frame::MAX_SCALE;
use clap::{Args, Subcommand, value_parser};
use std::{path::PathBuf, time::Duration};

#[derive(Args)]
pub struct DiagOptions {
    /// Draw the faults in a .png
    #[arg(long, value_name = "FILE")]
    pub picture: Option<PathBuf>,
    /// Enlarge that drawing
    #[arg(long, value_name = "N", requires = "picture", value_parser = value_parser!(u8).range(1..=MAX_SCALE as i64))]
    pub picture_scale: Option<u8>,
    #[command(flatten)]
    pub board: Virtual,
}

#[derive(Subcommand)]
pub enum Diag {
    /// Measure each lane's length and fastest clock
    #[command(after_help = "Example:\n  chainlight diag chain -d examples/sign-mbi5169.toml")]
    Chain(DiagOptions),
    /// List the LEDs that carry no current (MBI5169)
    #[command(after_help = "Example:\n  chainlight diag open -d examples/sign-mbi5169.toml --json")]
    Open(DiagOptions),
    /// List the shorted LEDs, with their supply lowered by led_bias (MBI5169)
    #[command(
        after_help = "Example:\n  chainlight diag short -d examples/sign-mbi5169.toml --settle 50"
    )]
    Short {
        /// How long the LED supply takes to follow led_bias
        #[arg(long, value_name = "MS", value_parser = settle, default_value = "10")]
        settle: Duration,
        #[command(flatten)]
        options: DiagOptions,
    },
}

fn settle(text: &str) -> Result<Duration, &'static str> {
    let time = milliseconds(text)
        .ok()
        .filter(|time| *time <= Duration::from_secs(1));
    time.ok_or("use a number of milliseconds from 0 to 1000")
}
