//! The LEDs' current as the display file gives it, and what `power.limit_amps` rests on.

use super::{Display, Stagger};
use crate::map::{Color, Map, Output};

impl Display {
    /// The typical current of the LEDs on an output, in mA.
    pub fn milliamps(&self, lane: usize, position: usize) -> f64 {
        match &self.gains {
            Some(gains) => self.driver.milliamps(gains.code(lane, position).gain()),
            None => {
                let output = Output {
                    lane,
                    row: 0,
                    position,
                };
                let led = self.map.leds.get(self.map.index(output)).copied().flatten();
                self.power_on_milliamps(led.map_or(Color::Single, |led| led.color))
            }
        }
    }

    /// What `power.limit_amps` allows of the typical current, so that chips at the top of their tolerance
    /// keep it too.
    pub fn typical_limit_amps(&self) -> Option<f64> {
        let driver = &self.driver;
        let unknown = driver
            .assumed_ma()
            .map_or(1.0, |ma| ma / driver.chip.max_ma);
        Some(self.power.limit_amps? / unknown / (1.0 + driver.chip.current_tolerance))
    }

    /// Whether the picture depends on the LEDs' current. An assumed one is then a warning, and not a note of `check`.
    pub(crate) fn depends_on_current(&self) -> bool {
        self.power.limit_amps.is_some() || self.gains.is_some()
    }

    fn power_on_milliamps(&self, color: Color) -> f64 {
        if !self.driver.chip.series_resistors || !self.driver.is_rext_stated {
            return self.driver.power_on_milliamps();
        }
        let volts = self.power.led_volts - self.power.forward_volts(color);
        1e3 * volts.max(0.0) / self.driver.rext_ohms
    }

    /// What this display changes of `old` so that the same LEDs could draw more than its `power.limit_amps`.
    pub fn weakens_limit_of(&self, old: &Self) -> Option<&'static str> {
        let limit = old.power.limit_amps?;
        let draws_less = [Color::Red, Color::Green, Color::Blue, Color::Single]
            .into_iter()
            .any(|color| self.power_on_milliamps(color) < old.power_on_milliamps(color));
        let shape = |map: &Map| (map.lanes, map.rows, map.positions);
        let is_spread = |display: &Self| display.power.stagger == Stagger::Spread;
        let changes = [
            (self.power.limit_amps.is_none(), "removes"),
            (self.power.limit_amps > Some(limit), "raises"),
            (
                self.driver.chip != old.driver.chip,
                "changes the driver chip under",
            ),
            (draws_less, "lowers the LED current that is counted in"),
            (
                !self.maps().map(shape).eq(old.maps().map(shape)) || self.signals != old.signals,
                "changes the chains, the rows or the data polarity under",
            ),
            (is_spread(old) && !is_spread(self), "frees the peak from"),
        ];
        let mut changes = changes.into_iter();
        changes.find_map(|(is_made, change)| is_made.then_some(change))
    }
}
