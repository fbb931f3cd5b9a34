//! The display as a network receiver. The listeners and the page write to a [`SharedState`], each from
//! its own thread, and one [`Server`] takes the newest frame to the boards.

mod appearance;
mod content;
mod control;
mod fonts;
mod inputs;
mod loop_player;
mod main_loop;
mod page;
mod saved;
mod sender_rate;
mod settings;
mod state;
mod status;

pub use fonts::Fonts;
pub use inputs::{Endpoint, Inputs};
pub use loop_player::LoopPlayer;
pub use main_loop::Server;
pub use saved::SavedState;
pub use state::SharedState;
