//! The ways in which a panel of a known size can be divided among a layout's lanes and rows.

use super::Draft;
use chainlight_spec::{
    display::Units,
    layout::{MAX_ROW_PINS, MAX_SHARED_LANES},
};
use itertools::iproduct;

/// The most lines that a lane of a multiplexed panel is taken to light at once.
const MAX_BANDS: usize = 8;

/// How a pixel's LEDs are shared between lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sharing {
    Separate,
    /// One lane, on which each colour has `run` outputs in turn.
    Interleaved {
        run: usize,
    },
    Single,
}

/// The kinds of pixel: its colours, how they are shared, and whether there is a spare lane.
const PIXELS: [(usize, Sharing, bool); 6] = [
    (3, Sharing::Separate, false),
    (3, Sharing::Interleaved { run: 1 }, false),
    (2, Sharing::Separate, false),
    (2, Sharing::Separate, true),
    (2, Sharing::Interleaved { run: 1 }, false),
    (1, Sharing::Single, false),
];

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub width: usize,
    pub height: usize,
    pub rows: usize,
    pub strips: usize,
    pub sharing: Sharing,
    /// The LEDs of a pixel.
    pub colors: usize,
    /// Whether a lane with no LEDs follows those of a strip, as for two colours on a HUB75 port.
    has_spare_lane: bool,
    /// Outputs on a lane.
    pub positions: usize,
}

impl Shape {
    /// Every shape with one of these numbers of `colors` with which `bare`, a file with no wiring, loads.
    pub fn all(bare: &Draft, colors: &[usize]) -> Vec<Self> {
        let Some((width, height)) = bare.size() else {
            return Vec::new();
        };
        let cuts = iproduct!(1..=1 << MAX_ROW_PINS, 1..=MAX_SHARED_LANES);
        let cuts = cuts.filter(|&(rows, strips)| {
            height.is_multiple_of(rows * strips)
                && (rows == 1 || height <= rows * strips * MAX_BANDS)
        });
        let pixels = PIXELS.iter().filter(|(count, ..)| colors.contains(count));
        let shape = |((rows, strips), &(colors, sharing, has_spare_lane))| Self {
            colors,
            has_spare_lane,
            width,
            height,
            rows,
            strips,
            sharing,
            positions: 0,
        };
        let shapes = iproduct!(cuts, pixels).map(shape);
        shapes.filter_map(|shape| shape.fitted(bare)).collect()
    }

    fn fitted(mut self, bare: &Draft) -> Option<Self> {
        let display = bare.load_with(&self.settings(&"rgb"[..self.colors])).ok()?;
        self.positions = display.map.positions;
        match (display.driver.units, &mut self.sharing) {
            (Units::Chained, Sharing::Separate) => return None,
            (Units::Chained, Sharing::Interleaved { run }) => *run = display.driver.chip.outputs,
            _ => {}
        }
        Some(self)
    }

    pub fn has_colors(&self) -> bool {
        self.sharing != Sharing::Single
    }

    pub fn lanes_per_strip(&self) -> usize {
        if self.sharing == Sharing::Separate {
            self.colors + usize::from(self.has_spare_lane)
        } else {
            1
        }
    }

    pub fn lanes(&self) -> usize {
        self.strips * self.lanes_per_strip()
    }

    /// The lines that a lane lights at once.
    pub fn bands(&self) -> usize {
        self.height / (self.rows * self.strips)
    }

    /// As `KEY=VALUE`. `order` has a letter for each colour, and is not used where there is only one.
    pub fn settings(&self, order: &str) -> Vec<String> {
        let (colors, wiring) = match self.sharing {
            Sharing::Separate => (order, Some("separate")),
            Sharing::Interleaved { .. } => (order, Some("interleaved")),
            Sharing::Single => ("single", None),
        };
        let spare = if self.has_spare_lane { "-" } else { "" };
        let mut settings = vec![
            format!("panel.scan_rows={}", self.rows),
            format!("panel.lanes={}", self.lanes()),
            format!("panel.colors={colors}{spare}"),
        ];
        settings.extend(wiring.map(|wiring| format!("panel.color_wiring={wiring}")));
        settings
    }
}

/// The settings of a single-colour panel with a line for each row of each lane.
pub fn pixel_for_each_output(positions: usize, lanes: usize, rows: usize) -> [String; 5] {
    [
        format!("panel.width={positions}"),
        format!("panel.height={}", lanes * rows),
        format!("panel.scan_rows={rows}"),
        format!("panel.lanes={lanes}"),
        "panel.colors=single".into(),
    ]
}
