//! What a user should know of how the chip is driven, and of how well it is known.

use crate::{display::Display, plan::Plan, probe::Startup};

pub fn notes(display: &Display, plan: &Plan) -> Vec<String> {
    let chip = &display.driver.chip;
    let mut notes = Vec::new();
    if !display.depends_on_current() {
        notes.extend(display.driver.assumption().map(|text| text + "."));
    }
    if !chip.has_datasheet() {
        notes.push(format!(
            "No datasheet stands behind `driver.chip = \"{}\"`, so all its limits are assumed. If \
             you have one, give its figures under `[driver]`.",
            chip.name
        ));
    }
    if chip.series_resistors {
        notes.push(format!(
            "The {} does not regulate current. `driver.rext_ohms` is taken as the resistor in \
             series with each LED, and the supply as `power.led_volts`, or else `driver.vdd`.",
            chip.name
        ));
    }
    if display.driver.resends_startup {
        let startup = Startup::new(display, &plan.clocking);
        notes.push(format!(
            "Start-up words are sent again every {:.1} s, which blanks the display for up to \
             {:.2} ms. `driver.resend_startup = false` sends them only once.",
            startup.interval().as_secs_f64(),
            startup.longest_ticks as f64 * plan.clocking.tick_ns / 1e6
        ));
    }
    notes
}
