//! A display file together with the options that change what it says.

use super::{
    UsageError,
    display_file::{self, Loaded},
};
use anyhow::Result;
use chainlight_spec::display::{Address, Display};
use std::path::PathBuf;

/// Where a display comes from.
pub struct Origin {
    pub path: PathBuf,
    /// Each is `KEY=VALUE`.
    pub overrides: Vec<String>,
    /// The one board of a wall to work on.
    pub board: Option<usize>,
}

impl Origin {
    pub fn load(&self) -> Result<Loaded> {
        let Loaded { display, warnings } = display_file::load(&self.path, &self.overrides)?;
        let display = choose_board(display, self.board)?;
        Ok(Loaded { display, warnings })
    }
}

/// That board of a wall as a display of its own, or with `None` all of `display`.
pub fn choose_board(display: Display, board: Option<usize>) -> Result<Display, UsageError> {
    let Some(board) = board else {
        return Ok(display);
    };
    let last = display.maps().count() - 1;
    let absent = || {
        UsageError(format!(
            "there is no board {board}; give --board 0 to {last}"
        ))
    };
    display.alone(board).ok_or_else(absent)
}

/// The boards that the user has `named` for this run, or else those of the display file.
pub fn addresses(named: Vec<Address>, display: &Display) -> Vec<Address> {
    if named.is_empty() {
        display.wall.addresses.clone()
    } else {
        named
    }
}
