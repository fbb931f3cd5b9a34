//! Adds up the light of every output.

use chainlight_spec::layout::MAX_GROUPS;

use super::pulse::{Pulse, Shape, WORD_LANES, parity};

/// Lanes that are summed together.
const QUAD: usize = 4;

/// Each bit of a nibble, widened to a mask, so that summing needs no branch and vectorises.
static MASKS: [[u64; QUAD]; 1 << QUAD] = {
    let mut masks = [[0; QUAD]; 1 << QUAD];
    let mut i = 0;
    while i < QUAD << QUAD {
        if (i / QUAD) >> (i % QUAD) & 1 == 1 {
            masks[i / QUAD][i % QUAD] = u64::MAX;
        }
        i += 1;
    }
    masks
};

/// Lit time in ps, by output parity and group.
pub(crate) type Widths = [[u64; MAX_GROUPS]; 2];

/// A pulse costs one addition. Outputs are visited only when the pattern changes or is read.
pub(super) struct Meter {
    shape: Shape,
    /// The latched words that pulses now light.
    pattern: Vec<u32>,
    /// How long `pattern` has shone on each row since it was last added to `sums`.
    pending: Vec<(u8, Widths)>,
    /// Light in ps, in wire order but with the lanes padded to whole quads.
    sums: Vec<[u64; QUAD]>,
}

impl Meter {
    pub fn new(shape: Shape) -> Self {
        let quads = shape.rows * shape.positions * shape.lanes.div_ceil(QUAD);
        Self {
            shape,
            pattern: vec![0; shape.positions],
            pending: Vec::new(),
            sums: vec![[0; QUAD]; quads],
        }
    }

    pub fn pattern(&self) -> &[u32] {
        &self.pattern
    }

    /// Sets the words that later pulses light, one for each position.
    pub fn show(&mut self, pattern: &[u32]) {
        if pattern != self.pattern {
            self.add_pending();
            self.pattern.copy_from_slice(pattern);
        }
    }

    pub fn add(&mut self, pulse: &Pulse) {
        let known = self.pending.iter().position(|&(row, _)| row == pulse.row);
        let entry = known.unwrap_or_else(|| {
            self.pending.push((pulse.row, Widths::default()));
            self.pending.len() - 1
        });
        for (widths, span) in self.pending[entry].1.iter_mut().zip(pulse.spans) {
            widths[usize::from(pulse.group)] += span.width();
        }
    }

    /// The light of each output in ns, in wire order. The sums start again from zero.
    pub fn take(&mut self) -> Vec<f64> {
        self.add_pending();
        let lanes = self.shape.lanes;
        let mut light = Vec::with_capacity(self.sums.len() * QUAD);
        for column in self.sums.chunks_exact(lanes.div_ceil(QUAD).max(1)) {
            let sums = &column.as_flattened()[..lanes];
            light.extend(sums.iter().map(|&ps| ps as f64 / 1e3));
        }
        self.sums.fill([0; QUAD]);
        light
    }

    fn add_pending(&mut self) {
        let shape = self.shape;
        let quads = shape.lanes.div_ceil(QUAD);
        let row_len = shape.positions * quads;
        for (row, widths) in self.pending.drain(..) {
            let mut by_lane = [[[0; QUAD]; WORD_LANES / QUAD]; 2];
            for lane in 0..shape.lanes {
                let group = shape.group_of(lane);
                for (lanes, widths) in by_lane.iter_mut().zip(&widths) {
                    lanes.as_flattened_mut()[lane] = widths[group];
                }
            }
            let sums = &mut self.sums[usize::from(row) * row_len..][..row_len];
            match quads {
                1 => expand::<1>(sums, &self.pattern, &by_lane),
                2 => expand::<2>(sums, &self.pattern, &by_lane),
                3 => expand::<3>(sums, &self.pattern, &by_lane),
                4 => expand::<4>(sums, &self.pattern, &by_lane),
                5 => expand::<5>(sums, &self.pattern, &by_lane),
                6 => expand::<6>(sums, &self.pattern, &by_lane),
                7 => expand::<7>(sums, &self.pattern, &by_lane),
                _ => expand::<8>(sums, &self.pattern, &by_lane),
            }
        }
    }
}

/// Adds its lane's width to every output of one row whose bit is set.
fn expand<const QUADS: usize>(
    sums: &mut [[u64; QUAD]],
    pattern: &[u32],
    widths: &[[[u64; QUAD]; WORD_LANES / QUAD]; 2],
) {
    let (columns, _) = sums.as_chunks_mut::<QUADS>();
    for (position, (column, &word)) in columns.iter_mut().zip(pattern).enumerate() {
        let widths = &widths[parity(position)];
        for (quad, sums) in column.iter_mut().enumerate() {
            let masks = &MASKS[word as usize >> (quad * QUAD) & (MASKS.len() - 1)];
            for ((sum, width), mask) in sums.iter_mut().zip(&widths[quad]).zip(masks) {
                *sum = sum.wrapping_add(width & mask);
            }
        }
    }
}
