//! The options that every verb takes.

use chainlight_spec::protocol::BAUD_RATES;
use clap::{ArgAction, Args, ValueEnum};
use std::{path::PathBuf, time::Duration};

#[derive(Args)]
#[command(next_help_heading = "Display and board")]
pub struct Common {
    /// The display file
    #[arg(short, long, global = true, value_name = "DISPLAY.toml")]
    pub display: Option<PathBuf>,
    /// Override a key of the display file
    #[arg(long, global = true, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<String>,
    /// A share of full light, from 0 to 1 or as 50%, in place of the display file's color.brightness
    #[arg(long, global = true, value_name = "SHARE", value_parser = share)]
    pub brightness: Option<f64>,
    /// The board's serial port; for a wall, once for each board [default: the iCEBreaker that is plugged in]
    #[arg(long, global = true, value_name = "PATH", conflicts_with = "sim")]
    pub port: Vec<String>,
    /// The board's USB serial number, as `chainlight ports` lists it; for a wall, once for each board
    #[arg(long, global = true, value_name = "NUMBER", conflicts_with_all = ["sim", "port"])]
    pub serial: Vec<String>,
    /// Work on this board of a wall alone, counting from 0
    #[arg(long = "board", global = true, value_name = "N")]
    pub only_board: Option<usize>,
    /// Use the virtual board [default engine: verilator where it is installed]
    #[arg(long, global = true, value_name = "ENGINE", require_equals = true)]
    pub sim: Option<Option<Engine>>,
    /// The highest rate to try: 1, 2, 3, 4, 6 or 12 million
    #[arg(long, global = true, value_parser = baud, default_value_t = 12_000_000)]
    pub baud: u32,
    /// How long to wait for a board that goes away while frames play. `inf` also waits for one that is absent at the start
    #[arg(long, global = true, value_name = "SECONDS", value_parser = patience, default_value = "10")]
    pub patience: Duration,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Log ports, rates, tools and retransmissions to stderr; with -vv, every packet too
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Engine {
    /// Needs no tools, and is slow
    RustHdl,
    /// Runs the generated Verilog
    Verilator,
}

fn assignment(text: &str) -> Result<String, &'static str> {
    text.contains('=')
        .then(|| text.to_owned())
        .ok_or("write it as KEY=VALUE, such as color.brightness=0.5")
}

fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text
        .strip_suffix('%')
        .map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.parse::<f64>().ok().map(|number| number / whole);
    (share.filter(|share| (0.0..=1.0).contains(share)))
        .ok_or("use a number from 0 to 1, or a percentage such as 50%")
}

fn baud(text: &str) -> Result<u32, String> {
    let rate = text.parse().ok().filter(|rate| BAUD_RATES.contains(rate));
    rate.ok_or_else(|| format!("use one of {BAUD_RATES:?}"))
}

fn patience(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds >= 0.0);
    seconds
        .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .ok_or("use a number of seconds from 0 up, or `inf`")
}
