//! The largest pictures that are decoded. Each is checked on a header, before any pixel is held.

use super::Problem;

/// Above the 200 megapixels of the largest phone cameras.
pub const STILL_MEGAPIXELS: u64 = 250;
/// Above 8K. Lower than for a still, since a decoder holds several frames.
pub const ANIMATION_MEGAPIXELS: u64 = 40;
/// Above 16K.
pub const VIDEO_MEGAPIXELS: u64 = 140;
pub const LONGEST_SIDE: u32 = 65_535;

/// Refuses a size of nothing, or one past the limits.
pub fn admit((width, height): (u32, u32), megapixels: u64) -> Result<(), Problem> {
    let pixels = u64::from(width) * u64::from(height);
    if pixels == 0 {
        return Err(Problem::Damaged(format!("its size is {width}x{height}")));
    }
    if pixels > megapixels * 1_000_000 || width.max(height) > LONGEST_SIDE {
        return Err(Problem::TooLarge {
            width,
            height,
            megapixels,
        });
    }
    Ok(())
}
