//! The steps of a `Probe`. They reach the chip models one by one and at their true length, so start-up
//! words, gain and read-back work as they do on the pins.

use super::{inputs::Inputs, memory::Memory};
use crate::panel::ChipInputs;
use chainlight_spec::protocol::{
    Probe, Register,
    fields::{probe_flags, probe_pattern},
};

/// What the gateware takes from the end of one step to the start of the next, outside PRBS mode.
const TICKS_BETWEEN_STEPS: u64 = 5;

/// Runs one repetition of a command with `pins` and `word`, its address field. Gives its ticks.
pub(super) fn probe(inputs: &mut Inputs, memory: &Memory, pins: Probe, word: u16) -> u64 {
    let (low, high) = (
        memory.count(Register::ProbeLow),
        memory.count(Register::ProbeHigh),
    );
    let steps = match pins.prbs && word < 0x8000 {
        true => usize::from(word) + 2,
        false => 1,
    };
    let pattern = memory.setting(Register::ProbePattern, 16);
    let pattern_steps = usize::from(probe_pattern::LAST_WORD.of(pattern)) + 1;
    let turns = inputs.pinout.turns();
    let mut prbs = 0_u16;
    for step in 0..steps {
        let data = |turn: usize| match (pins.prbs, probe_pattern::ENABLED.is_set(pattern)) {
            (false, _) if turn == 0 => word,
            (false, _) => memory.pattern(1),
            (true, true) => memory.pattern(step % pattern_steps * turns + turn),
            (true, false) if usize::from(prbs & 1) != turn => probe_flags::EVEN_LANES,
            (true, false) => !probe_flags::EVEN_LANES,
        };
        inputs.levels = ChipInputs {
            clk: [false; _],
            le: pins.le,
            lit: u8::MAX * u8::from(pins.lit && !pins.le),
            bias: pins.bias,
            sdi: inputs.lanes(data),
            row: inputs.levels.row,
        };
        inputs.hold(low);
        inputs.levels.clk = [pins.clock; _];
        inputs.hold(high);
        prbs = prbs << 1 | !(prbs >> 14 ^ prbs >> 13) & 1;
    }
    inputs.levels.clk = [false; _];
    inputs.hold(TICKS_BETWEEN_STEPS);
    steps as u64 * (low + high) + TICKS_BETWEEN_STEPS
}

/// Returns all but the row pins to their idle levels, and forgets the light that the probes gave.
pub(super) fn release(inputs: &mut Inputs) {
    inputs.levels = ChipInputs {
        row: inputs.levels.row,
        ..ChipInputs::default()
    };
    inputs.panel.hold_slowly(inputs.levels);
    inputs.panel.take_light(0);
}
