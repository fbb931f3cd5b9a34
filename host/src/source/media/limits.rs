//! The largest pictures that are decoded. Each is checked on a header, before any pixel is held.

use super::Problem;

/// The limits for pictures. An animation's is the lower, since its decoder holds several frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Megapixels {
    pub still: u64,
    pub animation: u64,
}

impl Megapixels {
    /// Above the 200 megapixels of the largest phone cameras, and above 8K.
    pub const FILE: Self = Self {
        still: 250,
        animation: 40,
    };
    /// Above the 12 to 64 megapixels that phones usually save, and above 4K.
    pub const UPLOAD: Self = Self {
        still: 65,
        animation: 9,
    };
}

/// Above 16K.
pub const VIDEO_MEGAPIXELS: u64 = 140;
pub const MAX_SIDE: u32 = 65_535;

/// Refuses a size of nothing, or one past the limits.
pub fn admit((width, height): (u32, u32), megapixels: u64) -> Result<(), Problem> {
    let pixels = u64::from(width) * u64::from(height);
    if pixels == 0 {
        return Err(Problem::Damaged(format!("its size is {width}x{height}")));
    }
    if pixels > megapixels * 1_000_000 || width.max(height) > MAX_SIDE {
        return Err(Problem::TooLarge {
            width,
            height,
            megapixels,
        });
    }
    Ok(())
}

/// Refuses a picture unless `bytes` can be had now. A decoder that cannot get its memory aborts the process.
pub fn check_memory((width, height): (u32, u32), bytes: u64) -> Result<(), Problem> {
    let mut trial = Vec::<u8>::new();
    let is_free = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    // The compiler would drop an allocation that nothing uses.
    std::hint::black_box(trial);
    let megabytes = bytes.div_ceil(1_000_000);
    is_free.then_some(()).ok_or(Problem::NoMemory {
        width,
        height,
        megabytes,
    })
}
