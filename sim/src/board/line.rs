//! What a poor cable or driver does to the bytes between the host and the board.

/// Seeded byte faults, which act each way. The default is a clean line.
#[derive(Debug, Clone)]
pub struct Line {
    /// The chance that a byte is flipped, dropped or followed by a stray one.
    pub noise: f64,
    /// The noise spares this rate and those below it.
    pub clean_up_to: u32,
    /// The host's driver refuses any higher rate.
    pub max_baud: u32,
    random: fastrand::Rng,
}

impl Default for Line {
    fn default() -> Self {
        Self::noisy(0.0, 0)
    }
}

impl Line {
    /// A line with the same noise at every rate.
    pub fn noisy(noise: f64, seed: u64) -> Self {
        Self {
            noise,
            clean_up_to: 0,
            max_baud: u32::MAX,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// What arrives when `byte` is sent at `baud`.
    pub fn carry(&mut self, byte: u8, baud: u32) -> impl Iterator<Item = u8> + use<> {
        let hit = baud > self.clean_up_to && self.random.f64() < self.noise;
        let bytes = match hit.then(|| self.random.u8(..3)) {
            None => [Some(byte), None],
            Some(0) => [Some(byte ^ 1 << self.random.u8(..8)), None],
            Some(1) => [None, None],
            Some(_) => [Some(byte), Some(self.random.u8(..))],
        };
        bytes.into_iter().flatten()
    }
}
