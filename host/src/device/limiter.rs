//! Dims the frames that would draw more than `power.limit_amps`. No I/O.
//!
//! It dims at once. It brightens slowly, and only as far as every recent frame allows, so that the brightness
//! of a flashing picture does not oscillate.

use chainlight_spec::{
    display::Display,
    plan::{Forecast, Plan},
};
use std::{collections::VecDeque, time::Duration};

/// This many steps halve the light, so one is about 2 %.
const STEPS_AN_OCTAVE: f64 = 32.0;

/// How long a frame keeps the display from brightening past what it allows.
const HOLD: Duration = Duration::from_secs(1);

/// The time for each step of recovery.
pub const STEP_TIME: Duration = Duration::from_millis(20);

/// For each colour table and 8-bit value, the current of the LEDs that have it, in amps.
type Histogram = [[f64; 256]; 4];

fn mean_amps(histogram: &Histogram, plan: &Plan) -> f64 {
    let forecast = Forecast::new(plan);
    let codes = histogram.iter().flatten().zip(plan.colors.as_flattened());
    codes
        .filter(|(amps, _)| **amps > 0.0)
        .map(|(amps, &mask)| amps * forecast.duty(mask))
        .sum()
}

/// For each output, its colour table and its LED's current.
pub struct Loads(Vec<(u8, f32)>);

impl Loads {
    pub fn new(display: &Display, plan: &Plan) -> Self {
        let map = display.pin_map();
        let outputs = (0..).zip(display.pin_outputs()).map(|(index, driver)| {
            let amps = (map.leds[index].and(driver))
                .map_or(0.0, |at| display.milliamps(at.lane, at.position) / 1e3);
            let at = map.output(index);
            (plan.selects.table(at.position, at.lane), amps as f32)
        });
        Self(outputs.collect())
    }

    fn histogram(&self, codes: &[u8]) -> Histogram {
        let mut histogram = [[0.0; 256]; 4];
        for (&code, &(table, amps)) in codes.iter().zip(&self.0) {
            histogram[usize::from(table)][usize::from(code)] += f64::from(amps);
        }
        histogram
    }

    /// The mean current while `plan` shows `codes`.
    pub fn amps(&self, codes: &[u8], plan: &Plan) -> f64 {
        mean_amps(&self.histogram(codes), plan)
    }
}

pub struct Limiter {
    limit: f64,
    loads: Loads,
    /// The dimming steps that recent frames need, each with when it was last displayed. Later entries need fewer.
    needs: VecDeque<(u32, Duration)>,
    steps: u32,
    changed: Duration,
}

impl Limiter {
    /// `None` if the display has no limit.
    pub fn new(display: &Display, plan: &Plan) -> Option<Self> {
        Some(Self {
            limit: display.typical_limit_amps()?,
            loads: Loads::new(display, plan),
            needs: VecDeque::new(),
            steps: 0,
            changed: Duration::ZERO,
        })
    }

    /// The most dimming steps that any frame of the last [`HOLD`] needs.
    fn target(&mut self, now: Duration) -> u32 {
        while self.needs.len() > 1 && now > self.needs[0].1 + HOLD {
            self.needs.pop_front();
        }
        self.needs.front().map_or(0, |&(steps, _)| steps)
    }

    /// Whether the frame on display is due to brighten. An excess of a single step is not worth a change.
    pub fn would_brighten(&mut self, now: Duration) -> bool {
        let target = self.target(now);
        now >= self.changed + STEP_TIME && self.steps > target + target.min(1)
    }

    fn steps_for(&self, histogram: &Histogram, plan: &Plan) -> u32 {
        (STEPS_AN_OCTAVE * (mean_amps(histogram, plan) / self.limit).log2()).ceil() as u32
    }

    /// The steps of dimming that bring `codes` within the limit.
    pub fn need(&self, codes: &[u8], plan: &Plan) -> u32 {
        self.steps_for(&self.loads.histogram(codes), plan)
    }

    /// Takes the next frame's values, which must be dimmed by at least `least` steps. Returns a dimmed copy
    /// of `plan` for them, or `None` if the `active` plan will do.
    pub fn admit(
        &mut self,
        codes: &[u8],
        least: u32,
        now: Duration,
        display: &Display,
        plan: &Plan,
        active: Option<&Plan>,
    ) -> Option<Plan> {
        let histogram = self.loads.histogram(codes);
        let need = self.steps_for(&histogram, plan).max(least);
        if let Some((_, displayed)) = self.needs.back_mut() {
            *displayed = now;
        }
        self.note(need, now);
        let before = self.steps;
        self.steps = (before - u32::from(self.would_brighten(now))).max(need);
        let limit = self.limit;
        let fits = |plan: &Plan| mean_amps(&histogram, plan) <= limit;
        if self.steps == before && active.is_some_and(fits) {
            return None;
        }
        self.changed = now;
        // Rounding to whole clock cycles can leave a frame just over the limit. At worst the loop ends at
        // zero brightness.
        loop {
            let dimmed = plan.dimmed(display, (-f64::from(self.steps) / STEPS_AN_OCTAVE).exp2());
            if fits(&dimmed) {
                return Some(dimmed);
            }
            self.steps += 1;
            self.note(self.steps, now);
        }
    }

    fn note(&mut self, need: u32, now: Duration) {
        self.needs.retain(|&(steps, _)| steps > need);
        self.needs.push_back((need, now));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The brightness of each of 150 frames at 50 a second, where white draws 4 times the limit.
    fn brightnesses(code: impl Fn(u32) -> u8) -> Vec<f64> {
        let mut display = Display::demo();
        display.power.limit_amps = Some(7.1);
        let plan = Plan::new(&display).unwrap();
        let mut limiter = Limiter::new(&display, &plan).unwrap();
        let mut active = plan.clone();
        let frame = |index| {
            let codes = vec![code(index); display.map.leds.len()];
            if let Some(dimmed) =
                limiter.admit(&codes, 0, STEP_TIME * index, &display, &plan, Some(&active))
            {
                active = dimmed;
            }
            active.brightness
        };
        (0..150).map(frame).collect()
    }

    #[test]
    fn it_recovers_in_small_steps_after_a_pause() {
        let seen = brightnesses(|frame| if frame == 0 { 255 } else { 40 });
        assert!(seen[..50].iter().all(|share| (0.23..0.26).contains(share)));
        assert!(
            seen.windows(2)
                .all(|pair| (1.0..1.03).contains(&(pair[1] / pair[0])))
        );
        assert_eq!(seen[149], 1.0);
    }

    #[test]
    fn a_flashing_or_wavering_picture_does_not_pump() {
        let flashing = brightnesses(|frame| if frame % 40 < 5 { 255 } else { 0 });
        let wavering = brightnesses(|frame| 255 - (frame / 70 % 2) as u8);
        for seen in [flashing, wavering] {
            assert!(seen.iter().all(|&share| share == seen[0] && share < 0.26));
        }
    }
}
