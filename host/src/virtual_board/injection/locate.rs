//! Finds the LEDs, chips and lines that `--fault` names.

use super::{FaultKind, InjectedFault};
use crate::config::UsageError;
use anyhow::Result;
use chainlight_sim::{board::Line, panel::Damage};
use chainlight_spec::{
    display::Display,
    map::{Map, Output},
};

/// The faults of each board's panel, or a usage error for the first that no board has a place for.
pub fn locate(all: &[InjectedFault], boards: &[Display]) -> Result<Vec<Vec<Damage>>> {
    let mut faults = vec![Vec::new(); boards.len()];
    for injected in all {
        let found: Vec<_> = boards
            .iter()
            .map(|board| injected.faults(all, board))
            .collect();
        if let (Some(Err(why)), true) = (found.first(), found.iter().all(Result::is_err)) {
            return Err(UsageError(format!("--fault {injected}: {why}")).into());
        }
        for (faults, found) in faults.iter_mut().zip(found) {
            faults.extend(found.unwrap_or_default());
        }
    }
    Ok(faults)
}

/// The line with the noise that was named last.
pub fn line(all: &[InjectedFault]) -> Line {
    let noisy = all.iter().rev().find_map(|injected| match injected.kind {
        FaultKind::Noise(rate) => Some(Line::noisy(rate, injected.numbers[0] as u64)),
        _ => None,
    });
    noisy.unwrap_or_default()
}

impl InjectedFault {
    fn faults(&self, all: &[InjectedFault], display: &Display) -> Result<Vec<Damage>, String> {
        let map = &display.map;
        let [lane, number] = self.numbers;
        let fault = match self.kind {
            FaultKind::Noise(_) => return Ok(Vec::new()),
            FaultKind::Open => return self.leds(map, Damage::Open),
            FaultKind::Short => return self.leds(map, Damage::Short),
            _ if lane >= map.lanes => {
                let last = map.lanes - 1;
                return Err(format!(
                    "there is no lane {lane}; the display has lanes 0 to {last}"
                ));
            }
            FaultKind::Break => {
                let resized = all
                    .iter()
                    .rfind(|other| other.kind == FaultKind::Length && other.numbers[0] == lane);
                let planned = map.positions / display.driver.outputs_per_chip();
                let last = resized.map_or(planned, |length| length.numbers[1]) - 1;
                if number > last {
                    return Err(format!(
                        "there is no chip {number}; lane {lane} has chips 0 to {last}"
                    ));
                }
                Damage::Break { lane, chip: number }
            }
            FaultKind::Stuck if lane >= display.board.layout.pinout.sdo_lanes => {
                return Err(format!(
                    "the layout has no SDO pin for lane {lane}; use one that has, such as diag8"
                ));
            }
            FaultKind::Stuck => Damage::Stuck {
                lane,
                level: number == 1,
            },
            FaultKind::Length => Damage::Length {
                lane,
                chips: number,
            },
        };
        Ok(vec![fault])
    }

    /// A fault for the pixel's LED of this colour, or with no colour for each of its LEDs.
    fn leds(&self, map: &Map, fault: fn(Output) -> Damage) -> Result<Vec<Damage>, String> {
        let [x, y] = self.numbers;
        if x >= map.width || y >= map.height {
            let (right, bottom) = (map.width - 1, map.height - 1);
            return Err(format!(
                "there is no such pixel; X is 0 to {right} and Y is 0 to {bottom}"
            ));
        }
        let faults: Vec<_> = map
            .wired()
            .filter(|(_, led)| [led.x, led.y].map(usize::from) == self.numbers)
            .filter(|(_, led)| self.color.is_none_or(|color| color == led.color))
            .map(|(output, _)| fault(output))
            .collect();
        if faults.is_empty() {
            return Err(
                "there is no such LED; `chainlight map` lists the LEDs and their colours".into(),
            );
        }
        Ok(faults)
    }
}
