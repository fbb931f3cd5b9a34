//! `store`: its arguments.

#[cfg(feature = "sim")]
mod rehearsal;
#[cfg(feature = "gateware")]
mod report;
#[cfg(feature = "gateware")]
mod run;

#[cfg(feature = "gateware")]
pub use run::run;

use crate::cli::options::{MediaOptions, PlaybackOptions, ProgrammerOptions, TextOptions};
use clap::{ArgGroup, Args};
use std::path::PathBuf;

/// The ids of the options that say how text looks.
const TEXT_OPTIONS: [&str; 8] = [
    "font", "size", "color", "align", "valign", "scroll", "speed", "crisp",
];

/// Store a show in the board's flash, which the board then plays from power-on with no computer
#[derive(Args)]
#[command(
    group = ArgGroup::new("show").required(true).args(["files", "text", "erase"]),
    group = ArgGroup::new("style").multiple(true).args(TEXT_OPTIONS).conflicts_with_all(["files", "erase"]),
    mut_arg("frames", |arg| arg.help("Store only this many frames. With --sim, store them all, and stop the board after this many [default: one pass]")),
    mut_arg("fps", |arg| arg.help("The frame rate, or `max` for as fast as the board can read the frames [default: the source's own frame rate]")),
    mut_arg("tolerance", |arg| arg.help("The most that an 8-bit code may be off while the picture moves, which makes the show smaller. Black stays black")),
    mut_arg("background", |arg| arg.help("The colour behind text and transparent pixels, and in letterbox bars: a name, #rgb, #rrggbb or R,G,B")),
    mut_arg("repeat", |arg| arg.hide(true)),
    after_help = "Examples:\n  chainlight store -d examples/hub75-64x64.toml clip.mp4 --frames 50\n  chainlight store -d examples/static-64x32.toml --text 'Open all day' --color amber"
)]
pub struct StoreArgs {
    /// Files and folders to show in turn, or `-` for stdin or a named pipe, as for `play`
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Store this text, in which \n begins a new line, in place of files
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["fit", "scaling", "start", "seconds"])]
    text: Option<String>,
    /// Remove the stored show, and keep the bitstream
    #[arg(long, conflicts_with_all = ["image", "MediaOptions", "frames", "fps", "tolerance"])]
    erase: bool,
    /// Save the bitstream and the show as one flash image for iceprog, and program no board. The boards of a
    /// wall get -0, -1 and so on before the extension
    #[arg(long, value_name = "FILE", conflicts_with = "device")]
    image: Option<PathBuf>,
    /// The folder that the bitstream is built in
    #[arg(long, value_name = "DIR", default_value = "build")]
    build: PathBuf,
    #[command(flatten)]
    programmer: ProgrammerOptions,
    #[command(flatten)]
    media: MediaOptions,
    #[command(flatten)]
    playback: PlaybackOptions,
    #[command(flatten, next_help_heading = "Text")]
    style: TextOptions,
}
