//! The block-and-band family: the order in which a lane runs through the pixels that it lights at once.
//!
//! The lane takes one block of pixels from each band in a fixed order, some backwards, and then
//! moves one block to the right. `panel.bands` can also give several passes over the width.

pub(super) mod colors;
mod passes;
mod warnings;

pub use passes::{Band, Passes};
pub(super) use warnings::warnings;

use super::{DisplayError, Problem, error::either, keys, kinds::unknown_word, settings::Settings};

/// A wiring that has a name for `panel.wiring`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Preset {
    pub name: &'static str,
    pub block: BlockSize,
    /// As `panel.bands` writes them.
    pub bands: &'static str,
}

/// The length of a preset's block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BlockSize {
    Pixels(usize),
    /// The panel's width, divided by this.
    WidthOver(usize),
}

const fn preset(name: &'static str, block: BlockSize, bands: &'static str) -> Preset {
    Preset { name, block, bands }
}

/// Every named wiring.
pub const PRESETS: &[Preset] = &[
    preset("stripe", BlockSize::WidthOver(1), "1 0"),
    preset("flipped-stripe", BlockSize::WidthOver(1), "0 1"),
    preset("checkered", BlockSize::WidthOver(2), "1 0"),
    preset("coreman", BlockSize::WidthOver(2), "0 1"),
    preset("z-stripe", BlockSize::Pixels(8), "0 1"),
    preset("spiral", BlockSize::WidthOver(4), "0r 1"),
    preset("p10-a", BlockSize::Pixels(8), "0r 1"),
    preset("p10-b", BlockSize::Pixels(8), "1 0r"),
    preset("p10-c", BlockSize::Pixels(8), "1r 0r"),
    preset("p10-d", BlockSize::Pixels(8), "0 1r"),
    preset("p10-e", BlockSize::Pixels(8), "3 2r 1 0r"),
    preset("hub12", BlockSize::Pixels(8), "3 2 1 0"),
];

impl Preset {
    /// The block and the bands of a panel of this width, if whole blocks make up that width.
    pub fn wiring(&self, width: usize) -> Option<(usize, Passes)> {
        let (block, unit) = match self.block {
            BlockSize::Pixels(pixels) => (pixels, pixels),
            BlockSize::WidthOver(parts) => (width / parts, parts),
        };
        let bands = Passes::parse(self.bands)?;
        (width.is_multiple_of(unit)).then_some((block, bands))
    }
}

/// The block and, where the file gives them, the bands. An override beats the file's other form.
pub(super) fn read(
    settings: &Settings,
    width: usize,
) -> Result<(usize, Option<Passes>), DisplayError> {
    use keys::{BANDS, BLOCK, WIDTH, WIRING};

    let (block, bands) = (settings.get(&BLOCK)?, settings.get(&BANDS)?);
    let named = settings.get(&WIRING)?;
    let named = (named.map(|name| by_name(&name, width)).transpose())
        .map_err(|problem| settings.error_at(&[WIRING.name, WIDTH.name], problem))?;
    let (block, bands) = match named {
        None => (block, bands),
        Some((its_block, its_bands)) => {
            const BOTH: &str = "`panel.wiring` already sets the block length and the band order; \
                keep either `panel.wiring`, or `panel.block` and `panel.bands`";
            let has_priority = |key| match settings.has_priority(key, WIRING.name) {
                Some(wins) => Ok(wins),
                None => settings.conflict(&[key], BOTH),
            };
            let (own_block, own_bands) = (has_priority(BLOCK.name)?, has_priority(BANDS.name)?);
            (
                block.filter(|_| own_block).or(Some(its_block)),
                if own_bands { bands } else { its_bands },
            )
        }
    };
    let repeats = bands.as_ref().map_or(1, Passes::repeats);
    if !width.is_multiple_of(repeats) {
        let found = format!("naming each band {repeats} times");
        let wanted = format!("each a number of times that divides the width of {width}");
        return settings.refuse(&[BANDS.name, WIDTH.name], found, wanted);
    }
    let block = block.unwrap_or(width / repeats);
    let fits = |block: &usize| width.is_multiple_of(block * repeats);
    if !fits(&block) {
        let divisors = either((1..=width).filter(fits));
        let blocks = match repeats {
            1 => "blocks".to_owned(),
            _ => format!("runs of {repeats} blocks"),
        };
        let found = block;
        let wanted = format!("{divisors}, so that whole {blocks} make up a width of {width}");
        return settings.refuse(&[BLOCK.name], found, wanted);
    }
    Ok((block, bands))
}

fn by_name(name: &str, width: usize) -> Result<(usize, Option<Passes>), Problem> {
    const PLAIN: &str = "plain";
    if name.eq_ignore_ascii_case(PLAIN) {
        return Ok((width, None));
    }
    let Some(preset) = (PRESETS.iter()).find(|preset| preset.name.eq_ignore_ascii_case(name))
    else {
        let names = PRESETS.iter().map(|preset| preset.name);
        return Err(unknown_word(name, [PLAIN].into_iter().chain(names), None));
    };
    let (BlockSize::Pixels(unit) | BlockSize::WidthOver(unit)) = preset.block;
    let (block, bands) = preset.wiring(width).ok_or_else(|| {
        Problem::Conflict(format!(
            "the wiring `{}` needs a width that is a multiple of {unit}, and {width} is not; \
             check `panel.width`, or give `panel.block` and `panel.bands`",
            preset.name
        ))
    })?;
    Ok((block, Some(bands)))
}
