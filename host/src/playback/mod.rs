//! Step 2 of the frame pipeline: which frame is shown, and when.
//!
//! [`player`] plays one source to its end. [`server`] runs until it is stopped, and chooses between
//! the network, the live page and an idle picture.

mod looping;
pub mod player;
mod prefetch;
mod reloading;
pub mod server;

pub use looping::{LOOPED_STILL_TIME, repeat};
use prefetch::Prefetch;
pub use reloading::Reloading;
