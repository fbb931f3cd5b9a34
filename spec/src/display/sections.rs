//! Reads every section but `[driver]`, `[panel]` and `[grid]`, and holds the defaults.

use super::{
    Board, ColorSettings, DisplayError, Driver, Files, Power, Problem, RowChip, Signals, Stagger,
    Timing, USUAL_PLANES, keys, kinds::unknown_word, read_text, settings::Settings,
};
use crate::{color::Curve, gain::Gains, layout::Layout, map::Map};

pub fn board(settings: &Settings, files: &Files) -> Result<Board, DisplayError> {
    let name = settings.require(&keys::LAYOUT)?;
    Ok(Board {
        layout: layout(name, files)
            .map_err(|problem| settings.error_at(&[keys::LAYOUT.name], problem))?,
        core_hz: settings.get(&keys::CORE_HZ)?.unwrap_or(49_500_000),
        timeout: (settings.get(&keys::TIMEOUT_MS)?.filter(|&ms| ms > 0))
            .map(|ms| std::time::Duration::from_millis(ms as u64)),
        has_oe_resistor: settings.get(&keys::OE_RESISTOR)?.unwrap_or(false),
    })
}

/// A built-in layout, or the user's own if `name` looks like a path.
fn layout(name: String, files: &Files) -> Result<Layout, Problem> {
    if !name.contains(['.', '/', '\\']) {
        return Layout::builtin(&name).ok_or_else(|| {
            unknown_word(
                &name,
                Layout::builtin_names(),
                Some("the path of a .pcf file"),
            )
        });
    }
    let text = read_text(files, &name)?;
    Layout::parse(&name, &text).map_err(|error| Problem::Layout { path: name, error })
}

pub fn gains(
    settings: &Settings,
    driver: &Driver,
    map: &Map,
) -> Result<Option<Gains>, DisplayError> {
    let Some(rules) = settings.get(&keys::GAIN)? else {
        return Ok(None);
    };
    let gains =
        Gains::new(driver, map).and_then(|mut gains| gains.apply(&rules, driver).map(|()| gains));
    gains
        .map(Some)
        .map_err(|error| settings.error_at(&[keys::GAIN.name], Problem::Gain(error)))
}

pub fn signals(
    settings: &Settings,
    layout: &Layout,
    driver: &Driver,
) -> Result<Signals, DisplayError> {
    let row_chip = settings.get(&keys::ROW_SELECT)?.unwrap_or(RowChip::Binary);
    let is_hub12 = || Layout::builtin("hub12").is_some_and(|hub12| hub12.id == layout.id);
    let data_active_low = settings
        .get(&keys::DATA_ACTIVE_LOW)?
        .unwrap_or_else(is_hub12);
    if data_active_low && driver.chip.switches_modes {
        let text = format!(
            "the {}'s mode switch needs zeros in its output latches, which active-low data would \
             light; check `driver.chip`, or set `panel.data` to \"active-high\"",
            driver.chip.name
        );
        return settings.conflict(&[keys::DATA_ACTIVE_LOW.name, keys::CHIP.name], &text);
    }
    Ok(Signals {
        row_chip,
        data_active_low,
    })
}

/// A static display has no `row_chip`. The frame buffer holds `most_planes`.
pub fn timing(
    settings: &Settings,
    driver: &Driver,
    row_chip: Option<RowChip>,
    most_planes: usize,
) -> Result<Timing, DisplayError> {
    let blank_ns = settings.get(&keys::ROW_BLANK_NS)?;
    let gap_ns = settings.get(&keys::ROW_GAP_NS)?.unwrap_or(0.0);
    let least_step_ns = row_chip.map_or(0.0, RowChip::least_step_ns);
    Ok(Timing {
        clock_mhz: settings.get(&keys::SHIFT_MHZ)?,
        planes: settings
            .get(&keys::PLANES)?
            .unwrap_or(most_planes.min(USUAL_PLANES)),
        refresh_hz: settings.get(&keys::REFRESH_HZ)?,
        row_blank_ns: blank_ns.unwrap_or(row_chip.map_or(0.0, |_| 200.0)),
        row_step_ns: least_step_ns.max(blank_ns.unwrap_or(0.0)),
        row_gap_ns: gap_ns.max(driver.chip.row_gap_ns()),
        light: settings.get(&keys::LIGHT)?,
        shutter: settings.get(&keys::SHUTTER)?,
    })
}

pub fn color(settings: &Settings) -> Result<ColorSettings, DisplayError> {
    let share = |key| settings.get(key).map(|share| share.unwrap_or(1.0));
    Ok(ColorSettings {
        curve: settings.get(&keys::CURVE)?.unwrap_or(Curve::Srgb),
        balance: [
            share(&keys::RED)?,
            share(&keys::GREEN)?,
            share(&keys::BLUE)?,
        ],
        correction_file: settings.get(&keys::CORRECTION)?,
        correction: None,
        brightness: share(&keys::BRIGHTNESS)?,
    })
}

pub fn power(settings: &Settings, driver: &Driver) -> Result<Power, DisplayError> {
    // A logic chip's outputs cannot be above its own supply.
    let usual_volts = match driver.chip.series_resistors {
        true => driver.chip.vdd,
        false => 5.0,
    };
    Ok(Power {
        limit_amps: settings.get(&keys::LIMIT_AMPS)?,
        stagger: settings.get(&keys::STAGGER)?.unwrap_or(Stagger::Edges),
        ambient_c: settings.get(&keys::AMBIENT_C)?.unwrap_or(25.0),
        led_volts: settings.get(&keys::LED_VOLTS)?.unwrap_or(usual_volts),
        vf: [
            settings.get(&keys::VF_RED)?.unwrap_or(2.0),
            settings.get(&keys::VF_GREEN)?.unwrap_or(3.0),
            settings.get(&keys::VF_BLUE)?.unwrap_or(3.0),
            settings.get(&keys::VF_SINGLE)?.unwrap_or(2.0),
        ],
    })
}
