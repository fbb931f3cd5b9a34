//! The configuration registers that a count of clocks under LE writes, and the start-up words
//! without which a chip stays dark.

use chainlight_spec::chip::StartupWord;
use chainlight_spec::display::Display;

use super::chain::Chain;
use super::pulse::Shape;
use super::sheet::{Register, Sheet};

/// A word that must reach a chip.
struct Requirement {
    clocks: u32,
    /// The words that will do, on a chip of red, of green and of blue LEDs.
    by_color: [Vec<u64>; 3],
}

impl Requirement {
    fn listed(register: &Register) -> Self {
        Self {
            clocks: register.clocks,
            by_color: [(); 3].map(|()| register.words.to_vec()),
        }
    }

    /// Nothing meets this if `word` would turn the outputs of `sheet`'s chip off.
    fn described(word: &StartupWord, sheet: &Sheet) -> Self {
        let mut needed = sheet.registers.iter().filter(|own| !own.words.is_empty());
        let own = needed.find(|own| own.clocks == word.clocks);
        let enables = |bits: &u64| own.is_none_or(|own| bits & own.enable_bits != 0);
        Self {
            clocks: word.clocks,
            by_color: (word.by_color).map(|bits| Some(bits).into_iter().filter(enables).collect()),
        }
    }

    /// A chip with LEDs of several colours takes the word of any of them, and one with none any.
    fn accepts(&self, word: u64, colors: [bool; 3]) -> bool {
        let is_unused = colors == [false; 3];
        let mut lists = self.by_color.iter().zip(colors);
        lists.any(|(words, has_color)| (has_color || is_unused) && words.contains(&word))
    }
}

#[derive(Clone, Default)]
struct Chip {
    /// Whether it drives red, green and blue LEDs. A single colour counts as red.
    colors: [bool; 3],
    /// For each of [`Registers::counts`].
    words: Vec<Option<u64>>,
    /// For each of [`Registers::requirements`].
    met: Vec<bool>,
}

pub(super) struct Registers {
    /// A chip's stages.
    width: usize,
    /// The count that writes each register.
    counts: Vec<u32>,
    requirements: Vec<Requirement>,
    /// For each lane, from the chip nearest the FPGA. Empty if there are no registers.
    chips: Vec<Vec<Chip>>,
    /// For each chip's place, from the FPGA, the lanes in which it is dark. Empty if none is.
    dark: Vec<u32>,
}

impl Registers {
    /// A described word replaces the listed ones of its register. The other registers keep theirs.
    pub fn new(sheet: &Sheet, display: &Display, shape: Shape) -> Self {
        let described = match display.driver.is_startup_stated {
            true => &*display.driver.chip.startup,
            false => &[],
        };
        let is_described = |clocks| described.iter().any(|word| word.clocks == clocks);
        let listed = sheet.registers.iter();
        let needed =
            (listed.clone()).filter(|own| !own.words.is_empty() && !is_described(own.clocks));
        let requirements = (needed.map(Requirement::listed))
            .chain(
                described
                    .iter()
                    .map(|word| Requirement::described(word, sheet)),
            )
            .collect();
        let mut counts: Vec<_> = (listed.map(|own| own.clocks))
            .chain(described.iter().map(|word| word.clocks))
            .collect();
        counts.sort_unstable();
        counts.dedup();

        let mut registers = Self {
            width: sheet.register,
            chips: if counts.is_empty() {
                Vec::new()
            } else {
                chips_of(display, shape, sheet.register)
            },
            counts,
            requirements,
            dark: Vec::new(),
        };
        registers.power_cycle();
        registers
    }

    pub fn power_cycle(&mut self) {
        for chip in self.chips.iter_mut().flatten() {
            chip.words = vec![None; self.counts.len()];
            chip.met = vec![false; self.requirements.len()];
        }
        self.find_dark_chips();
    }

    fn index(&self, clocks: u32) -> Option<usize> {
        self.counts.iter().position(|&count| count == clocks)
    }

    pub fn word(&self, lane: usize, chip: usize, clocks: u32) -> Option<u64> {
        self.chips.get(lane)?.get(chip)?.words[self.index(clocks)?]
    }

    /// LE falls after `clocks` edges on `lanes`. Says whether that may have lit or darkened a chip.
    ///
    /// A word that a register does not accept undoes those that it had. If the count `is_data`, it
    /// is also the picture's, so it can bring a start-up word but neither holds nor undoes one.
    pub fn command(&mut self, chain: &Chain, lanes: u32, clocks: u32, is_data: bool) -> bool {
        if is_data && self.all_started() {
            return false;
        }
        let Some(register) = self.index(clocks) else {
            return false;
        };
        let all = self.chips.iter_mut().enumerate();
        for (lane, chips) in all.filter(|(lane, _)| lanes >> lane & 1 == 1) {
            for (place, chip) in chips.iter_mut().enumerate() {
                let depths = place * self.width..chain.stages().min((place + 1) * self.width);
                let bits = depths.map(|depth| u64::from(chain.stage(depth) >> lane & 1));
                let word = bits.rev().fold(0, |word, bit| word << 1 | bit);

                let colors = chip.colors;
                let accepts =
                    |wanted: &Requirement| wanted.clocks == clocks && wanted.accepts(word, colors);
                let undoes = !is_data && !self.requirements.iter().any(accepts);
                for (met, wanted) in chip.met.iter_mut().zip(&self.requirements) {
                    if wanted.clocks == clocks {
                        *met = accepts(wanted) || *met && !undoes;
                    }
                }
                chip.words[register] = (!is_data).then_some(word);
            }
        }
        self.find_dark_chips();
        true
    }

    fn find_dark_chips(&mut self) {
        self.dark = vec![0; self.chips.first().map_or(0, Vec::len)];
        for (lane, chips) in self.chips.iter().enumerate() {
            for (dark, chip) in self.dark.iter_mut().zip(chips) {
                *dark |= u32::from(chip.met.contains(&false)) << lane;
            }
        }
        if self.dark.iter().all(|&lanes| lanes == 0) {
            self.dark.clear();
        }
    }

    /// Whether every chip has all the words that it needs.
    pub fn all_started(&self) -> bool {
        self.dark.is_empty()
    }

    /// Clears the bits of dark chips in `latches`, which start at position 0.
    pub fn darken(&self, latches: &mut [u32]) {
        for (words, dark) in latches.rchunks_mut(self.width).zip(&self.dark) {
            words.iter_mut().for_each(|word| *word &= !dark);
        }
    }
}

/// The display's chips, each with its colours.
fn chips_of(display: &Display, shape: Shape, width: usize) -> Vec<Vec<Chip>> {
    let mut chips = vec![vec![Chip::default(); shape.positions.div_ceil(width)]; shape.lanes];
    for (output, led) in display.map.wired() {
        if let Some(lane) = chips.get_mut(output.lane) {
            let place = (shape.positions - 1 - output.position) / width;
            lane[place].colors[led.color.channels().start] = true;
        }
    }
    chips
}
