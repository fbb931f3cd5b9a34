//! The shift registers and latches of every chip.

/// Fixed, so that simulated runs repeat.
const POWER_UP_SEED: u64 = 0x5025;

/// All lanes side by side: a word is one stage, with lane 0 in bit 0. A stage's depth counts from
/// the FPGA, and its position from the far end of a lane as long as the display file says.
pub(super) struct Chain {
    /// The shift registers, as a ring with the deepest stage at `oldest`.
    ring: Vec<u16>,
    oldest: usize,
    /// The deepest stage first.
    latches: Vec<u16>,
    positions: usize,
    /// What each register's SDO was before the latest shift. Empty unless that shift was too early.
    stale_sdo: Vec<u16>,
}

impl Chain {
    /// Chips just after power-up, holding random data in the lanes of `lane_mask`.
    pub fn new(positions: usize, lane_mask: u16) -> Self {
        let mut rng = fastrand::Rng::with_seed(POWER_UP_SEED);
        let mut random_data = || (0..positions).map(|_| rng.u16(..) & lane_mask).collect();
        Self {
            ring: random_data(),
            oldest: 0,
            latches: random_data(),
            positions,
            stale_sdo: Vec::new(),
        }
    }

    /// Replaces the data with that of power-up.
    pub fn power_cycle(&mut self, lane_mask: u16) {
        let stages = self.stages();
        *self = Self::new(self.positions, lane_mask);
        self.extend_to(stages);
    }

    /// The stages of the longest lane.
    pub fn stages(&self) -> usize {
        self.ring.len()
    }

    /// Adds empty stages at the far end until there are `stages`.
    pub fn extend_to(&mut self, stages: usize) {
        let more = stages.saturating_sub(self.stages());
        self.ring.rotate_left(std::mem::take(&mut self.oldest));
        for words in [&mut self.ring, &mut self.latches] {
            words.splice(..0, std::iter::repeat_n(0, more));
        }
    }

    #[inline]
    pub fn shift(&mut self, sdi: u16) {
        if let Some(word) = self.ring.get_mut(self.oldest) {
            *word = sdi;
            self.oldest += 1;
            if self.oldest == self.ring.len() {
                self.oldest = 0;
            }
        }
    }

    /// Shifts registers of `width` stages. If the edge is `too_early`, it comes before the last
    /// edge's SDO has settled, so every register but the first takes the bit before that one.
    pub fn cascade(&mut self, sdi: u16, width: usize, too_early: bool) {
        self.shift(sdi);
        if !too_early {
            self.stale_sdo.clear();
            return;
        }
        for (boundary, depth) in (width..self.stages()).step_by(width).enumerate() {
            if boundary == self.stale_sdo.len() {
                // The last edge was in time, so it took that bit, which has now moved on.
                self.stale_sdo.push(self.stage(depth + 1));
            }
            let index = self.index(depth);
            std::mem::swap(&mut self.ring[index], &mut self.stale_sdo[boundary]);
        }
    }

    fn index(&self, depth: usize) -> usize {
        let behind = depth + 1;
        (self.oldest.checked_sub(behind)).unwrap_or_else(|| self.oldest + self.stages() - behind)
    }

    pub fn stage(&self, depth: usize) -> u16 {
        self.ring[self.index(depth)]
    }

    /// Overwrites one stage in `lanes`.
    pub fn load(&mut self, depth: usize, lanes: u16, word: u16) {
        let index = self.index(depth);
        self.ring[index] = self.ring[index] & !lanes | word & lanes;
    }

    /// Copies the registers of `lanes` to their output latches.
    pub fn latch(&mut self, lanes: u16) {
        let (newer, older) = self.ring.split_at(self.oldest);
        let (far, near) = self.latches.split_at_mut(older.len());
        for (latches, words) in [(far, older), (near, newer)] {
            for (latch, word) in latches.iter_mut().zip(words) {
                *latch = *latch & !lanes | word & lanes;
            }
        }
    }

    /// The latched words, from position 0.
    pub fn latches(&self) -> &[u16] {
        &self.latches[self.stages() - self.positions..]
    }
}
