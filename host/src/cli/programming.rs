//! What `flash` and `store` have in common: the bitstream, and programming one board with progress.

use super::{
    options::Common,
    verbs::build::{design, make},
};
use crate::{
    output::console::Progress,
    toolchain::{
        build::{self, BITSTREAM},
        choice::Choice,
        flash::{self, Answer},
    },
    wall::Opener,
};
use anyhow::{Result, anyhow};
use chainlight_spec::display::Board;
use std::path::{Path, PathBuf};

/// Refuses a board whose LEDs programming would light, since that holds the FPGA unconfigured.
pub fn check_safety(board: &Board) -> Result<()> {
    match board.unsafe_enables() {
        Some(cause) => Err(anyhow!("nothing was programmed: {cause}")),
        None => Ok(()),
    }
}

/// The bitstream for `board` in `folder`, which is built unless it is there.
pub fn bitstream(board: &Board, folder: &Path) -> Result<PathBuf> {
    let design = design(board);
    if !build::is_built(&design, folder)? {
        make(&design, folder, None)?;
    }
    Ok(folder.join(BITSTREAM))
}

/// Programs and verifies the flash image in `file`, which a message calls `name`, and then asks the board what
/// it runs.
pub fn program(
    common: &Common,
    Choice { device, address }: &Choice,
    (file, name): (&Path, &str),
    board: &Board,
) -> Result<Answer> {
    let mut progress = Progress::new(&format!("Programming {device}"));
    flash::flash(file, device, &mut |stage| {
        progress.update(format_args!("{device}: {stage}"))
    })?;
    let open = || Opener::real_board(address.clone(), common.link());
    flash::confirm(open, board).map_err(|error| {
        anyhow!("{name} is programmed and verified, but the board did not confirm it when its identity was read back: {error}")
    })
}
