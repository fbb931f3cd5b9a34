//! Driving the chips with no FPGA pins, for the preview. The panel's clock is then its own, and its
//! violations mean nothing.

use super::Panel;
use super::inputs::ChipInputs;
use super::meter::Widths;

/// Longer than any chip needs between two edges.
const SLOW_PS: u64 = 500_000;

impl Panel {
    /// The chips have `inputs` for `time_ps`.
    pub(crate) fn hold(&mut self, inputs: ChipInputs, time_ps: u64) {
        self.apply(inputs);
        self.now = self.now.saturating_add(time_ps);
    }

    pub(crate) fn hold_slowly(&mut self, inputs: ChipInputs) {
        self.hold(inputs, SLOW_PS);
    }

    pub(crate) fn sdo_now(&self) -> u16 {
        self.sdo(self.now)
    }

    /// The outputs along a lane.
    pub(crate) fn positions(&self) -> usize {
        self.shape.positions
    }

    /// Shifts `words` in and latches them. LE is high for the last `latch_clocks` of them.
    pub(crate) fn load(&mut self, words: &[u32], latch_clocks: usize) {
        let (before_le, under_le) = words.split_at(words.len() - latch_clocks);
        for clock in self.shape.clocks() {
            let lanes = self.shape.lanes_on(clock);
            for word in before_le {
                self.chain
                    .shift(clock, (word ^ self.inverted) & self.lane_mask);
                self.connections.apply_breaks(&mut self.chain, lanes);
            }
        }
        self.drive_sdo();
        let idle = ChipInputs {
            row: self.levels.row,
            ..ChipInputs::default()
        };
        let le = true;
        self.hold_slowly(ChipInputs { le, ..idle });
        for &sdi in under_le {
            for clk in [false, true, false].map(|level| [level; _]) {
                self.hold_slowly(ChipInputs {
                    clk,
                    le,
                    sdi,
                    ..idle
                });
            }
        }
        self.hold_slowly(idle);
    }

    /// The light that an OE pulse of `width_ps` gives the even and the odd outputs.
    pub(crate) fn pulse_light(&self, width_ps: u64) -> [u64; 2] {
        let (on, off) = (self.outputs.on_delay, self.outputs.off_delay);
        [0, 1].map(|parity| (width_ps + off[parity]).saturating_sub(on[parity]))
    }

    /// Lights what is latched, on the rows that are selected. It takes none of the panel's time.
    pub(crate) fn shine(&mut self, widths: &Widths) {
        self.update_outputs(0, self.group_mask);
        self.outputs.shine(widths);
    }
}
