//! The shift registers and latches of every chip.

/// Fixed, so that simulated runs repeat.
const POWER_UP_SEED: u64 = 0x5025;

/// All lanes side by side: a word is one position, with lane 0 in bit 0.
pub(super) struct Chain {
    /// The shift registers, as a ring with position 0 at `oldest`.
    ring: Vec<u16>,
    oldest: usize,
    latches: Vec<u16>,
}

impl Chain {
    /// Chips just after power-up, holding rubbish in the lanes of `lane_mask`.
    pub fn new(positions: usize, lane_mask: u16) -> Self {
        let mut rng = fastrand::Rng::with_seed(POWER_UP_SEED);
        let mut rubbish = || (0..positions).map(|_| rng.u16(..) & lane_mask).collect();
        Self {
            ring: rubbish(),
            oldest: 0,
            latches: rubbish(),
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

    pub fn latch(&mut self) {
        let (newer, older) = self.ring.split_at(self.oldest);
        self.latches.clear();
        self.latches.extend_from_slice(older);
        self.latches.extend_from_slice(newer);
    }

    /// The latched words, from position 0.
    pub fn latches(&self) -> &[u16] {
        &self.latches
    }
}
