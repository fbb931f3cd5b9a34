//! The `[grid]` section: how modules make up the canvas, and the chains that they hang on.

use super::{
    DisplayError, Driver, MAX_SIDE, Problem,
    error::either,
    keys::{self, Key},
    kinds::{OneOrMany, ValueKind},
    panel::Geometry,
    route::{Direction, EntryCorner, Placement, Route},
    settings::Settings,
    wiring::colors::ColorOrder,
};
use crate::{
    layout::MAX_LANES,
    map::{Led, MAX_PIXELS, Map},
};

/// The map of `[panel]` and `[grid]`. `check_fit` gets its lanes, rows and positions first.
pub fn map(
    settings: &Settings,
    driver: &Driver,
    check_fit: impl Fn((usize, usize, usize)) -> Result<(), DisplayError>,
) -> Result<Map, DisplayError> {
    let panel = Geometry::read(settings, driver)?;
    let grid = Grid::read(settings, &panel)?;
    check_fit(panel.size(&grid))?;
    Ok(grid.map(&panel))
}

pub struct Grid {
    route: Route,
    /// From one chain's first lane to the next one's.
    port_lanes: usize,
    module_lanes: usize,
    /// The width and height that a module takes on the canvas.
    cell: (usize, usize),
    /// Clockwise. This and `mirrors` have one value, or one for each module in reading order.
    quarter_turns: Vec<u8>,
    mirrors: Vec<bool>,
    chain_colors: Vec<ColorOrder>,
}

/// The values of a key that takes one for all of `count` things, or one for each.
fn one_or_each<K: ValueKind>(
    settings: &Settings,
    key: &Key<OneOrMany<K>>,
    (count, things): (usize, &'static str),
    default: K::Out,
) -> Result<Vec<K::Out>, DisplayError> {
    let values = settings.get(key)?.unwrap_or_else(|| vec![default]);
    let given = values.len();
    if given != 1 && given != count {
        let problem = Problem::ListLength {
            given,
            count,
            things,
        };
        return Err(settings.error_at(&[key.name], problem));
    }
    Ok(values)
}

/// One thing's value in a list from [`one_or_each`].
fn pick<T: Copy>(values: &[T], index: usize) -> T {
    values[index % values.len()]
}

fn route(settings: &Settings) -> Result<Route, DisplayError> {
    let count = |key| settings.get(key).map(|count| count.unwrap_or(1));
    let route = Route {
        across: count(&keys::ACROSS)?,
        down: count(&keys::DOWN)?,
        chains: count(&keys::CHAINS)?,
        along: settings.get(&keys::ALONG)?.unwrap_or(Direction::Rows),
        entry: settings.get(&keys::ENTRY)?.unwrap_or(EntryCorner {
            right: true,
            bottom: true,
        }),
        serpentine: settings.get(&keys::SERPENTINE)?.unwrap_or(false),
    };
    let divides = |chains: &usize| route.modules().is_multiple_of(*chains);
    if !divides(&route.chains) {
        let problem = Problem::BadValue {
            found: route.chains.to_string(),
            wanted: format!(
                "{}, so that every chain has the same number of modules",
                either((1..=MAX_LANES).filter(divides))
            ),
        };
        return Err(settings.error_at(&[keys::CHAINS.name], problem));
    }
    Ok(route)
}

impl Grid {
    pub fn read(settings: &Settings, panel: &Geometry) -> Result<Self, DisplayError> {
        use keys::{CHAIN_COLORS, MIRROR, PORT_LANES, QUARTER_TURNS};

        let route = route(settings)?;
        let (modules, chains) = ((route.modules(), "modules"), (route.chains, "chains"));
        let quarter_turns = one_or_each(settings, &QUARTER_TURNS, modules, 0)?;
        let on_its_side = |turns: &u8| turns % 2 == 1;
        let sideways = on_its_side(&quarter_turns[0]);
        let is_mixed = (quarter_turns.iter()).any(|turns| on_its_side(turns) != sideways);
        if is_mixed && panel.width != panel.height {
            return Err(settings.error_at(&[QUARTER_TURNS.name], Problem::MixedTurns));
        }
        let chain_colors = one_or_each(settings, &CHAIN_COLORS, chains, panel.colors)?;
        if (chain_colors.iter()).any(|colors| colors.slots().len() != panel.colors.slots().len()) {
            return Err(settings.error_at(&[CHAIN_COLORS.name], Problem::MixedColors));
        }
        let port_lanes = settings.get(&PORT_LANES)?.unwrap_or(panel.lanes);
        if port_lanes < panel.lanes {
            let problem = Problem::BadValue {
                found: port_lanes.to_string(),
                wanted: format!("{0} or more, since a panel has {0} lanes", panel.lanes),
            };
            return Err(settings.error_at(&[PORT_LANES.name], problem));
        }
        let grid = Self {
            route,
            port_lanes,
            module_lanes: panel.lanes,
            cell: if sideways {
                (panel.height, panel.width)
            } else {
                (panel.width, panel.height)
            },
            quarter_turns,
            mirrors: one_or_each(settings, &MIRROR, modules, false)?,
            chain_colors,
        };
        let (width, height) = grid.canvas();
        if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
            let sizes = [keys::ACROSS, keys::DOWN, keys::WIDTH, keys::HEIGHT].map(|key| key.name);
            return Err(settings.error_at(&sizes, Problem::CanvasTooLarge { width, height }));
        }
        Ok(grid)
    }

    pub fn modules_per_chain(&self) -> usize {
        self.route.modules_per_chain()
    }

    /// Up to the last that the last chain uses.
    pub fn lanes(&self) -> usize {
        (self.route.chains - 1) * self.port_lanes + self.module_lanes
    }

    /// The width and the height of the whole display.
    fn canvas(&self) -> (usize, usize) {
        (
            self.route.across * self.cell.0,
            self.route.down * self.cell.1,
        )
    }

    /// The whole display, from one module.
    pub fn map(&self, panel: &Geometry) -> Map {
        let ((width, height), (lanes, rows, positions)) = (self.canvas(), panel.size(self));
        let mut map = Map {
            width,
            height,
            lanes,
            rows,
            positions,
            leds: vec![None; lanes * rows * positions],
        };
        for chain in 0..self.route.chains {
            let mut panel = panel.clone();
            panel.colors = pick(&self.chain_colors, chain);
            let module = &panel.map();
            for (farther, placement) in self.route.placements(chain).iter().rev().enumerate() {
                for (mut output, led) in module.wired() {
                    output.lane += chain * self.port_lanes;
                    output.position += farther * module.positions;
                    let (x, y) = self.canvas_position(module, placement, led);
                    let place = map.index(output);
                    map.leds[place] = Some(Led {
                        x: x as u16,
                        y: y as u16,
                        color: led.color,
                    });
                }
            }
        }
        map
    }

    /// Where an LED of the module at `placement` is on the canvas.
    fn canvas_position(&self, module: &Map, placement: &Placement, led: Led) -> (usize, usize) {
        let index = placement.row * self.route.across + placement.column;
        let (mut x, mut y) = (usize::from(led.x), usize::from(led.y));
        let (mut width, mut height) = (module.width, module.height);
        if pick(&self.mirrors, index) {
            x = width - 1 - x;
        }
        let upside_down = placement.returning && self.quarter_turns.len() == 1;
        for _ in 0..pick(&self.quarter_turns, index) + 2 * u8::from(upside_down) {
            (x, y) = (height - 1 - y, x);
            std::mem::swap(&mut width, &mut height);
        }
        (placement.column * width + x, placement.row * height + y)
    }
}
