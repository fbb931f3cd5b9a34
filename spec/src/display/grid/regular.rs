//! A rectangle of equal modules, from `grid.across` and `grid.down`.

use std::rc::Rc;

use super::{Module, check_canvas};
use crate::{
    display::{
        DisplayError,
        error::either,
        keys::{self, Key},
        panel::Geometry,
        route::{Direction, EntryCorner, Route},
        settings::Settings,
    },
    layout::MAX_SHARED_LANES,
};

/// Every module, chain by chain in cable order.
pub fn read(settings: &Settings, panel: &Geometry) -> Result<Vec<Module>, DisplayError> {
    use keys::{CHAIN_COLORS, MIRROR, QUARTER_TURNS};

    let route = route(settings)?;
    let (count, chains) = (
        (route.across * route.down, "modules"),
        route.chain_lengths.len(),
    );
    let quarter_turns = one_or_each(settings, &QUARTER_TURNS, count, 0)?;
    let cell = panel.turned_size(quarter_turns[0]);
    if (quarter_turns.iter()).any(|&turns| panel.turned_size(turns) != cell) {
        let text = "modules that are not square cannot mix landscape and portrait rotations; use \
                    only 0 and 180, or only 90 and 270";
        return settings.conflict(&[QUARTER_TURNS.name], text);
    }
    let colors = one_or_each(settings, &CHAIN_COLORS, (chains, "chains"), panel.colors)?;
    if (colors.iter()).any(|colors| colors.slots().len() != panel.colors.slots().len()) {
        let text = "every chain needs as many colours as `panel.colors` has; write as many \
                    letters, with `-` for a colour that a chain lacks";
        return settings.conflict(&[CHAIN_COLORS.name], text);
    }
    let mirrors = one_or_each(settings, &MIRROR, count, false)?;
    let canvas = (route.across * cell.0, route.down * cell.1);
    let sizes = [keys::ACROSS, keys::DOWN, keys::WIDTH, keys::HEIGHT].map(|key| key.name);
    check_canvas(settings, &sizes, canvas)?;

    let mut modules = Vec::new();
    for chain in 0..chains {
        let mut geometry = panel.clone();
        geometry.colors = pick(&colors, chain);
        let geometry = Rc::new(geometry);
        for placement in route.placements(chain) {
            let index = placement.row * route.across + placement.column;
            let upside_down = placement.returning && quarter_turns.len() == 1;
            modules.push(Module {
                geometry: Rc::clone(&geometry),
                chain,
                x: placement.column * cell.0,
                y: placement.row * cell.1,
                quarter_turns: pick(&quarter_turns, index) + 2 * u8::from(upside_down),
                mirror: pick(&mirrors, index),
            });
        }
    }
    Ok(modules)
}

/// The values of a key that takes one for all of `count` things, or one for each.
fn one_or_each<T>(
    settings: &Settings,
    key: &Key<Vec<T>>,
    (count, things): (usize, &'static str),
    default: T,
) -> Result<Vec<T>, DisplayError> {
    let values = settings.get(key)?.unwrap_or_else(|| vec![default]);
    let given = values.len();
    if given != 1 && given != count {
        let text = format!(
            "the list has {given} values for {count} {things}; give one value for all, or one for each"
        );
        return settings.conflict(&[key.name], &text);
    }
    Ok(values)
}

/// One thing's value in a list from [`one_or_each`].
fn pick<T: Copy>(values: &[T], index: usize) -> T {
    values[index % values.len()]
}

fn route(settings: &Settings) -> Result<Route, DisplayError> {
    let count = |key| settings.get(key).map(|count| count.unwrap_or(1));
    let (across, down) = (count(&keys::ACROSS)?, count(&keys::DOWN)?);
    Ok(Route {
        across,
        down,
        chain_lengths: chain_lengths(settings, across * down)?,
        along: settings.get(&keys::ALONG)?.unwrap_or(Direction::Rows),
        entry: settings.get(&keys::ENTRY)?.unwrap_or(EntryCorner {
            right: true,
            bottom: true,
        }),
        serpentine: settings.get(&keys::SERPENTINE)?.unwrap_or(false),
    })
}

/// How many of the modules each chain has.
fn chain_lengths(settings: &Settings, modules: usize) -> Result<Vec<usize>, DisplayError> {
    use keys::{ACROSS, CHAIN_LENGTHS, CHAINS, DOWN};

    let chains = settings.get(&CHAINS)?;
    let Some(lengths) = settings.get(&CHAIN_LENGTHS)? else {
        let chains = chains.unwrap_or(1);
        let divides = |chains: &usize| modules.is_multiple_of(*chains);
        if !divides(&chains) {
            let wanted = format!(
                "{}, so that every chain has the same number of modules, or give \
                 `grid.chain_lengths`",
                either((1..=MAX_SHARED_LANES).filter(divides))
            );
            return settings.refuse(&[CHAINS.name], chains, wanted);
        }
        return Ok(vec![modules / chains; chains]);
    };
    let given = lengths.len();
    if given > MAX_SHARED_LANES || chains.is_some_and(|chains| chains != given) {
        let wanted = match chains {
            Some(chains) => format!("{chains}, as `grid.chains` says, or leave that key out"),
            None => format!("at most {MAX_SHARED_LANES}"),
        };
        let found = format!("a list of {given} chain lengths");
        return settings.refuse(&[CHAIN_LENGTHS.name, CHAINS.name], found, wanted);
    }
    let total: usize = lengths.iter().sum();
    if total != modules {
        return settings.refuse(
            &[CHAIN_LENGTHS.name, ACROSS.name, DOWN.name],
            format!("a total of {total} modules in `grid.chain_lengths`"),
            format!("lengths that add up to {modules}, which is `grid.across` x `grid.down`"),
        );
    }
    Ok(lengths)
}
