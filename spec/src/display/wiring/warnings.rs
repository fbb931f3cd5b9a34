//! Wirings that are valid, but probably not what their writer meant.

use crate::layout::Layout;
use crate::{
    display::{
        Display, grid,
        keys::{self, Key},
        kinds::text,
        panel::ColorWiring,
        settings::Settings,
    },
    spelling::shortened,
};

/// A sentence on each kind of doubt, for the first of `[panel]` and the listed modules that has it.
pub fn warnings(settings: &Settings, display: &Display) -> Vec<String> {
    let first = |key, warning: &dyn Fn(&Settings) -> Option<String>| {
        warning(settings).or_else(|| {
            let modules = grid::each_module(settings).ok()?.flatten();
            let mut with_key = modules.filter(|own| own.is_in_table(key));
            with_key.find_map(|own| warning(&own))
        })
    };
    let found = [
        first(keys::BANDS.name, &grouped_bands),
        first(keys::COLORS.name, &|own| two_colors_on_hub75(own, display)),
    ];
    found.into_iter().flatten().collect()
}

/// Bands that commas put in groups, as if each were a pass over the panel's width.
fn grouped_bands(settings: &Settings) -> Option<String> {
    let as_written = Key {
        name: keys::BANDS.name,
        read: |value| text(value, ""),
    };
    let text = settings.get(&as_written).ok()??;
    let is_grouped = |pass: &str| {
        let groups = || {
            pass.split(',')
                .map(|group| group.split_whitespace().count())
        };
        groups().filter(|&bands| bands > 0).count() > 1 && groups().any(|bands| bands > 1)
    };
    text.split('|').any(is_grouped).then(|| {
        format!(
            "`{}` is {:?}, whose groups are read as one pass: a comma means the same as a \
             space. Remove the comma, or write `|` in its place if each group is a pass over the \
             whole width",
            settings.name_of(as_written.name),
            shortened(&text)
        )
    })
}

/// Two lanes a strip on a port that has three. The virtual panel cannot show this mistake, since it
/// is wired from the same file.
fn two_colors_on_hub75(settings: &Settings, display: &Display) -> Option<String> {
    const B0: usize = 2;
    let is_interleaved = matches!(
        settings.get(&keys::COLOR_WIRING).ok()?,
        Some(ColorWiring::Interleaved)
    );
    let is_doubtful = settings.get(&keys::COLORS).ok()??.slots().len() == 2
        && !is_interleaved
        && settings.get(&keys::MAP).ok()?.is_none()
        && Layout::builtin_names()
            .any(|name| name.starts_with("hub75") && name == display.board.layout.name)
        && display.map.wired().any(|(at, _)| at.lane % 3 == B0);
    is_doubtful.then(|| {
        format!(
            "`{}` has two letters, so each strip takes two lanes, but a HUB75 port has three for \
             each half. If the module leaves its blue pins unused, write \"rg-\" or \"gr-\"",
            settings.name_of(keys::COLORS.name)
        )
    })
}
