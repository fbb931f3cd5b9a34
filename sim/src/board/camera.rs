//! Photographs each frame: the panel's light from its first latch, for one period of the pins.

use super::{rolling_shutter::RollingShutter, srgb::SRGB};
use crate::panel::Panel;
use chainlight_spec::map::Map;
use std::time::Duration;

const ENTRY: u16 = 0x1FF;
const FRAME: u16 = 1 << 10;

/// The light that the chip models gave in a span of board time.
#[derive(Debug, Clone, PartialEq)]
pub struct Exposure {
    pub at: Duration,
    pub length: Duration,
    /// False if the next frame came before a whole period had passed.
    pub whole: bool,
    /// Each output's lit time as a share of its row's time, in wire order.
    pub light: Vec<f64>,
}

impl Exposure {
    /// The picture in sRGB, three bytes a pixel, where a light of `white` is code 255.
    pub fn to_rgb(&self, map: &Map, white: f64) -> Vec<u8> {
        let mut rgb = vec![0; map.width * map.height * 3];
        self.paint(map, white, &mut rgb);
        rgb
    }

    /// As [`Exposure::to_rgb`], over a picture whose other pixels stay.
    pub fn paint(&self, map: &Map, white: f64, rgb: &mut [u8]) {
        let table = &*SRGB;
        for (led, light) in map.leds.iter().zip(&self.light) {
            let Some(led) = led else { continue };
            let pixel = &mut rgb[(usize::from(led.y) * map.width + usize::from(led.x)) * 3..][..3];
            let code = table.code(light / white);
            match &mut pixel[led.color.channels()] {
                [channel] => *channel = code,
                channels => channels.fill(code),
            }
        }
    }
}

/// The scanner's trigger says only when to open and close. All light comes from the panel.
pub struct Camera {
    rows: usize,
    /// The trigger as last acted on.
    seen: u16,
    /// When the shutter opened, and at which entry of the slot table.
    open: Option<(u64, u16)>,
    /// New frames open no exposure, so that another one keeps all its light.
    pub paused: bool,
    /// Where finished exposures go.
    pub on_exposure: Box<dyn FnMut(Exposure) + Send>,
    /// It photographs each frame too.
    pub rolling_shutter: Option<RollingShutter>,
}

impl Camera {
    pub fn new(rows: usize) -> Self {
        Self {
            rows,
            seen: 0,
            open: None,
            paused: false,
            on_exposure: Box::new(drop),
            rolling_shutter: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Call while LE is high: the trigger runs ahead of the pins, and all is dark then.
    #[inline]
    pub fn latching(&mut self, now: u64, sync: u16, panel: &mut Panel) {
        let changed = sync ^ std::mem::replace(&mut self.seen, sync);
        if let Some(shutter) = &mut self.rolling_shutter {
            shutter.finish(now, panel);
            if changed & FRAME != 0 && !self.paused {
                shutter.begin(now, panel);
            }
        }
        if changed == 0 || self.paused {
            return;
        }
        let whole = self.open.is_some_and(|(_, entry)| entry == sync & ENTRY);
        if whole || changed & FRAME != 0 {
            self.close(now, whole, panel);
        }
        if changed & FRAME != 0 {
            panel.take_light(now);
            self.open = Some((now, sync & ENTRY));
        }
    }

    /// Ends the exposure that is running, if there is one.
    pub fn close(&mut self, now: u64, whole: bool, panel: &mut Panel) {
        if let Some((start, _)) = self.open.take() {
            let exposure = self.read_out(start, now, whole, panel);
            (self.on_exposure)(exposure);
        }
    }

    /// The light since it was last taken, at `start`.
    pub fn read_out(&self, start: u64, end: u64, whole: bool, panel: &mut Panel) -> Exposure {
        let row_ns = (end - start).max(1) as f64 / 1e3 / self.rows as f64;
        let mut light = panel.take_light(end);
        light.iter_mut().for_each(|ns| *ns /= row_ns);
        let duration = |ps: u64| Duration::from_nanos(ps / 1000);
        Exposure {
            at: duration(start),
            length: duration(end - start),
            whole,
            light,
        }
    }
}
