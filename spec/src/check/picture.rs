//! Refresh, depth and frame rate.

use serde::Serialize;

use super::{Bound::Min, Limit};
use crate::{
    chip::Source,
    display::Display,
    plan::{Forecast, Plan},
};

/// A start bit, eight of data and a stop bit.
const UART_BITS_PER_BYTE: f64 = 10.0;

/// Bytes on the wire for each code, with the headers, CRC and framing of full packets.
const WIRE_BYTES_PER_CODE: f64 = 1.03;

/// With a ramp of all 256 codes on show.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct PictureFigures {
    /// 1 / the longest dark gap of any LED at 1/8 of full light or more; `None` if all is dark.
    pub refresh_hz: Option<f64>,
    /// The same from 1/64 of full light.
    pub refresh_dim_hz: Option<f64>,
    /// In an exposure of 1/250 s.
    pub banding: Option<f64>,
    pub full_depth_hz: f64,
    /// The bit planes in the frame buffer. Where there is room they are one more than `timing.planes`.
    pub planes: usize,
    /// The bits that are really reached.
    pub depth: usize,
    /// Distinct amounts of light, of 256.
    pub levels: usize,
    /// A full-on LED's lit time, as a share of its row's time.
    pub light: f64,
    pub baud: u32,
    /// The frames of random bytes that the link carries in a second.
    pub link_fps: f64,
    /// Scans a second. A new frame can only begin with one.
    pub scan_hz: f64,
}

impl PictureFigures {
    pub(super) fn new(display: &Display, plan: &Plan, forecast: &Forecast, baud: u32) -> Self {
        let frame_bytes = display.pin_map().leds.len() as f64 * WIRE_BYTES_PER_CODE;
        Self {
            refresh_hz: forecast.refresh_hz(1.0 / 8.0),
            refresh_dim_hz: forecast.refresh_hz(1.0 / 64.0),
            banding: forecast.banding(),
            depth: plan.levels.depth(),
            full_depth_hz: forecast.full_depth_hz(),
            planes: plan.planes,
            levels: forecast.levels(),
            light: forecast.light(),
            baud,
            link_fps: f64::from(baud) / UART_BITS_PER_BYTE / frame_bytes,
            scan_hz: forecast.full_depth_hz() * plan.schedule.scans.len() as f64,
        }
    }
}

/// That there is light, and the refresh rate that the file asks for. Both must hold at the display's
/// brightness, and at the `white_share` of it to which the current limit dims.
pub fn limits(
    display: &Display,
    plan: &Plan,
    forecast: &Forecast,
    white_share: Option<f64>,
) -> Vec<Limit> {
    let limited = white_share.map(|share| plan.dimmed(display, share));
    let limited = limited.as_ref().map(Forecast::new);
    let refresh = |forecast: &Forecast| forecast.refresh_hz(1.0 / 8.0).unwrap_or(0.0);
    let hz = limited
        .iter()
        .map(refresh)
        .fold(refresh(forecast), f64::min);
    let brighten = match white_share {
        Some(_) => "raise `color.brightness` or `power.limit_amps`",
        None => "raise `color.brightness`",
    };
    if hz == 0.0 {
        let shutter = display
            .timing
            .shutter
            .map_or("", |_| ", or remove `timing.shutter`");
        let fix = format!("every LED is dark; {brighten}{shutter}");
        let source = Source::Sheet("the chip's shortest OE pulse");
        return vec![Limit::new(
            "light",
            (0.0, "levels"),
            (Min, 1.0),
            source,
            fix,
        )];
    }
    let wanted = display.timing.refresh_hz.map(|wanted| {
        let fix =
            format!("dimming lengthens the dark gaps; {brighten}, or lower `timing.refresh_hz`");
        let source = Source::Sheet("timing.refresh_hz");
        Limit::new("refresh", (hz, "Hz"), (Min, wanted), source, fix)
    });
    wanted.into_iter().collect()
}

/// What the plan gave up.
pub fn notes(display: &Display, plan: &Plan) -> Vec<String> {
    let (planes, depth) = (display.timing.planes, plan.levels.depth());
    let shallow = (depth < planes).then(|| {
        format!(
            "Only {depth} of {planes} bits are reached: the low-order bit planes would be shorter \
             than the chip's minimum OE pulse, or repeat so slowly that they flicker."
        )
    });
    shallow
        .into_iter()
        .chain(plan.cost_of_refresh(display))
        .collect()
}
