//! The command line.

use super::fault::Damage;
use crate::{
    frame::MAX_SCALE,
    media::{Fit, Pattern},
    player::Pace,
};
use chainlight_spec::protocol::BAUD_RATES;
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use std::{path::PathBuf, time::Duration};

/// LED display controller for the iCEBreaker.
#[derive(Parser)]
#[command(
    name = "chainlight",
    version,
    after_help = "Exit status: 0 done, 1 failed, 2 wrong usage, 3 a test or check found faults."
)]
pub struct Cli {
    #[command(subcommand)]
    pub verb: Verb,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Display and board")]
pub struct Common {
    /// The display file
    #[arg(short, long, global = true, value_name = "DISPLAY.toml")]
    pub display: Option<PathBuf>,
    /// Override a key of the display file
    #[arg(long, global = true, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<String>,
    /// The board's serial port [default: the iCEBreaker that is plugged in]
    #[arg(long, global = true, value_name = "PATH", conflicts_with = "sim")]
    pub port: Option<String>,
    /// The board's USB serial number, as `chainlight ports` lists it
    #[arg(long, global = true, value_name = "NUMBER", conflicts_with_all = ["sim", "port"])]
    pub serial: Option<String>,
    /// Use the virtual board [default engine: verilator where it is installed]
    #[arg(long, global = true, value_name = "ENGINE", require_equals = true)]
    pub sim: Option<Option<Engine>>,
    /// The highest rate to try: 1, 2, 3, 4, 6 or 12 million
    #[arg(long, global = true, value_parser = baud, default_value_t = 12_000_000)]
    pub baud: u32,
    /// How long to wait for a board that goes away while frames play
    #[arg(long, global = true, value_name = "SECONDS", value_parser = patience, default_value = "10")]
    pub patience: Duration,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Engine {
    /// Needs no tools, and is slow
    RustHdl,
    /// Runs the generated Verilog
    Verilator,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Virtual board")]
pub struct Virtual {
    /// Save the emitted light as a .png (the last frame) or a .gif [default: a preview in the terminal]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Enlarge the saved picture
    #[arg(long, value_name = "N", requires = "out", value_parser = value_parser!(u8).range(1..=MAX_SCALE as i64))]
    pub scale: Option<u8>,
    /// Save every pin as a waveform
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// Keep showing the last frame this long, in board time
    #[arg(long, value_name = "MS", value_parser = milliseconds)]
    pub hold: Option<Duration>,
    /// Damage the panel: open:X,Y[,COLOR], short:X,Y[,COLOR], break:LANE,CHIP, stuck:LANE,0|1 or length:LANE,CHIPS; or the line: noise:RATE[,SEED]. Can be repeated
    #[arg(long, value_name = "KIND:WHERE")]
    pub fault: Vec<Damage>,
    /// Delay the board's replies, as USB does
    #[arg(long, value_name = "MS", value_parser = latency)]
    pub latency: Option<Duration>,
}

#[derive(Args)]
pub struct Playback {
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub frames: Option<u64>,
    /// Frames a second, or `max` for as many as the link carries [default: the source's own pace]
    #[arg(long, value_name = "N|max", value_parser = pace)]
    pub fps: Option<Pace>,
    /// Start again at the end, until Ctrl-C
    #[arg(long = "loop")]
    pub repeat: bool,
    #[command(flatten)]
    pub board: Virtual,
}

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

#[derive(Subcommand)]
pub enum Verb {
    /// Play a built-in animation, on the virtual board if no real one is found
    #[command(after_help = "Example:\n  chainlight demo --sim --out demo.gif --scale 8")]
    Demo(Playback),
    /// Play a picture, an animation or a video
    #[command(
        after_help = "Example:\n  chainlight play -d examples/hub75-64x64.toml clip.mp4 --loop"
    )]
    Play {
        /// The file, or `-` for raw RGB24 frames of the canvas's size on stdin
        file: PathBuf,
        /// How a picture of another shape meets the canvas
        #[arg(long, value_enum, default_value_t)]
        fit: Fit,
        #[command(flatten)]
        playback: Playback,
    },
    /// Show a test pattern
    #[command(after_help = "Example:\n  chainlight pattern -d examples/hub75-64x64.toml corners")]
    Pattern {
        #[arg(value_enum, default_value = "bars")]
        pattern: Pattern,
        #[command(flatten)]
        playback: Playback,
    },
    /// Blank the display
    #[command(after_help = "Example:\n  chainlight off")]
    Off(Virtual),
    /// Check timing, refresh, current, heat and the link against their limits, with no board
    #[command(after_help = "Example:\n  chainlight check -d examples/static-64x32.toml --ma 15")]
    Check {
        /// Also find the resistor for this LED current
        #[arg(long, value_name = "N", value_parser = wanted_current)]
        ma: Option<f64>,
    },
    /// Print which LED hangs on which output, as CSV
    #[command(after_help = "Example:\n  chainlight map -d examples/static-64x32.toml > map.csv")]
    Map,
    /// Test the chains, or find open and shorted LEDs
    #[command(
        subcommand,
        after_help = "Example:\n  chainlight diag open -d examples/sign-mbi5169.toml --picture faults.png"
    )]
    Diag(Diag),
    /// Write the gateware's Verilog and pin file
    #[command(
        after_help = "Example:\n  chainlight generate -d examples/hub75-64x64.toml --out build"
    )]
    Generate {
        /// The folder for top.v and top.pcf
        #[arg(long, value_name = "DIR", default_value = "build")]
        out: PathBuf,
    },
    /// Build the bitstream, and check its timing
    #[command(after_help = "Example:\n  chainlight build -d examples/hub75-64x64.toml --out build")]
    Build {
        /// The folder for top.bin, its sources and its timing report
        #[arg(long, value_name = "DIR", default_value = "build")]
        out: PathBuf,
        /// The placer's seed
        #[arg(long, default_value_t = 1)]
        seed: u32,
    },
    /// Build the bitstream if it is not there, and program the board
    #[command(after_help = "Example:\n  chainlight flash -d examples/hub75-64x64.toml")]
    Flash {
        /// The folder that the bitstream is built in
        #[arg(long, value_name = "DIR", default_value = "build")]
        out: PathBuf,
    },
    /// List the boards that are plugged in
    #[command(after_help = "Example:\n  chainlight ports --json")]
    Ports,
    /// Print a board's identity and counters
    #[command(after_help = "Example:\n  chainlight status --port /dev/ttyUSB1")]
    Status,
    /// Set the current of MBI5368 drivers
    #[command(
        after_help = "Example:\n  chainlight gain -d examples/tile-mbi5368.toml 0.8 red=15mA lane2.chip0=0.5"
    )]
    Gain {
        /// A factor or a current, for all or for a colour, lane or chip. These follow the display file's
        #[arg(value_name = "[PART=]FACTOR|mA")]
        rules: Vec<String>,
        #[command(flatten)]
        board: Virtual,
    },
    /// Put the virtual board on a pseudo-terminal, until Ctrl-C
    #[command(
        after_help = "Example:\n  chainlight emulate -d examples/hub75-64x64.toml --link board.tty"
    )]
    Emulate {
        /// Where to make a link to the terminal, for --port
        #[arg(long, value_name = "PATH")]
        link: PathBuf,
        /// Stop after this many frames
        #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
        frames: Option<u64>,
        #[command(flatten)]
        board: Virtual,
    },
}

fn assignment(text: &str) -> Result<String, &'static str> {
    text.contains('=')
        .then(|| text.to_owned())
        .ok_or("write it as KEY=VALUE, such as color.brightness=0.5")
}

fn baud(text: &str) -> Result<u32, String> {
    let rate = text.parse().ok().filter(|rate| BAUD_RATES.contains(rate));
    rate.ok_or_else(|| format!("use one of {BAUD_RATES:?}"))
}

fn wanted_current(text: &str) -> Result<f64, &'static str> {
    let ma = text.parse().ok().filter(|ma| (0.1..=1000.0).contains(ma));
    ma.ok_or("use a number of milliamps from 0.1 to 1000")
}

fn milliseconds(text: &str) -> Result<Duration, &'static str> {
    let ms = text.parse().ok().filter(|ms| (0.0..=3.6e6).contains(ms));
    ms.map(|ms: f64| Duration::from_secs_f64(ms / 1e3))
        .ok_or("use a number of milliseconds from 0 to 3600000")
}

fn latency(text: &str) -> Result<Duration, &'static str> {
    let time = milliseconds(text)
        .ok()
        .filter(|time| *time <= Duration::from_millis(100));
    time.ok_or("use a number of milliseconds from 0 to 100")
}

fn patience(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds >= 0.0);
    seconds
        .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .ok_or("use a number of seconds from 0 up, or `inf`")
}

fn settle(text: &str) -> Result<Duration, &'static str> {
    let time = milliseconds(text)
        .ok()
        .filter(|time| *time <= Duration::from_secs(1));
    time.ok_or("use a number of milliseconds from 0 to 1000")
}

fn pace(text: &str) -> Result<Pace, &'static str> {
    match text.parse::<f64>() {
        _ if text == "max" => Ok(Pace::Max),
        Ok(fps) if (0.001..=100_000.0).contains(&fps) => {
            Ok(Pace::Every(Duration::from_secs_f64(1.0 / fps)))
        }
        _ => Err("use a number from 0.001 to 100000, or `max`"),
    }
}
