//! How a file is to be shown.

use std::time::Duration;

use super::Megapixels;
use crate::frame::{Fitter, Geometry, Scaling};

/// Everything that decides which frames a file gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MediaSettings {
    pub canvas: Geometry,
    pub scaling: Scaling,
    /// Shows through transparent pixels, and fills the bars.
    pub background: [u8; 3],
    /// How much to leave out at the beginning of an animation or a video.
    pub start: Duration,
    pub megapixels: Megapixels,
}

impl MediaSettings {
    pub(super) fn fitter(&self) -> Fitter {
        Fitter::new(self.canvas, self.scaling, self.background)
    }
}

impl From<Geometry> for MediaSettings {
    /// Smooth, over black, and from the beginning.
    fn from(canvas: Geometry) -> Self {
        Self {
            canvas,
            scaling: Scaling::default(),
            background: [0; 3],
            start: Duration::ZERO,
            megapixels: Megapixels::FILE,
        }
    }
}
