//! The command line.

mod common;
mod diag;
mod identify;
mod play;
mod playback;
mod serve;
mod text;
mod virtual_board;

pub use common::Common;
#[cfg(feature = "sim")]
pub use common::Engine;
pub use diag::{Diag, DiagOptions};
pub use identify::{Identify, Init, NewFile};
pub use play::Play;
pub use playback::Playback;
pub use serve::{Endpoint, Serve};
pub use text::Text;
pub use virtual_board::Virtual;

use crate::media::Pattern;
use chainlight_spec::layout::Layout;
use clap::{
    Parser, Subcommand, ValueEnum,
    builder::PossibleValuesParser,
    error::{ContextKind, ContextValue},
    value_parser,
};
use std::{env, path::PathBuf};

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

impl Cli {
    /// The process's arguments. It exits if they are wrong.
    pub fn read() -> Self {
        let mut cli = Self::try_parse().unwrap_or_else(|mut error| {
            let blames = |file: &String| {
                error
                    .context()
                    .any(|(_, value)| *value == ContextValue::String(file.clone()))
            };
            if let Some(file) = stray_display_file().filter(blames) {
                let tip = format!("a display file goes after -d, as in '-d {file}'");
                error.insert(
                    ContextKind::Suggested,
                    ContextValue::StyledStrs(vec![tip.into()]),
                );
            }
            error.exit()
        });
        let brightness = cli
            .common
            .brightness
            .map(|share| format!("color.brightness={share}"));
        cli.common.set.extend(brightness);
        cli
    }
}

/// An argument that looks like a display file, and follows no option that takes one.
pub fn stray_display_file() -> Option<String> {
    let words: Vec<String> = env::args_os()
        .map(|word| word.to_string_lossy().into())
        .collect();
    let is_stray = |pair: &&[String]| {
        pair[1].to_lowercase().ends_with(".toml")
            && !pair[1].starts_with('-')
            && !["-d", "--display", "--panel"].contains(&&*pair[0])
    };
    words.windows(2).find(is_stray).map(|pair| pair[1].clone())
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
    Play(Play),
    /// Show still or scrolling text
    #[command(
        after_help = "Examples:\n  chainlight text -d examples/static-64x32.toml 'Open today' --color amber\n  tail -f news.txt | chainlight text -d examples/static-64x32.toml - --scroll left"
    )]
    Text(Text),
    /// Receive DDP, sACN, Art-Net and OPC, and serve a live page
    #[command(
        after_help = "Examples:\n  chainlight serve -d examples/hub75-64x64.toml --ddp --http\n  chainlight serve -d examples/hub75-64x64.toml --sacn 0.0.0.0 --allow 192.168.1.0/24"
    )]
    Serve(Serve),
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
    /// Write a commented display file to start from
    #[command(after_help = "Example:\n  chainlight init sign.toml --layout hub75 --size 64x32")]
    Init(Init),
    /// Find a panel's wiring by asking what you see, and write its display file
    #[command(after_help = "Example:\n  chainlight identify -d sign.toml found.toml")]
    Identify(Identify),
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
    /// Print a built-in layout's pin file, to wire by or to start your own from
    #[command(after_help = "Example:\n  chainlight pcf hub75 > mine.pcf")]
    Pcf {
        /// [default: the display file's]
        #[arg(value_parser = PossibleValuesParser::new(Layout::builtin_names()), ignore_case = true)]
        layout: Option<String>,
    },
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
        /// Write chainlight_core.v instead: the controller with no PLL, pins or UART, for your own design
        #[arg(long)]
        core: bool,
    },
    /// Build the bitstream, and check its timing
    #[command(after_help = "Example:\n  chainlight build -d examples/hub75-64x64.toml --out build")]
    Build {
        /// The folder for top.bin, its sources and its timing report
        #[arg(long, value_name = "DIR", default_value = "build")]
        out: PathBuf,
        /// The placer's seed [default: the first of 1 to 8 that meets the timing]
        #[arg(long)]
        seed: Option<u32>,
    },
    /// Build the bitstream if it is not there, program and verify the board, and ask it who it is
    #[command(after_help = "Example:\n  chainlight flash -d examples/hub75-64x64.toml")]
    Flash {
        /// The folder that the bitstream is built in
        #[arg(long, value_name = "DIR", default_value = "build")]
        out: PathBuf,
        /// Erase and program this device, with no check of what it is. It is iceprog's -d: s:0x0403:0x6010:SERIAL, d:BUS/DEVICE or i:0x0403:0x6010. Can be repeated
        #[arg(long, value_parser = iceprog_device)]
        device: Vec<String>,
    },
    /// Check the tools, the permissions, the board and the link, and give the fix for each
    #[command(after_help = "Example:\n  chainlight doctor -d examples/hub75-64x64.toml")]
    Doctor(Virtual),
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
    /// Print the completions for a shell
    #[command(after_help = "Example:\n  chainlight completions bash > chainlight.bash")]
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    #[command(after_help = "Example:\n  chainlight man > chainlight.1")]
    Man,
    /// Print a udev rule or a systemd unit. Its first lines say where it goes
    #[command(after_help = "Example:\n  chainlight system-file udev > 70-chainlight.rules")]
    SystemFile { file: SystemFile },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SystemFile {
    /// Access to the board, and a short latency timer
    Udev,
    /// Runs `serve` from boot
    Systemd,
}

fn iceprog_device(text: &str) -> Result<String, &'static str> {
    let is_device =
        matches!(text.split_once(':'), Some(("s" | "d" | "i", rest)) if !rest.is_empty());
    is_device.then(|| text.to_owned()).ok_or("write s:VENDOR:PRODUCT:SERIAL, d:BUS/DEVICE or i:VENDOR:PRODUCT, such as s:0x0403:0x6010:ib7k2")
}

fn wanted_current(text: &str) -> Result<f64, &'static str> {
    let ma = text.parse().ok().filter(|ma| (0.1..=1000.0).contains(ma));
    ma.ok_or("use a number of milliamps from 0.1 to 1000")
}
