//! Choosing a frame's 256 colours.
//!
//! The set of pixels with the most squared error is split at its mean, along its widest channel,
//! until there are 256 sets or no error is left. So a frame of up to 256 colours is exact. The
//! `gif` crate's NeuQuant learns from samples, and a display's few hundred pixels are too few for it.

/// Pixels as indices into a palette of at most 256 colours.
pub struct Indexed {
    pub palette: Vec<[u8; 3]>,
    pub indices: Vec<u8>,
}

impl Indexed {
    pub fn new(pixels: &[[u8; 3]]) -> Self {
        let mut clusters = vec![Cluster::new((0..pixels.len()).collect(), pixels)];
        while clusters.len() < 256 {
            let worst = clusters
                .iter_mut()
                .filter(|c| c.error() > 0.0)
                .max_by(|a, b| a.error().total_cmp(&b.error()));
            let Some(worst) = worst else { break };
            let (low, high) = worst.split(pixels);
            *worst = low;
            clusters.push(high);
        }
        let mut indices = vec![0; pixels.len()];
        for (index, cluster) in (0..=u8::MAX).zip(&clusters) {
            for &member in &cluster.members {
                indices[member] = index;
            }
        }
        let palette = clusters
            .iter()
            .map(|cluster| cluster.mean.map(|mean| mean.round() as u8))
            .collect();
        Self { palette, indices }
    }
}

/// Pixels that share a palette entry.
struct Cluster {
    members: Vec<usize>,
    mean: [f64; 3],
    squared_error: [f64; 3],
}

impl Cluster {
    fn new(members: Vec<usize>, pixels: &[[u8; 3]]) -> Self {
        let values = |channel: usize| {
            members
                .iter()
                .map(move |&member| f64::from(pixels[member][channel]))
        };
        let mean = [0, 1, 2].map(|channel| values(channel).sum::<f64>() / members.len() as f64);
        let squared_error = [0, 1, 2].map(|channel| {
            values(channel)
                .map(|value| (value - mean[channel]).powi(2))
                .sum()
        });
        Self {
            members,
            mean,
            squared_error,
        }
    }

    fn error(&self) -> f64 {
        self.squared_error.iter().sum()
    }

    /// Both halves have members, provided that there is some error.
    fn split(&self, pixels: &[[u8; 3]]) -> (Self, Self) {
        let wider = |a: usize, b: usize| {
            if self.squared_error[a] >= self.squared_error[b] {
                a
            } else {
                b
            }
        };
        let channel = wider(wider(0, 1), 2);
        let is_low = |member: &usize| f64::from(pixels[*member][channel]) < self.mean[channel];
        let (low, high) = self.members.iter().copied().partition(is_low);
        (Self::new(low, pixels), Self::new(high, pixels))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::Frame;

    fn worst_error(frame: &Frame) -> u8 {
        let Indexed { palette, indices } = Indexed::new(frame.pixels());
        let shown = indices
            .iter()
            .flat_map(|&index| palette[usize::from(index)]);
        shown
            .zip(&frame.rgb)
            .map(|(shown, &wanted)| shown.abs_diff(wanted))
            .max()
            .unwrap()
    }

    #[test]
    fn up_to_256_colours_are_exact() {
        let mut random = fastrand::Rng::with_seed(3);
        for count in [1, 2, 255, 256] {
            let colors: Vec<_> = (0..count)
                .map(|_| [(); 3].map(|()| random.u8(..)))
                .collect();
            assert_eq!(
                worst_error(&Frame::from_fn(64, 32, |_, _| colors[random.usize(..count)])),
                0
            );
        }
    }

    #[test]
    fn a_gradient_of_4096_colours_stays_close() {
        // The best 256 colours form a 16x16 grid, whose worst error is 6.
        assert!(
            worst_error(&Frame::from_fn(64, 64, |x, y| [
                4 * x as u8,
                4 * y as u8,
                9
            ])) <= 6
        );
    }
}
