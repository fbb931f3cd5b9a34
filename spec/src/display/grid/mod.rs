//! The `[grid]` section: how modules make up the canvas, and the chains that they hang on.

mod placed;
mod regular;

use std::rc::Rc;

pub use placed::each_module;

use super::{DisplayError, Driver, MAX_SIDE, keys, panel::Geometry, settings::Settings};
use crate::{
    layout::{Layout, MAX_SHARED_LANES},
    map::{Led, MAX_PIXELS, Map},
};

/// The map of `[panel]` and `[grid]`. `check_fit` gets its lanes, rows and positions first.
pub fn map(
    settings: &Settings,
    driver: &Driver,
    layout: &Layout,
    check_fit: impl Fn((usize, usize, usize)) -> Result<(), DisplayError>,
) -> Result<Map, DisplayError> {
    let panel = Rc::new(Geometry::read(settings, driver)?);
    let modules = match placed::read(settings, driver, &panel)? {
        Some(modules) => modules,
        None => regular::read(settings, &panel)?,
    };
    let grid = Grid::new(settings, modules, panel.rows)?;
    placed::check_ports(settings, &grid, layout)?;
    check_fit((grid.lanes(), grid.rows, grid.positions()))?;
    Ok(grid.map())
}

/// One module, as it is mounted and connected.
struct Module {
    geometry: Rc<Geometry>,
    chain: usize,
    /// The top left corner of the area that it covers.
    x: usize,
    y: usize,
    /// Clockwise, after any mirroring.
    quarter_turns: u8,
    mirror: bool,
}

impl Module {
    /// The column after its last on the canvas, and the line after its last.
    fn end(&self) -> (usize, usize) {
        let (width, height) = self.geometry.turned_size(self.quarter_turns);
        (self.x + width, self.y + height)
    }

    /// One of its own LEDs, on the canvas.
    fn on_canvas(&self, led: Led) -> Led {
        let (mut x, mut y) = (usize::from(led.x), usize::from(led.y));
        let (mut width, mut height) = (self.geometry.width, self.geometry.height);
        if self.mirror {
            x = width - 1 - x;
        }
        for _ in 0..self.quarter_turns {
            (x, y) = (height - 1 - y, x);
            std::mem::swap(&mut width, &mut height);
        }
        Led {
            x: (self.x + x) as u16,
            y: (self.y + y) as u16,
            color: led.color,
        }
    }
}

/// Refuses a canvas that a map cannot hold.
fn check_canvas(
    settings: &Settings,
    likely_keys: &[&str],
    (width, height): (usize, usize),
) -> Result<(), DisplayError> {
    if width.max(height) > MAX_SIDE || width.saturating_mul(height) > MAX_PIXELS {
        let text = format!(
            "the canvas would be {width}x{height}, and the limit is {MAX_SIDE} pixels a side and \
             {MAX_PIXELS} in all; make the display smaller"
        );
        return settings.conflict(likely_keys, &text);
    }
    Ok(())
}

struct Grid {
    /// Those of each chain are in cable order, from the board outwards.
    modules: Vec<Module>,
    rows: usize,
    /// From one chain's first lane to the next one's.
    port_lanes: usize,
}

impl Grid {
    fn new(settings: &Settings, modules: Vec<Module>, rows: usize) -> Result<Self, DisplayError> {
        let lanes = most(&modules, |module| module.geometry.lanes);
        let port_lanes = settings.get(&keys::PORT_LANES)?.unwrap_or(lanes);
        if port_lanes < lanes {
            let wanted = format!("{lanes} or more, since a panel has {lanes} lanes");
            return settings.refuse(&[keys::PORT_LANES.name], port_lanes, wanted);
        }
        Ok(Self {
            modules,
            rows,
            port_lanes,
        })
    }

    /// Up to the last that the last chain uses.
    fn lanes(&self) -> usize {
        most(&self.modules, |module| {
            module.chain * self.port_lanes + module.geometry.lanes
        })
    }

    /// The length of the longest chain.
    fn positions(&self) -> usize {
        let mut lengths = [0; MAX_SHARED_LANES];
        for module in &self.modules {
            lengths[module.chain] += module.geometry.positions();
        }
        lengths.into_iter().fold(0, usize::max)
    }

    fn map(&self) -> Map {
        let (lanes, positions) = (self.lanes(), self.positions());
        let mut map = Map {
            width: most(&self.modules, |module| module.end().0),
            height: most(&self.modules, |module| module.end().1),
            lanes,
            rows: self.rows,
            positions,
            leds: vec![None; lanes * self.rows * positions],
        };
        // The last bits to be shifted stay nearest the board, so every chain is filled from the
        // highest position down. The first bits pass through a short chain and out of its far end.
        let mut starts = [positions; MAX_SHARED_LANES];
        for module in &self.modules {
            starts[module.chain] -= module.geometry.positions();
            for (mut output, led) in module.geometry.map().wired() {
                output.lane += module.chain * self.port_lanes;
                output.position += starts[module.chain];
                let index = map.index(output);
                map.leds[index] = Some(module.on_canvas(led));
            }
        }
        map
    }
}

fn most(modules: &[Module], count: impl Fn(&Module) -> usize) -> usize {
    modules.iter().map(count).fold(0, usize::max)
}
