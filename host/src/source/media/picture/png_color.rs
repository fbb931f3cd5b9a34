//! The chunks that give a PNG's colour space, in their order of precedence (PNG, third edition, 4.3).

use std::io::{Read, Seek, SeekFrom};

use crate::source::media::{color::ColorSpace, container::read_words};

/// The numbers of gAMA and cHRM are in these parts of 1.
const UNIT: f32 = 100_000.0;

/// The values of gAMA that programs write for sRGB, whose curve is only near a gamma of 2.2.
const SRGB_GAMMA: std::ops::RangeInclusive<u32> = 45_000..=46_000;

/// `None` leaves it to the ICC profile, if there is one. A malformed file is left to the decoder.
pub fn read(input: &mut (impl Read + Seek)) -> Option<ColorSpace> {
    let (mut has_profile, mut is_srgb) = (false, false);
    let (mut gamma, mut chromaticities) = (None, None);
    input.seek(SeekFrom::Start(8)).ok()?;
    loop {
        let [length, kind] = read_words(input).ok()?;
        let length = u32::from_be_bytes(length);
        match (&kind, length) {
            (b"cICP", 4) => {
                let [[primaries, transfer, ..]] = read_words(input).ok()?;
                return Some(ColorSpace::Cicp {
                    primaries,
                    transfer,
                });
            }
            (b"gAMA", 4) => {
                let [value] = read_words(input).ok()?.map(u32::from_be_bytes);
                gamma = (value > 0 && !SRGB_GAMMA.contains(&value)).then(|| UNIT / value as f32);
            }
            (b"cHRM", 32) => {
                let values = read_words::<8>(input)
                    .ok()?
                    .map(|word| u32::from_be_bytes(word) as f32 / UNIT);
                chromaticities = values.as_chunks().0.try_into().ok();
            }
            (b"IDAT", _) => break,
            _ => {
                has_profile |= kind == *b"iCCP";
                is_srgb |= kind == *b"sRGB";
                input.seek_relative(length.into()).ok()?;
            }
        }
        let [_checksum] = read_words(input).ok()?;
    }
    let is_calibrated = gamma.is_some() || chromaticities.is_some();
    (is_calibrated && !has_profile && !is_srgb).then_some(ColorSpace::Calibrated {
        gamma,
        chromaticities,
    })
}
