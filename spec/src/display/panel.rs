//! The `[panel]` section: one module's geometry, whether it fits a layout, and its map.
//!
//! A panel is cut from the top into equal strips, each with its own lanes. A strip is cut into
//! bands of one line for each scan row. The wiring says how a lane runs through its bands.

use super::{
    DisplayError, Driver, MAX_POSITIONS, Problem, Units,
    error::either,
    keys,
    settings::Settings,
    wiring::{self, Passes, colors::ColorOrder},
};
use crate::{
    layout::{Layout, MAX_SHARED_LANES},
    map::{Led, Map, Output},
};

/// How a pixel's LEDs are shared between lanes.
#[derive(Debug, Clone, Copy)]
pub enum ColorWiring {
    /// A lane for each colour.
    Separate,
    /// Neighbouring outputs of one lane.
    Interleaved,
}

#[derive(Clone)]
pub struct Geometry {
    pub width: usize,
    pub height: usize,
    pub rows: usize,
    pub lanes: usize,
    pub colors: ColorOrder,
    lanes_per_strip: usize,
    /// Neighbouring outputs of a lane that have one colour before the next colour comes.
    color_run: usize,
    block: usize,
    passes: Passes,
    half_turn: bool,
    chip_outputs: usize,
    /// The outputs of a chip, or of one unit of it, and those of them that have LEDs.
    unit_outputs: usize,
    used_outputs: Vec<usize>,
}

fn used_outputs(settings: &Settings, driver: &Driver) -> Result<Vec<usize>, DisplayError> {
    let unused = settings.get(&keys::UNUSED_OUTPUTS)?.unwrap_or_default();
    let outputs = driver.chip.outputs;
    let used: Vec<_> = (0..outputs)
        .filter(|output| !unused.contains(output))
        .collect();
    if used.is_empty() || unused.iter().any(|&output| output >= outputs) {
        let (chip, last) = (driver.chip.name, outputs - 1);
        let found = format!("{unused:?}");
        let wanted = format!("some, but not all, of the {chip}'s outputs 0 to {last}");
        return settings.refuse(&[keys::UNUSED_OUTPUTS.name], found, wanted);
    }
    Ok(used)
}

impl Geometry {
    pub fn read(settings: &Settings, driver: &Driver) -> Result<Self, DisplayError> {
        let width = settings.require(&keys::WIDTH)?;
        let height = settings.require(&keys::HEIGHT)?;
        let rows = settings.get(&keys::SCAN_ROWS)?.unwrap_or(1);
        if !height.is_multiple_of(rows) {
            let text = format!(
                "{rows} scan rows do not divide a height of {height}; use a divisor of {height}"
            );
            return settings.conflict(&[keys::SCAN_ROWS.name, keys::HEIGHT.name], &text);
        }
        let colors = settings.get(&keys::COLORS)?.unwrap_or(ColorOrder::RGB);
        let used_outputs = used_outputs(settings, driver)?;
        let (lanes_per_strip, color_run) = match (driver.units, settings.get(&keys::COLOR_WIRING)?)
        {
            (Units::Chained, _) => (1, used_outputs.len()),
            (Units::Lanes, None | Some(ColorWiring::Separate)) => (colors.slots().len(), 1),
            (Units::Lanes, Some(ColorWiring::Interleaved)) => (1, 1),
        };

        let (block, order) = wiring::read(settings, width)?;
        let bands = height / rows;
        let named_bands = order.as_ref().map(Passes::band_count);
        let strips = bands
            / named_bands
                .filter(|&count| bands.is_multiple_of(count))
                .unwrap_or(1);
        let lanes = settings
            .get(&keys::LANES)?
            .unwrap_or(strips * lanes_per_strip);
        let is_even = |lanes: &usize| {
            lanes.is_multiple_of(lanes_per_strip) && bands.is_multiple_of(lanes / lanes_per_strip)
        };
        if !is_even(&lanes) {
            let text = format!(
                "this panel's pixel rows and colours cannot be divided equally among {lanes} data \
                 lanes; use {}",
                either((1..=MAX_SHARED_LANES).filter(is_even))
            );
            return settings.conflict(&[keys::LANES.name], &text);
        }
        let lit = bands * lanes_per_strip / lanes;
        if let Some(given) = named_bands.filter(|&given| given != lit) {
            let text = format!(
                "the wiring has {given} bands, but with this height, `panel.scan_rows` and \
                 `panel.lanes` each data lane drives {lit} at once; check those keys, or use a \
                 wiring whose band count is {lit}"
            );
            return settings.conflict(&[keys::BANDS.name, keys::WIRING.name], &text);
        }
        Ok(Self {
            width,
            height,
            rows,
            lanes,
            colors,
            lanes_per_strip,
            color_run,
            block,
            passes: order.unwrap_or_else(|| Passes::plain(lit)),
            half_turn: settings.get(&keys::HALF_TURN)?.unwrap_or(false),
            chip_outputs: driver.outputs_per_chip(),
            unit_outputs: driver.chip.outputs,
            used_outputs,
        })
    }

    /// The width and the height that it takes on the canvas.
    pub fn turned_size(&self, quarter_turns: u8) -> (usize, usize) {
        if quarter_turns % 2 == 1 {
            (self.height, self.width)
        } else {
            (self.width, self.height)
        }
    }

    /// Whether it has LEDs on a lane of its port.
    pub fn uses(&self, lane: usize) -> bool {
        let has_a_color = self.colors.slots()[lane % self.lanes_per_strip].is_some();
        lane < self.lanes && (self.lanes_per_strip == 1 || has_a_color)
    }

    /// Allocates an entry for every output, so [`check_fit`] comes first.
    pub fn map(&self) -> Map {
        let mut map = Map {
            width: self.width,
            height: self.height,
            lanes: self.lanes,
            rows: self.rows,
            positions: self.positions(),
            leds: Vec::new(),
        };
        map.leds = (0..map.outputs())
            .map(|index| self.led(map.output(index)))
            .collect();
        map
    }

    fn pixels_per_lane(&self) -> usize {
        self.width * self.height * self.lanes_per_strip / (self.lanes * self.rows)
    }

    fn outputs_per_pixel(&self) -> usize {
        self.colors.slots().len() / self.lanes_per_strip
    }

    /// The outputs on each of its lanes.
    pub fn positions(&self) -> usize {
        let leds = self.pixels_per_lane() * self.outputs_per_pixel();
        let units = leds.div_ceil(self.used_outputs.len());
        (units * self.unit_outputs).next_multiple_of(self.chip_outputs)
    }

    fn led(&self, output: Output) -> Option<Led> {
        // Spare outputs are at the far end, so an LED's distance from the FPGA is the same on any chip.
        let distance = self.positions() - 1 - output.position;
        let (unit, pin) = (distance / self.unit_outputs, distance % self.unit_outputs);
        let nearer = unit * self.used_outputs.len() + self.used_outputs.binary_search(&pin).ok()?;
        let (run, per_pixel) = (nearer / self.color_run, self.outputs_per_pixel());
        let pixels_nearer = run / per_pixel * self.color_run + nearer % self.color_run;
        let pixel = self.pixels_per_lane().checked_sub(pixels_nearer + 1)?;
        let color = per_pixel - 1 - run % per_pixel;
        let strip = output.lane / self.lanes_per_strip;
        let strip_height = self.height / (self.lanes / self.lanes_per_strip);
        let (x, band) = self.passes.place(pixel, self.block, self.width)?;
        let y = strip * strip_height + band * self.rows + output.row;
        let (x, y) = if self.half_turn {
            (self.width - 1 - x, self.height - 1 - y)
        } else {
            (x, y)
        };
        Some(Led {
            x: x as u16,
            y: y as u16,
            color: self.colors.slots()[output.lane % self.lanes_per_strip + color]?,
        })
    }
}

/// Refuses what the layout's lanes or the frame buffer cannot serve.
pub fn check_fit(
    settings: &Settings,
    (lanes, rows, positions): (usize, usize, usize),
    layout: &Layout,
) -> Result<(), DisplayError> {
    use keys::{
        ACROSS, CHAIN_LENGTHS, CHAINS, DOWN, HEIGHT, LANES, LAYOUT, MAP, MODULES, PLANES, WIDTH,
    };

    let (pinout, name) = (layout.pinout, &layout.name);
    let planes = settings.get(&PLANES)?.unwrap_or(1);
    let (most_lanes, most_planes) = (pinout.lanes(), pinout.most_planes(rows, positions));
    let (likely_keys, problem): (&[&str], _) = if lanes > most_lanes {
        let text = format!(
            "the panel needs {lanes} lanes and layout `{name}` has {most_lanes}; check \
             `panel.lanes` and `panel.scan_rows`, or use a layout with more lanes"
        );
        (
            &[
                MODULES.name,
                CHAIN_LENGTHS.name,
                CHAINS.name,
                LANES.name,
                HEIGHT.name,
                LAYOUT.name,
            ],
            Problem::Conflict(text),
        )
    } else if positions > MAX_POSITIONS {
        (
            &[ACROSS.name, DOWN.name, WIDTH.name, HEIGHT.name, LANES.name],
            Problem::LaneTooLong { positions },
        )
    } else if planes > most_planes {
        let fix = match most_planes {
            0 => "not even one plane fits, so use more lanes or a smaller panel".to_owned(),
            most => format!("set `timing.planes` to {most} or fewer"),
        };
        let text = format!(
            "{rows} scan rows x {positions} outputs per lane x {planes} bit planes is more than \
             the frame buffer's {} cells; {fix}",
            pinout.most_planes(1, 1)
        );
        (
            &[
                PLANES.name,
                MODULES.name,
                WIDTH.name,
                HEIGHT.name,
                LANES.name,
            ],
            Problem::Conflict(text),
        )
    } else {
        return Ok(());
    };
    Err(settings.error_at(&[&[MAP.name], likely_keys].concat(), problem))
}
