//! Measures each lane's length: the CLK pulses that a step from zeros to ones on SDI takes to reach SDO.

use super::{
    DetectedFault, DiagError, DiagReport, Lane, Level,
    reader::{Reader, Reading, bits},
};
use chainlight_spec::{
    display::{Display, MAX_POSITIONS},
    probe::Script,
};

/// How many ones must follow the step, so that a single corrupt bit is not mistaken for it.
const CONFIRM: usize = 16;

#[derive(Debug, PartialEq)]
enum Echo {
    Step(usize),
    Constant(Level),
    Garbled,
}

impl Echo {
    fn of(bits: &[bool]) -> Self {
        let zeros = bits.iter().take_while(|bit| !**bit).count();
        match zeros {
            _ if bits[zeros..].contains(&false) => Self::Garbled,
            0 => Self::Constant(Level::High),
            _ if zeros + CONFIRM > bits.len() => Self::Constant(Level::Low),
            _ => Self::Step(zeros),
        }
    }
}

fn echoes(reader: &mut Reader, lanes: usize, reach: usize) -> Result<Vec<Echo>, DiagError> {
    let flush = |script: &mut Script, _| script.shift(0, MAX_POSITIONS);
    let words = reader.read(&Reading {
        sdi: u16::MAX.into(),
        ..Reading::new(1, reach + CONFIRM, &flush)
    })?;
    let echo = |lane| Echo::of(&Vec::from_iter(bits(&words, lane)));
    Ok((0..lanes).map(echo).collect())
}

/// Each lane's outputs, from the FPGA to the end of the farthest chip that has an LED.
fn described_lengths(display: &Display) -> Vec<usize> {
    let (map, per_chip) = (&display.map, display.driver.outputs_per_chip());
    let mut lengths = vec![0; map.lanes];
    for (at, _) in map.wired() {
        let length = (map.positions - at.position).next_multiple_of(per_chip);
        lengths[at.lane] = lengths[at.lane].max(length);
    }
    lengths
}

/// Adds each lane that has an SDO pin to the report, and a fault for each that is not as described.
pub fn measure(reader: &mut Reader, report: &mut DiagReport) -> Result<(), DiagError> {
    let display = reader.display;
    let longest = display.map.positions;
    let lanes = display.map.lanes - report.untested_lanes.len();
    let mut found = echoes(reader, lanes, MAX_POSITIONS.min(2 * longest))?;
    if found.contains(&Echo::Constant(Level::Low)) {
        found = echoes(reader, lanes, MAX_POSITIONS)?;
    }
    let lengths = described_lengths(display);
    for (lane, echo) in found.into_iter().enumerate() {
        let expected = lengths[lane];
        let (outputs, fault) = match echo {
            Echo::Step(outputs) => {
                let wrong = DetectedFault::Length {
                    lane,
                    outputs,
                    expected,
                };
                // A map cannot say whether chips with no LED follow the last one that has some.
                let fits = outputs == expected || outputs == longest;
                (Some(outputs), (!fits).then_some(wrong))
            }
            Echo::Constant(level) => (None, Some(DetectedFault::StuckOrBreak { lane, level })),
            Echo::Garbled => (None, Some(DetectedFault::Garbled { lane })),
        };
        let per_chip = display.driver.outputs_per_chip();
        let whole = outputs.filter(|outputs| outputs.is_multiple_of(per_chip));
        if expected > 0 {
            report.faults.extend(fault);
        } else {
            let note = format!("Lane {lane} has no LEDs, so its length is not checked.");
            report.notes.push(note);
        }
        report.lanes.push(Lane {
            lane,
            outputs,
            chips: whole.map(|outputs| outputs / per_chip),
            fastest_mhz: None,
        });
    }
    let is_silent = |lane: &Lane| lane.outputs.is_none() && lengths[lane.lane] > 0;
    if report.lanes.iter().any(is_silent) {
        report.notes.push(
            "Reading SDO cannot tell a break from a stuck line, or locate either. `chainlight pattern \
             walk` lights each lane chip by chip from the FPGA: the break is before the first chip \
             that does not light in its turn. If all do, check the SDO wire."
                .into(),
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_one_clean_step_gives_a_length() {
        let echo = |runs: &[usize]| {
            let run = |(index, &count)| vec![index % 2 == 1; count];
            Echo::of(&runs.iter().enumerate().flat_map(run).collect::<Vec<_>>())
        };
        assert_eq!(echo(&[8, 16]), Echo::Step(8));
        assert_eq!(echo(&[24]), Echo::Constant(Level::Low));
        assert_eq!(echo(&[23, 1]), Echo::Constant(Level::Low));
        assert_eq!(echo(&[0, 24]), Echo::Constant(Level::High));
        assert_eq!(echo(&[4, 1, 3, 16]), Echo::Garbled);
        assert_eq!(echo(&[0, 8, 16]), Echo::Garbled);
    }
}
