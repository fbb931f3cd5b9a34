//! A display split into its boards, each with its plan.

use chainlight_spec::{
    display::Display,
    map::Map,
    plan::{Plan, PlanError},
};
use std::convert::Infallible;

/// One board's share of a display.
#[derive(Clone)]
pub struct Part {
    pub display: Display,
    pub plan: Plan,
}

/// Whether one plan serves both maps.
fn wired_alike(a: &Map, b: &Map) -> bool {
    let shape = |map: &Map| (map.lanes, map.rows, map.positions);
    let mut leds = a.leds.iter().zip(&b.leds);
    shape(a) == shape(b) && leds.all(|(a, b)| a.map(|led| led.color) == b.map(|led| led.color))
}

impl Part {
    /// Plans each board of `display`.
    pub fn all(display: &Display) -> Result<Vec<Self>, PlanError> {
        Self::planned_by(display, Plan::new)
    }

    /// Plans each board with plain binary-coded modulation, which cannot fail, for work that shows no picture.
    pub fn plain(display: &Display) -> Vec<Self> {
        let Ok(parts) = Self::planned_by(display, |board| Ok::<_, Infallible>(Plan::plain(board)));
        parts
    }

    fn planned_by<E>(
        display: &Display,
        plan: impl Fn(&Display) -> Result<Plan, E>,
    ) -> Result<Vec<Self>, E> {
        let mut parts: Vec<Self> = Vec::new();
        for display in display.boards() {
            let twin = parts
                .iter()
                .find(|part| wired_alike(&part.display.map, &display.map));
            let plan = twin.map_or_else(|| plan(&display), |part| Ok(part.plan.clone()))?;
            parts.push(Self { display, plan });
        }
        Ok(parts)
    }
}

/// A warning, with its fix, if any of the boards would flicker.
pub fn flicker(parts: &[Part]) -> Option<String> {
    let cause = parts.iter().find_map(|part| part.plan.flicker())?;
    Some(format!(
        "{cause}. Raise `timing.clock_mhz`, lower `timing.planes`, or use shorter chains"
    ))
}
