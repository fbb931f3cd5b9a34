//! What hangs on the chips, and what can be wrong with it.

use chainlight_spec::{display::Display, map::Output};

use super::chain::Chain;
use super::pulse::Shape;

/// An assumption: the share of its target current that a sound LED passes on the lowered supply.
const LOW_SUPPLY_SHARE: f64 = 0.25;

/// Damage to a display. Chip 0 is nearest the FPGA.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Damage {
    /// The LED is dark, and passes no current.
    Open(Output),
    /// The LED is dark, and passes the whole current on any supply.
    Short(Output),
    /// The chip's SDI is low for good, so it and all after it get zeros.
    Break { lane: usize, chip: usize },
    /// The line from the last SDO to the FPGA stays at one level.
    Stuck { lane: usize, level: bool },
    /// The lane has this many chips, and at least one. Extra chips have no LEDs.
    Length { lane: usize, chips: usize },
}

/// What an output drives on one row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Load {
    Led,
    /// A broken LED, or none at all.
    Open,
    Short,
}

impl Load {
    /// The current, as a share of the target.
    pub fn current(self, supply_lowered: bool) -> f64 {
        match self {
            Self::Open => 0.0,
            Self::Led if supply_lowered => LOW_SUPPLY_SHARE,
            Self::Led | Self::Short => 1.0,
        }
    }
}

/// The display as it really is.
pub(super) struct Connections {
    shape: Shape,
    outputs_per_chip: usize,
    /// In wire order.
    loads: Vec<Load>,
    /// The outputs of broken LEDs, in wire order.
    dead: Vec<usize>,
    /// The stages of each lane.
    lengths: Vec<usize>,
    /// The lane and the depth of each stage whose input is cut.
    breaks: Vec<(usize, usize)>,
}

impl Connections {
    pub fn new(display: &Display, shape: Shape) -> Self {
        let leds = display.map.leds.iter();
        Self {
            shape,
            outputs_per_chip: display.driver.outputs_per_chip(),
            loads: (leds.map(|led| led.map_or(Load::Open, |_| Load::Led))).collect(),
            dead: Vec::new(),
            lengths: vec![shape.positions; shape.lanes],
            breaks: Vec::new(),
        }
    }

    fn index(&self, output: Output) -> usize {
        (output.row * self.shape.positions + output.position) * self.shape.lanes + output.lane
    }

    pub fn load(&self, output: Output) -> Load {
        self.loads[self.index(output)]
    }

    pub fn fail_led(&mut self, output: Output, load: Load) {
        let index = self.index(output);
        self.loads[index] = load;
        self.dead.push(index);
    }

    pub fn cut(&mut self, lane: usize, chip: usize) {
        self.breaks.push((lane, chip * self.outputs_per_chip));
    }

    /// Sets a lane's length, and gives it in stages. The LEDs of missing chips go with them.
    pub fn resize(&mut self, lane: usize, chips: usize) -> usize {
        let stages = chips.max(1) * self.outputs_per_chip;
        self.lengths[lane] = stages;
        for position in 0..self.shape.positions.saturating_sub(stages) {
            for row in 0..self.shape.rows {
                self.fail_led(
                    Output {
                        lane,
                        row,
                        position,
                    },
                    Load::Open,
                );
            }
        }
        stages
    }

    pub fn is_cut(&self) -> bool {
        !self.breaks.is_empty()
    }

    /// Call after a shift of `lanes`: replaces what crossed each break with a zero.
    pub fn apply_breaks(&self, chain: &mut Chain, lanes: u32) {
        for &(lane, depth) in &self.breaks {
            if depth < chain.stages() {
                chain.load(depth, 1 << lane & lanes, 0);
            }
        }
    }

    /// The last stage of every lane.
    pub fn ends(&self, chain: &Chain) -> u32 {
        let lanes = self.lengths.iter().enumerate();
        lanes.fold(0, |word, (lane, &stages)| {
            word | stages.checked_sub(1).map_or(0, |last| chain.stage(last)) & 1 << lane
        })
    }

    /// Takes the light of broken LEDs out of `light`, which is in wire order.
    pub fn darken(&self, light: &mut [f64]) {
        self.dead.iter().for_each(|&index| light[index] = 0.0);
    }
}
