//! The options that several subcommands share.

mod common;
mod media;
mod new_file;
mod playback;
mod programmer;
mod text;
mod tolerance;
mod virtual_board;

pub use common::{Common, stray_display_file};
#[cfg(feature = "gateware")]
pub use media::first_and_count;
pub use media::{MediaOptions, check_skipped, media_list};
pub use new_file::NewFileOptions;
pub use playback::PlaybackOptions;
pub use programmer::ProgrammerOptions;
pub use text::{TextOptions, message, within};
pub use tolerance::Tolerance;
pub use virtual_board::{VirtualOptions, milliseconds};
