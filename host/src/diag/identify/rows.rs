//! Finds the row chip, once the drivers answer.
//!
//! One output is lit in row 0, and another in rows 0 and 1. That is three LEDs whatever the wiring. A chip
//! that is stuck, or that selects several rows for row 0, lights another number.

use super::{
    Answer, Question, advice,
    tester::Tester,
    trial::{Probe, Trial, lighting},
};
use anyhow::{Result, bail};
use chainlight_spec::display::RowChip::{self, *};

/// In the order of trial. Binary is first, since a decoder selects one row for any pattern of the pins,
/// and so passes for others. A `shift-ac` register ignores pin B, and so passes for an SM5368.
const ROW_CHIPS: [RowChip; 6] = [Binary, Lines, ShiftAb, ShiftAc, Sm5368, Sm5266p];

/// On another pixel than [`Probe::FIRST`], even where the colours are interleaved.
const SECOND: Probe = Probe {
    lane: 0,
    distance: 3,
};

/// Each with its row.
const THREE_LEDS: [(Probe, usize); 3] = [(Probe::FIRST, 0), (SECOND, 0), (SECOND, 1)];

/// `driven` with the first row chip that answers. Its own is tried straight after binary.
pub fn find(tester: &mut Tester, driven: Trial) -> Result<Trial> {
    if driven.outputs.board.layout.pinout.row_bits() == 0 {
        return Ok(driven);
    }
    let own = driven.outputs.signals.row_chip;
    let mut chips = ROW_CHIPS;
    chips[1..].sort_by_key(|&chip| chip != own);
    for chip in chips {
        let name = chip.name();
        let trial = if chip == own {
            Some(driven.clone())
        } else {
            driven.changed(&[], &[format!("panel.row_select={name}")])
        };
        let Some(trial) = trial else {
            continue;
        };
        tester.show(&trial.outputs, &lighting(&trial.outputs, THREE_LEDS))?;
        tester.announce(&format!("Trying {name} row selection."));
        if tester.ask(Question::ThreeLeds)? == Answer::Yes {
            return Ok(trial);
        }
    }
    bail!("{}{}", advice::NO_ROW_CHIP, advice::chips_so_far(&driven))
}
