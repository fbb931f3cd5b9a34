//! `panel.map`: a CSV file that lists every LED, in place of a panel's geometry.

use super::{DisplayError, Driver, Files, Problem, keys, read_text, settings::Settings};
use crate::map::Map;

/// A map for each board, or `None` if the display names no file.
pub fn read(
    settings: &Settings,
    driver: &Driver,
    files: &Files,
) -> Result<Option<Vec<Map>>, DisplayError> {
    let Some(path) = settings.get(&keys::MAP)? else {
        return Ok(None);
    };
    let error_at = |problem| settings.error_at(&[keys::MAP.name], problem);
    let replaces = |key| settings.has_priority(keys::MAP.name, key) == Some(true);
    if !replaces(keys::WIDTH.name) || !replaces(keys::MODULES.name) {
        let text = "a map file and the panel's geometry are both given; keep either `panel.map`, or \
                    `panel.width` with the rest of the geometry";
        return settings.conflict(&[keys::MAP.name], text);
    }
    let text = read_text(files, &path).map_err(error_at)?;
    let maps = Map::from_csv(&text, driver.outputs_per_chip());
    maps.map(Some)
        .map_err(|error| error_at(Problem::Map { path, error }))
}
