//! What to tell the user when nothing fits, and what a result leaves open.

use super::{drivers, tester::Tester, trial::Trial};
use crate::config::Draft;

pub fn no_driver(tester: &Tester, saw_light: bool) -> String {
    let cause = if saw_light {
        "the panel lights, but shows its data with no driver family. Check panel.width, panel.height \
         and panel.data, and that only one panel is connected"
    } else {
        "the panel stays dark with every driver family. Check its power, and that the cable is in its \
         input connector"
    };
    let power_cycle = if tester.has_sent_words() {
        "\nSwitch the panel off and on before the next try, since it may hold start-up words."
    } else {
        ""
    };
    format!(
        "{cause}.\nThen read the name on its LED drivers, the most numerous chips on the back, and \
         give it to `chainlight init --chip`. It may be a PWM driver, such as the ICN2053, FM6353 or \
         MBI5153, which chainlight cannot drive.{power_cycle}"
    )
}

pub const NO_ROW_CHIP: &str = "the drivers answer, but no row chip selects one row at a time. Check panel.width and \
    panel.height, that only one panel is connected, and the cable's row pins A to E. Then read the \
    name on the panel's row chips, and give it as panel.row_select.";

pub const NO_WIRING: &str = "no block-and-band wiring fits those answers. Check panel.width and panel.height, connect only \
    one panel, and try again. If that fails too, describe the panel with an explicit CSV map; see \
    docs/identify.md";

/// The chips that were found before a failure, so that the next try can start from them.
pub fn chips_so_far(trial: &Trial) -> String {
    let options = (trial.changes.iter()).map(|setting| format!(" --set {setting}"));
    let options: String = options.collect();
    match options.is_empty() {
        true => options,
        false => format!("\nThe panel answered to:{options}"),
    }
}

/// What the answers leave open about `found`, which began as `start`.
pub fn notes(tester: &Tester, start: &Draft, found: &Trial) -> Vec<String> {
    let mut notes = Vec::new();
    let chip = found.outputs.driver.chip.name;
    let is_kept = start.text("driver.chip") == found.draft.text("driver.chip");
    notes.push(match drivers::family(&found.outputs) {
        drivers::PLAIN => format!(
            "The drivers light with no start-up words, as every plain driver and the MBI5124 do. These \
             look alike, so check that driver.chip ({chip}) is the name on the chips."
        ),
        _ if is_kept => format!(
            "The drivers light as the {chip} that the file names. A plain driver would too, so that is \
             no proof of the name."
        ),
        _ => format!(
            "The drivers light with the {chip}'s start-up words and latch. Other chips take the same, \
             so check that driver.chip is the name on the chips."
        ),
    });
    let mut removed = drivers::CHIP_KEYS.to_vec();
    removed.retain(|key| start.has(key) && !found.draft.has(key));
    if !removed.is_empty() {
        notes.push(format!(
            "Removed, since they described other drivers: {}.",
            removed.join(", ")
        ));
    }
    if tester.missed_power_cycle {
        notes.push(
            "The drivers may still hold another family's start-up words. Switch the panel off and on, \
             and check that the new file still lights it."
                .into(),
        );
    }
    notes
}
