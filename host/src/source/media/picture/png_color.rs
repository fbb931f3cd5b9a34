//! The chunks that give a PNG's colour space, in their order of precedence (PNG, third edition, 4.3).

use std::io::{BufRead, Seek};

use crate::source::media::color::ColorSpace;

/// The values of gAMA that programs write for sRGB, whose curve is only near a gamma of 2.2.
const SRGB_GAMMA: std::ops::RangeInclusive<u32> = 45_000..=46_000;

/// `None` leaves it to the ICC profile, if there is one. A malformed file is left to the decoder.
pub fn read(input: impl BufRead + Seek) -> Option<ColorSpace> {
    let png = png::Decoder::new(input).read_info().ok()?;
    let info = png.info();
    if let Some(codes) = info.coding_independent_code_points {
        return Some(ColorSpace::Cicp {
            primaries: codes.color_primaries,
            transfer: codes.transfer_function,
        });
    }
    let gamma = (info.gama_chunk)
        .filter(|gamma| !SRGB_GAMMA.contains(&gamma.into_scaled()))
        .map(|gamma| gamma.into_value().recip());
    let chromaticities = info.chrm_chunk.map(|points| {
        [points.white, points.red, points.green, points.blue]
            .map(|(x, y)| [x.into_value(), y.into_value()])
    });
    let is_calibrated = gamma.is_some() || chromaticities.is_some();
    (is_calibrated && info.icc_profile.is_none() && info.srgb.is_none()).then_some(
        ColorSpace::Calibrated {
            gamma,
            chromaticities,
        },
    )
}
