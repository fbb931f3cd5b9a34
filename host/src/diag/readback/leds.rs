//! Finds open and shorted LEDs: MBI5169 datasheet, "Operation Principle".

use super::{
    DetectedFault, DiagError, DiagReport, LedPlace,
    reader::{Reader, Reading, bits},
};
use chainlight_spec::probe::Script;
use std::time::Duration;

/// "Recommended Operating Conditions" asks for 2,010 ns. The rest is for slow wiring.
const SENSE_NS: f64 = 3000.0;

/// The error bits of every row, and then of a pass with all outputs off.
fn sense(reader: &mut Reader, bias: Option<Duration>) -> Result<Vec<u16>, DiagError> {
    let display = reader.display;
    let map = &display.map;
    let select = display.signals.row_chip;
    let set_bias = |script: &mut Script, on| {
        if let Some(settle) = bias {
            script.bias(on, settle.as_nanos() as f64);
        }
    };
    // A mode switch pulses OE and so lights whatever is latched. Zeros are therefore latched before each.
    let switch = |script: &mut Script, special| {
        script.fill(0);
        script.switch_mode(special, [0; 5]);
    };
    reader.read(&Reading {
        passes: map.rows + 1,
        length: map.positions,
        sdi: 0,
        bulky: select.is_stepped(),
        enter: &|script| {
            set_bias(script, true);
            switch(script, true);
        },
        prepare: &|script, row| {
            if row < map.rows {
                if row > 0 {
                    script.wait(display.timing.row_gap_ns);
                }
                for pins in select.path_to(row, map.rows) {
                    script.row(pins, display.timing.row_step_ns);
                }
                script.wait(display.timing.row_blank_ns);
                script.fill(u16::MAX.into());
            } else {
                // Outputs that are off read 0, so these ones come back only from a chip that
                // did not sense.
                script.fill(0);
                script.shift(u16::MAX.into(), map.positions);
            }
            script.sense(SENSE_NS);
        },
        leave: &|script| {
            switch(script, false);
            set_bias(script, false);
        },
    })
}

/// Adds the faulty LEDs of each working lane to the report: the shorted ones with `bias`, otherwise the open ones.
pub fn scan(
    reader: &mut Reader,
    bias: Option<Duration>,
    report: &mut DiagReport,
) -> Result<(), DiagError> {
    let display = reader.display;
    let map = &display.map;
    let words = sense(reader, bias)?;
    let (lit, dark) = words.split_at(map.rows * map.positions);
    for lane in 0..map.lanes {
        let has_chips = report.is_sound(lane) && report.lanes[lane].outputs.is_some();
        if has_chips && bits(dark, lane).any(|bit| bit) {
            report.faults.push(DetectedFault::NoDetection { lane });
        }
    }
    let sound: Vec<_> = (0..map.lanes).map(|lane| report.is_sound(lane)).collect();
    let lane_faults = report.faults.len();
    let mut tested = 0;
    for (at, led) in map.wired().filter(|(at, _)| sound[at.lane]) {
        tested += 1;
        // A short chain lacks the lowest positions, so its bits come back that much sooner.
        let length = report.lanes[at.lane].outputs.unwrap_or(map.positions);
        let index = at.position + length - map.positions;
        let conducts = lit[at.row * map.positions + index] >> at.lane & 1 == 1;
        let fault = match (bias, conducts) {
            (None, false) => DetectedFault::Open,
            (Some(_), true) => DetectedFault::Short,
            _ => continue,
        };
        report.faults.push(fault(LedPlace::new(display, at, led)));
    }
    report.leds_tested = Some(tested);
    if lane_faults > 0 {
        let note = "The LEDs of a faulty lane were not tested. Repair the lane, and test again.";
        report.notes.push(note.into());
    }
    if tested > 0 && report.faults.len() - lane_faults == tested {
        let note = match bias {
            None => "Every LED reads as open. Check that the LED supply is on, and high enough.",
            Some(_) => {
                "Every LED reads as shorted. Check that led_bias lowers the LED supply, and \
                 give it longer to settle with --settle."
            }
        };
        report.notes.push(note.into());
    }
    Ok(())
}
