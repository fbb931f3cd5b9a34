//! The small display that the testbench drives, its picture, and the light that each LED should give.

use crate::frame::Frame;
use chainlight_spec::{
    display::{Board, Display},
    map::Led,
    plan::Plan,
};

/// The values in the picture: one for each level of two bit planes.
pub const VALUES: [u8; 4] = [0, 85, 170, 255];

/// The rows behind an adapter's counter. A few are enough to step it and to reset it.
const COUNTED_ROWS: usize = 4;

/// A display that uses every lane, OE group and row pin of a layout, and takes little time to simulate.
pub struct Scene {
    pub display: Display,
    pub plan: Plan,
    pub picture: Frame,
}

impl Scene {
    pub fn new(board: &Board) -> Self {
        let display = small_display(board);
        // A checksum of the place gives each lane and each row a pattern of its own.
        let grey = |x, y| {
            let checksum = crc32fast::hash(&[x as u8, y as u8]);
            [VALUES[(checksum % 251) as usize % VALUES.len()]; 3]
        };
        Self {
            picture: Frame::from_fn(display.map.width, display.map.height, grey),
            plan: Plan::plain(&display),
            display,
        }
    }

    /// The levels of the panel's row lines while each row is selected.
    pub fn row_addresses(&self) -> Vec<u8> {
        let rows = self.display.map.rows;
        let mask = (1_u16 << self.display.board.layout.pinout.row_bits()) - 1;
        (0..rows)
            .map(|row| self.display.signals.row_chip.entry(row, rows)[1] & mask as u8)
            .collect()
    }

    /// The mask of the bit planes that are on for `value`. A single-colour display has one table.
    pub fn planes_of(&self, value: u8) -> u16 {
        self.plan.colors[0][usize::from(value)]
    }

    /// The clock cycles after which the pins repeat.
    pub fn period(&self) -> u64 {
        self.plan.schedule.timeline(&self.plan.clocking).period
    }

    /// For each output in wire order, the clock cycles of a period in which it is lit.
    pub fn on_times(&self) -> Vec<u32> {
        let leds = self.display.map.leds.iter();
        leds.map(|led| led.map_or(0, |led| self.on_time(led)))
            .collect()
    }

    fn on_time(&self, led: Led) -> u32 {
        let [value, ..] = self.picture.get(led.x.into(), led.y.into());
        let planes = self.planes_of(value);
        let slots = self.plan.schedule.slots();
        slots
            .filter(|slot| (planes >> slot.plane) & 1 == 1)
            .map(|slot| slot.lit * slot.pulses(&self.plan.clocking))
            .sum()
    }
}

/// One 8-output driver on each lane. Most of the simulated time goes on sending a byte for each LED.
fn small_display(board: &Board) -> Display {
    let pinout = board.layout.pinout;
    // A pin for each row exercises every row pin with the fewest rows.
    let (rows, row_select) = match pinout.row_bits() {
        _ if pinout.counts_rows() => (COUNTED_ROWS, "binary"),
        0 => (1, "binary"),
        1 => (2, "binary"),
        pins => (pins, "lines"),
    };
    let text = format!(
        r#"version = 1
board = {{ layout = "board.pcf", clock_mhz = {mhz} }}
driver.chip = "MBI5168"
timing = {{ planes = 2, clock_mhz = 25 }}
color.curve = "linear"
power.stagger = "edges"

[panel]
width = 8
height = {height}
lanes = {lanes}
scan_rows = {rows}
row_select = "{row_select}"
colors = "single"
data = "active-high"
"#,
        mhz = f64::from(board.core_hz) / 1e6,
        height = pinout.lanes() * rows,
        lanes = pinout.lanes(),
    );
    let pcf = |_: &str| Ok(board.layout.pcf.clone().into_bytes());
    Display::parse(&text, &[], &pcf).expect("the display fits every layout")
}

#[cfg(test)]
mod tests {
    use super::*;
    use chainlight_spec::layout::Layout;
    use std::collections::BTreeSet;

    #[test]
    fn on_every_layout_each_lane_of_each_row_has_its_own_pattern_of_four_levels() {
        for layout in Layout::builtins() {
            let lanes = layout.pinout.lanes();
            let scene = Scene::new(&Board {
                layout,
                ..Display::demo().board
            });
            let map = &scene.display.map;
            let on_times = scene.on_times();
            let levels: BTreeSet<_> = on_times.iter().collect();
            assert_eq!(levels.len(), VALUES.len());

            let patterns: BTreeSet<Vec<_>> = on_times
                .chunks(map.positions * lanes)
                .flat_map(|row| (0..lanes).map(|lane| row[lane..].iter().step_by(lanes).collect()))
                .collect();
            assert_eq!(patterns.len(), map.rows * lanes);
        }
    }
}
