//! Modules at stated places, from `[[grid.modules]]`.

use std::rc::Rc;

use super::{Grid, Module, check_canvas};
use crate::{
    display::{
        DisplayError, Driver, MAX_POSITIONS, Problem,
        error::either,
        keys::{self, Key, module},
        panel::Geometry,
        settings::Settings,
    },
    layout::{Layout, MAX_SHARED_LANES},
};

/// The keys of a regular grid, which a list of modules replaces.
const REGULAR_KEYS: [&str; 10] = [
    keys::ACROSS.name,
    keys::DOWN.name,
    keys::CHAINS.name,
    keys::CHAIN_LENGTHS.name,
    keys::ALONG.name,
    keys::ENTRY.name,
    keys::SERPENTINE.name,
    keys::QUARTER_TURNS.name,
    keys::MIRROR.name,
    keys::CHAIN_COLORS.name,
];

/// The keys of `[panel]` in which a module may differ from it.
const PANEL_KEYS: [&str; 11] = [
    keys::WIDTH.name,
    keys::HEIGHT.name,
    keys::SCAN_ROWS.name,
    keys::LANES.name,
    keys::COLORS.name,
    keys::COLOR_WIRING.name,
    keys::WIRING.name,
    keys::BLOCK.name,
    keys::BANDS.name,
    keys::HALF_TURN.name,
    keys::UNUSED_OUTPUTS.name,
];

/// Every module in the list's order, or `None` if there is no list.
pub fn read(
    settings: &Settings,
    driver: &Driver,
    panel: &Rc<Geometry>,
) -> Result<Option<Vec<Module>>, DisplayError> {
    let mut list = each_module(settings)?.peekable();
    if list.peek().is_none() {
        return Ok(None);
    }
    check_no_regular_keys(settings)?;
    let mut modules = Vec::new();
    let mut lengths = [0; MAX_SHARED_LANES];
    let mut canvas = (0, 0);
    for own in list {
        let own = own?;
        let module = read_module(&own, driver, panel)?;
        check_beside(&own, &module, &modules)?;
        check_chain(&own, &module, &modules)?;
        let (right, bottom) = module.end();
        canvas = (canvas.0.max(right), canvas.1.max(bottom));
        check_canvas(&own, &[], canvas)?;
        // This also bounds the memory that the modules' wirings take.
        lengths[module.chain] += module.geometry.positions();
        let positions = lengths[module.chain];
        if positions > MAX_POSITIONS {
            return Err(own.error_at(&[], Problem::LaneTooLong { positions }));
        }
        modules.push(module);
    }
    Ok(Some(modules))
}

/// The settings as each listed module sees them. A list is never empty.
pub fn each_module(
    settings: &Settings,
) -> Result<impl Iterator<Item = Result<Settings, DisplayError>>, DisplayError> {
    let names = [module::NAMES, &PANEL_KEYS].concat();
    let tables = settings.get(&keys::MODULES)?.unwrap_or_default();
    let tables = tables.into_iter().enumerate();
    Ok(tables
        .map(move |(index, table)| settings.with_table(keys::MODULES.name, index, &table, &names)))
}

/// Refuses a listed module whose chain has no port in the layout.
pub fn check_ports(settings: &Settings, grid: &Grid, layout: &Layout) -> Result<(), DisplayError> {
    let (name, most) = (&layout.name, layout.pinout.lanes());
    for (own, module) in each_module(settings)?.zip(&grid.modules) {
        // A module that fits on no port is not the fault of its `chain`.
        let Some(spare) = most.checked_sub(module.geometry.lanes) else {
            continue;
        };
        let (chain, last) = (module.chain, spare / grid.port_lanes);
        if chain > last {
            let problem = Problem::BadValue {
                found: format!("chain {chain}, from lane {},", chain * grid.port_lanes),
                wanted: format!(
                    "{}, since chains count from 0 and layout `{name}` has {most} lanes, or use \
                     a layout with more",
                    either(0..=last)
                ),
            };
            return Err(own?.error_at(&[module::CHAIN.name], problem));
        }
    }
    Ok(())
}

/// A list in an override replaces the file's grid. Any other mix would ignore what the user wrote.
fn check_no_regular_keys(settings: &Settings) -> Result<(), DisplayError> {
    let conflicts = |key: &&str| settings.has_priority(keys::MODULES.name, key) != Some(true);
    let Some(key) = REGULAR_KEYS.into_iter().find(conflicts) else {
        return Ok(());
    };
    let found = "this key together with `grid.modules`";
    let wanted = "only one of the two. A listed module has its own `x`, `y`, `chain`, `rotate`, \
                 `mirror` and `colors`";
    settings.refuse(&[key], found, wanted)
}

fn read_module(
    own: &Settings,
    driver: &Driver,
    panel: &Rc<Geometry>,
) -> Result<Module, DisplayError> {
    let coordinate = |key: &Key<usize>| {
        own.get(key)?.ok_or_else(|| {
            let fix = "`x` and `y`, the module's top left corner in pixels".into();
            own.error_at(&[], Problem::Missing { fix })
        })
    };
    let (x, y) = (coordinate(&module::X)?, coordinate(&module::Y)?);
    let geometry = if PANEL_KEYS.iter().any(|key| own.is_in_table(key)) {
        Rc::new(Geometry::read(own, driver)?)
    } else {
        Rc::clone(panel)
    };
    // One with fewer rows gets only zeros at the addresses that it lacks, so it does not matter
    // which of its rows those select.
    if geometry.rows > panel.rows {
        let found = format!("more than the {} scan rows of `[panel]`", panel.rows);
        let wanted =
            "the module with the most scan rows under `[panel]`, since all share the row pins";
        return own.refuse(&[keys::SCAN_ROWS.name], found, wanted);
    }
    Ok(Module {
        geometry,
        chain: own.get(&module::CHAIN)?.unwrap_or(0),
        x,
        y,
        quarter_turns: own.get(&module::QUARTER_TURNS)?.unwrap_or(0),
        mirror: own.get(&module::MIRROR)?.unwrap_or(false),
    })
}

/// Refuses a module that cannot share a canvas with the `earlier` ones.
fn check_beside(own: &Settings, module: &Module, earlier: &[Module]) -> Result<(), DisplayError> {
    let (right, bottom) = module.end();
    let overlaps = |other: &Module| {
        let (its_right, its_bottom) = other.end();
        module.x < its_right && other.x < right && module.y < its_bottom && other.y < bottom
    };
    if let Some(index) = earlier.iter().position(overlaps) {
        let area = |module: &Module| {
            let (right, bottom) = module.end();
            let Module { x, y, .. } = module;
            format!("x = {x} to {}, y = {y} to {}", right - 1, bottom - 1)
        };
        let found = format!("an overlap with `{}[{index}]`", keys::MODULES.name);
        let wanted = format!(
            "another `x` or `y`, in pixels. This module covers {}, and that one {}",
            area(module),
            area(&earlier[index])
        );
        return own.refuse(&[], found, wanted);
    }
    // One single-colour LED turns the whole picture grey.
    let is_single = |module: &Module| module.geometry.colors.slots().len() == 1;
    if (earlier.first()).is_some_and(|first| is_single(first) != is_single(module)) {
        let found = "a mix of single-colour and colour modules";
        let wanted = "\"single\" for all or for none, or give each LED's colour in a `panel.map`";
        return own.refuse(&[keys::COLORS.name], found, wanted);
    }
    Ok(())
}

/// Refuses a module whose data would have to cross a module that has no drivers on that lane.
fn check_chain(own: &Settings, module: &Module, earlier: &[Module]) -> Result<(), DisplayError> {
    let Some(index) = earlier
        .iter()
        .rposition(|other| other.chain == module.chain)
    else {
        return Ok(());
    };
    let is_cut = |&lane: &usize| module.geometry.uses(lane) && !earlier[index].geometry.uses(lane);
    let Some(lane) = (0..module.geometry.lanes).find(is_cut) else {
        return Ok(());
    };
    let found = format!(
        "using the port's lane {lane} after `{}[{index}]`, which does not pass that lane on,",
        keys::MODULES.name
    );
    let wanted = "the modules with more lanes first, or give this one another `chain`";
    own.refuse(&[], found, wanted)
}
