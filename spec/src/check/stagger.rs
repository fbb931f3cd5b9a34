//! What white draws from the LED supply with each `power.stagger`.

use serde::Serialize;

use super::current;
use crate::{
    display::{Display, Stagger},
    layout::MAX_GROUPS,
    plan::{Forecast, Plan},
};

/// At the display's brightness, before `power.limit_amps` dims it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct StaggerMode {
    pub mode: &'static str,
    pub chosen: bool,
    pub mean_amps: f64,
    pub peak_amps: f64,
    /// The most that switches on in one clock.
    pub step_amps: f64,
}

pub fn modes(display: &Display, plan: &Plan) -> [StaggerMode; 3] {
    let modes = [
        ("off", Stagger::Off),
        ("edges", Stagger::Edges),
        ("spread", Stagger::Spread),
    ];
    let pinout = display.board.layout.pinout;
    modes.map(|(mode, stagger)| {
        let chosen = stagger == display.power.stagger;
        let mut display = display.clone();
        display.power.stagger = stagger;
        // One group has nothing to be staggered against.
        let plan = if chosen || plan.clocking.groups == 1 {
            plan.clone()
        } else {
            Plan::new(&display).unwrap_or_else(|_| plan.dimmed(&display, 1.0))
        };
        let forecast = Forecast::new(&plan);
        let loads = current::loads(&display, &plan, &forecast);
        let mut groups = [0.0; MAX_GROUPS];
        for load in &loads {
            groups[pinout.group_of(load.output.lane)] += load.ma / 1e3 / display.map.rows as f64;
        }
        groups.sort_by(|a, b| b.total_cmp(a));
        let peak_amps = groups[..forecast.peak_groups()]
            .iter()
            .fold(0.0, |sum, amps| sum + amps);
        StaggerMode {
            mode,
            chosen,
            mean_amps: current::mean_amps(&loads),
            peak_amps,
            step_amps: if stagger == Stagger::Off {
                peak_amps
            } else {
                groups[0].min(peak_amps)
            },
        }
    })
}
