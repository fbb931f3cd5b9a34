//! From a file's colour space to sRGB. Colours outside sRGB are clipped.

mod hdr;

use std::sync::Arc;

use image::{DynamicImage, RgbaImage};
use moxcms::{
    Chromaticity, CicpProfile, ColorPrimaries, ColorProfile, DataColorSpace, Layout, ToneReprCurve,
    Transform8BitExecutor, Transform16BitExecutor, TransformOptions, curve_from_gamma,
};

use hdr::ToneMap;

// Code points of ITU-T H.273, tables 2 and 3.
pub const BT709: u8 = 1;
pub const UNSPECIFIED: u8 = 2;
pub const BT2020: u8 = 9;
pub const LINEAR: u8 = 8;
pub const PQ: u8 = 16;
pub const HLG: u8 = 18;

/// Rows converted at a time, so that no third copy of a large picture is made.
const STRIP_ROWS: u32 = 32;

/// What a file says that its values mean.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum ColorSpace {
    #[default]
    Srgb,
    Icc(Vec<u8>),
    /// Code points of ITU-T H.273.
    Cicp {
        primaries: u8,
        transfer: u8,
    },
    /// PNG's gAMA and cHRM: the decoding exponent, and x and y of white, red, green and blue.
    Calibrated {
        gamma: Option<f32>,
        chromaticities: Option<[[f32; 2]; 4]>,
    },
}

impl ColorSpace {
    /// Whether 8 bits of it would show bands.
    pub fn needs_16_bits(&self) -> bool {
        matches!(self, Self::Cicp { transfer, .. } if [LINEAR, PQ, HLG].contains(transfer))
    }

    /// The error completes "its colour profile".
    fn profile(&self) -> Result<ColorProfile, String> {
        let mut profile = ColorProfile::new_srgb();
        match *self {
            Self::Srgb => {}
            // Its decoder has already made RGB of the inks, by a simple rule.
            Self::Icc(ref bytes) if bytes.get(16..20) == Some(b"CMYK") => {
                return Err("is for CMYK".into());
            }
            Self::Icc(ref bytes) => {
                let stored = ColorProfile::new_from_slice(bytes)
                    .map_err(|error| format!("cannot be read ({error})"))?;
                match (stored.color_space, stored.gray_trc.clone()) {
                    (DataColorSpace::Rgb, _) => profile = stored,
                    (DataColorSpace::Gray, Some(curve)) => set_curve(&mut profile, curve),
                    (space, _) => return Err(format!("is for {space:?}")),
                }
            }
            Self::Cicp {
                primaries,
                transfer,
            } => {
                let is_hdr = [PQ, HLG].contains(&transfer);
                let primaries = match primaries {
                    UNSPECIFIED if is_hdr => BT2020,
                    other => other,
                };
                if let (Ok(color_primaries), Some(srgb)) = (primaries.try_into(), profile.cicp) {
                    // This changes nothing for a code point that names no primaries.
                    profile.update_rgb_colorimetry_from_cicp(CicpProfile {
                        color_primaries,
                        ..srgb
                    });
                }
                // Players show the curves of SDR video as they show sRGB's, and so do we.
                if transfer == LINEAR {
                    set_curve(&mut profile, curve_from_gamma(1.0));
                }
            }
            Self::Calibrated {
                gamma,
                chromaticities,
            } => {
                if let Some(points) = chromaticities {
                    let [white, red, green, blue] = points.map(|[x, y]| Chromaticity::new(x, y));
                    let corners = ColorPrimaries { red, green, blue };
                    profile.update_rgb_colorimetry(white.to_xyyb(), corners);
                    let matrix = profile.colorant_matrix().v;
                    let is_finite = matrix.as_flattened().iter().all(|cell| cell.is_finite());
                    if !is_finite || !profile.is_matrix_shaper() {
                        return Err("has impossible primaries".into());
                    }
                }
                if let Some(gamma) = gamma {
                    set_curve(&mut profile, ToneReprCurve::Parametric(vec![gamma]));
                }
            }
        }
        Ok(profile)
    }
}

fn set_curve(profile: &mut ColorProfile, curve: ToneReprCurve) {
    profile.red_trc = Some(curve.clone());
    profile.green_trc = Some(curve.clone());
    profile.blue_trc = Some(curve);
}

/// A conversion to 8-bit sRGB, which keeps alpha.
pub enum ToSrgb {
    From8Bits(Arc<Transform8BitExecutor>),
    From16Bits(Arc<Transform16BitExecutor>),
    FromHdr(ToneMap),
}

impl ToSrgb {
    /// `None` if `space` is sRGB by any name, so that exact values are kept. The error completes "its colour
    /// profile".
    pub fn new(space: &ColorSpace, has_16_bits: bool) -> Result<Option<Self>, String> {
        let transfer = match *space {
            ColorSpace::Srgb => return Ok(None),
            ColorSpace::Cicp {
                primaries: BT709 | UNSPECIFIED,
                ..
            } if !space.needs_16_bits() => return Ok(None),
            ColorSpace::Cicp { transfer, .. } => Some(transfer),
            _ => None,
        };
        let (profile, srgb) = (space.profile()?, ColorProfile::new_srgb());
        let in_profile = profile.cicp.map(|cicp| cicp.transfer_characteristics as u8);
        if let Some(transfer @ (PQ | HLG)) = transfer.or(in_profile) {
            // An HDR profile's own tables are a fallback for programs that ignore its code points.
            let profile = match profile.cicp {
                Some(cicp) if in_profile == Some(transfer) => {
                    let primaries = cicp.color_primaries as u8;
                    ColorSpace::Cicp {
                        primaries,
                        transfer,
                    }
                    .profile()?
                }
                _ => profile,
            };
            let matrix = profile.transform_matrix(&srgb).to_f32().v;
            return Ok(Some(Self::FromHdr(ToneMap::new(transfer, matrix))));
        }
        let options = TransformOptions {
            allow_use_cicp_transfer: false,
            // Fixed point is several codes out where a channel is nearly dark.
            prefer_fixed_point: false,
            ..Default::default()
        };
        let conversion = if has_16_bits {
            let transform =
                profile.create_transform_16bit(Layout::Rgba, &srgb, Layout::Rgba, options);
            transform.map(Self::From16Bits)
        } else {
            let transform =
                profile.create_transform_8bit(Layout::Rgba, &srgb, Layout::Rgba, options);
            transform.map(Self::From8Bits)
        };
        let conversion = conversion.map_err(|error| format!("cannot be used ({error})"))?;
        Ok(conversion.changes_colors().then_some(conversion))
    }

    /// Whether it moves a colour by more than the rounding in a profile of sRGB does.
    fn changes_colors(&self) -> bool {
        const LEVELS: [u8; 6] = [32, 48, 64, 128, 192, 255];
        let samples = RgbaImage::from_fn(36, 6, |x, y| {
            let [r, g, b] = [x / 6, x % 6, y].map(|index| LEVELS[index as usize]);
            [r, g, b, 255].into()
        });
        let converted = self.convert(&samples.clone().into());
        let mut pairs = samples.iter().zip(converted.iter());
        pairs.any(|(before, after)| before.abs_diff(*after) > 1)
    }

    pub fn convert(&self, image: &DynamicImage) -> RgbaImage {
        let width = image.width();
        let mut result = RgbaImage::new(width, image.height());
        let strip_length = 4 * (width * STRIP_ROWS) as usize;
        for (index, out) in result.chunks_mut(strip_length).enumerate() {
            let range = index * strip_length..index * strip_length + out.len();
            let strip = || image.crop_imm(0, index as u32 * STRIP_ROWS, width, STRIP_ROWS);
            match (self, image) {
                (Self::From8Bits(transform), DynamicImage::ImageRgba8(pixels)) => {
                    transform.transform(&pixels.as_raw()[range], out)
                }
                (Self::From8Bits(transform), _) => transform.transform(&strip().into_rgba8(), out),
                (Self::From16Bits(transform), _) => {
                    let mut deep = vec![0; out.len()];
                    let done = transform.transform(&strip().into_rgba16(), &mut deep);
                    for (byte, value) in out.iter_mut().zip(deep) {
                        *byte = to_8_bits(value);
                    }
                    done
                }
                (Self::FromHdr(tone_map), DynamicImage::ImageRgba16(pixels)) => {
                    tone_map.apply(&pixels.as_raw()[range], out);
                    Ok(())
                }
                (Self::FromHdr(tone_map), _) => {
                    tone_map.apply(&strip().into_rgba16(), out);
                    Ok(())
                }
            }
            .expect("both sides have the same whole pixels");
        }
        result
    }
}

pub fn to_8_bits(value: u16) -> u8 {
    ((u32::from(value) + 128) / 257) as u8
}

#[cfg(test)]
mod tests;
