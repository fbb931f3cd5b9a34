//! Tone mapping of PQ and HLG to sRGB.
//!
//! It is done here because many builds of ffmpeg lack the `zscale` filter. The curve is the one that ffmpeg's
//! `tonemap` filter calls `mobius`. It scales all three channels alike, which keeps hues.

use super::{PQ, to_8_bits};
use crate::frame::light_to_code;

/// HDR reference white in cd/m², from ITU-R BT.2408. It is 1 on the scale used here.
const WHITE: f32 = 203.0;

/// What becomes full brightness: HLG's nominal peak, and the usual one for mastering PQ.
const PEAK: f32 = 1000.0 / WHITE;

/// Light below this is shown as it is. Light from here to the peak is compressed.
const KNEE: f32 = 0.85;

/// The weights of red, green and blue in luminance, and HLG's system gamma (ITU-R BT.2100, table 5).
const LUMINANCE: [f32; 3] = [0.2627, 0.6780, 0.0593];
const SYSTEM_GAMMA: f32 = 1.2;

pub struct ToneMap {
    /// For each 16-bit value: display light for PQ, and scene light from 0 to 1 for HLG.
    light: Vec<f32>,
    /// HLG's factor from scene light to display light, for each 16-bit luminance.
    gain: Option<Vec<f32>>,
    to_srgb: [[f32; 3]; 3],
}

impl ToneMap {
    /// `to_srgb` takes linear light from the source's primaries to those of sRGB.
    pub fn new(transfer: u8, to_srgb: [[f32; 3]; 3]) -> Self {
        let table = |curve: fn(f32) -> f32| -> Vec<f32> {
            let inputs = (0..=u16::MAX).map(|value| f32::from(value) / 65535.0);
            inputs.map(curve).collect()
        };
        let is_pq = transfer == PQ;
        Self {
            light: table(if is_pq { pq_light } else { hlg_scene_light }),
            gain: (!is_pq).then(|| table(|luminance| PEAK * luminance.powf(SYSTEM_GAMMA - 1.0))),
            to_srgb,
        }
    }

    /// From RGBA of 16 bits to RGBA of 8.
    pub fn apply(&self, hdr: &[u16], srgb: &mut [u8]) {
        for (&[r, g, b, alpha], out) in hdr.as_chunks().0.iter().zip(srgb.as_chunks_mut().0) {
            let mut light = [r, g, b].map(|value| self.light[usize::from(value)]);
            if let Some(gain) = &self.gain {
                let gain = gain[usize::from(to_16_bits(dot(LUMINANCE, light)))];
                light = light.map(|channel| channel * gain);
            }
            let light = self.to_srgb.map(|row| dot(row, light));
            let factor = compression(light[0].max(light[1]).max(light[2]));
            let [r, g, b] = light.map(|channel| light_to_code(to_16_bits(channel * factor)));
            *out = [r, g, b, to_8_bits(alpha)];
        }
    }
}

fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Clips at 0 and 1.
fn to_16_bits(share: f32) -> u16 {
    (share * 65535.0 + 0.5) as u16
}

/// The factor for a pixel whose brightest channel has `light`. The curve leaves the knee with a slope of 1, and
/// reaches 1 at the peak.
fn compression(light: f32) -> f32 {
    const BEND: f32 = 1.0 / (1.0 - KNEE) - 1.0 / (PEAK - KNEE);
    if light <= KNEE {
        return 1.0;
    }
    let excess = light.min(PEAK) - KNEE;
    (KNEE + excess / (1.0 + BEND * excess)) / light
}

/// The PQ EOTF of ITU-R BT.2100, table 4.
fn pq_light(signal: f32) -> f32 {
    let (m1, m2) = (2610.0 / 16384.0, 2523.0 / 32.0);
    let (c1, c2, c3) = (3424.0 / 4096.0, 2413.0 / 128.0, 2392.0 / 128.0);
    let root = signal.powf(1.0 / m2);
    ((root - c1).max(0.0) / (c2 - c3 * root)).powf(1.0 / m1) * 10_000.0 / WHITE
}

/// The inverse of the HLG OETF of ITU-R BT.2100, table 5.
fn hlg_scene_light(signal: f32) -> f32 {
    let (a, b, c) = (0.178_832_77, 0.284_668_92, 0.559_910_7);
    if signal <= 0.5 {
        signal * signal / 3.0
    } else {
        (((signal - c) / a).exp() + b) / 12.0
    }
}
