//! The display as the user describes it: reading the display file, editing it, and following its changes.

pub mod display_file;
mod draft;
mod gain;
mod keys;
mod origin;
mod parts;
mod watcher;

pub use draft::Draft;
pub use gain::{gains, unrated_current};
pub use origin::{Origin, addresses, choose_board};
pub use parts::{Part, flicker};
pub use watcher::ConfigWatcher;

/// Options that are each well formed, but do not suit one another or the display. The command exits with 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(pub String);
