//! Current gain, as the display file and the user's rules set it.

use anyhow::Result;
use chainlight_spec::{
    display::{Display, Driver},
    gain::{Gains, Unit},
};

/// The display file's gains, or else the power-on defaults, with `rules` applied after them.
pub fn gains(display: &Display, rules: &[String]) -> Result<Gains> {
    let mut gains = match &display.gains {
        Some(gains) => gains.clone(),
        None => Gains::new(&display.driver, &display.map)?,
    };
    gains.apply(&rules.join(" "), &display.driver)?;
    Ok(gains)
}

/// A warning about `unit`, if its current is outside what the datasheet specifies at its gain.
pub fn unrated_current(unit: &Unit, driver: &Driver) -> Option<String> {
    let milliamps = driver.milliamps(unit.code.gain());
    let rated = unit.code.rated_milliamps();
    let least = rated.start();
    let most = rated.end();
    (!rated.contains(&milliamps)).then(|| format!(
        "{milliamps:.2} mA is outside the {least} to {most} mA that the chip is specified for at this gain; choose another R-EXT resistor to bring it into that range"
    ))
}
