//! Photographs each frame as a camera with a rolling shutter would: line by line, from the top.

use super::{Exposure, picoseconds};
use crate::panel::{Panel, Span};
use chainlight_spec::map::Map;
use std::{collections::VecDeque, sync::Arc, time::Duration};

/// From when the sensor's first line opens until its last does.
const READOUT: Duration = Duration::from_nanos(16_666_667);

/// Takes one photograph: for each sensor line across a line of pixels, the light of every output.
type OnPhotograph = Box<dyn FnMut(Vec<Exposure>) + Send>;

pub struct RollingShutter {
    map: Arc<Map>,
    exposure: Duration,
    /// Sensor lines for each line of pixels.
    lines: usize,
    on_photograph: OnPhotograph,
    /// When each unfinished photograph began, in ps. The panel records for as long as there is one.
    begun: VecDeque<u64>,
}

impl RollingShutter {
    pub fn new(
        map: Arc<Map>,
        exposure: Duration,
        lines: usize,
        on_photograph: OnPhotograph,
    ) -> Self {
        Self {
            map,
            exposure,
            lines,
            on_photograph,
            begun: VecDeque::new(),
        }
    }

    pub fn begin(&mut self, now: u64, panel: &mut Panel) {
        if self.begun.is_empty() {
            panel.record(true);
        }
        self.begun.push_back(now);
    }

    fn end_of(&self, begin: u64) -> u64 {
        begin + picoseconds(READOUT + self.exposure)
    }

    /// When the last unfinished photograph ends, in ps.
    pub fn last_end(&self) -> Option<u64> {
        self.begun.back().map(|&begin| self.end_of(begin))
    }

    /// Finishes the photographs that ended before `dark_since`. The panel must have been dark at that time
    /// or later, since it records a pulse only as that ends.
    pub fn finish(&mut self, dark_since: u64, panel: &mut Panel) {
        while let Some(&begin) = self.begun.front()
            && self.end_of(begin) <= dark_since
        {
            let photograph = (0..self.lines).map(|line| self.expose(begin, line, panel));
            let photograph = photograph.collect();
            (self.on_photograph)(photograph);
            self.begun.pop_front();
            match self.begun.front() {
                Some(&next) => panel.forget_pulses_before(next),
                None => panel.record(false),
            }
        }
    }

    fn expose(&self, begin: u64, line: usize, panel: &Panel) -> Exposure {
        let (map, length) = (&self.map, picoseconds(self.exposure));
        let window = |output: usize| {
            let place = usize::from(map.leds[output]?.y) * self.lines + line;
            let start =
                begin + picoseconds(READOUT) * place as u64 / (map.height * self.lines) as u64;
            let end = start + length;
            Some(Span { start, end })
        };
        let row_ns = length as f64 / 1e3 / map.rows as f64;
        let light = panel.recorded_light(window).into_iter();
        Exposure {
            at: Duration::from_nanos(begin / 1000),
            length: self.exposure,
            whole: false,
            light: light.map(|ns| ns / row_ns).collect(),
        }
    }
}
