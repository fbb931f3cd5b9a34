//! A connected wall with its current display settings, for programs that stay connected.

use super::Wall;
use crate::config::{ConfigWatcher, Part};
use chainlight_spec::{display::Display, plan::Plan};
use std::thread::{self, JoinHandle};

/// The display that was planned, and its parts unless that failed.
type Planned = (Display, Option<Vec<Part>>);

pub struct Session {
    pub wall: Wall,
    pub display: Display,
    /// The brightness of the display file, which [`Session::set_brightness`] overrides.
    configured_brightness: f64,
    /// For each board, the last plan that a search made.
    plans: Vec<Plan>,
    /// The search for a new brightness, which runs beside the frames.
    search: Option<JoinHandle<Planned>>,
}

fn plans(parts: &[Part]) -> Vec<Plan> {
    parts.iter().map(|part| part.plan.clone()).collect()
}

impl Session {
    /// `wall` was connected with `parts`, which are those of `display`.
    pub fn new(wall: Wall, display: Display, parts: Vec<Part>) -> Self {
        Self {
            wall,
            configured_brightness: display.color.brightness,
            display,
            plans: plans(&parts),
            search: None,
        }
    }

    /// Applies new plans for the same boards and canvas.
    fn retune(&mut self, parts: Vec<Part>) {
        self.plans = plans(&parts);
        self.wall.retune(parts);
    }

    /// `share` is from 0 to 1. It acts from the next frame or idle time on, with the slot table that there
    /// is. [`Session::take_better_plans`] later brings one that is made for it.
    pub fn set_brightness(&mut self, share: f64) {
        self.display.color.brightness = share;
        let rescaled = |(display, plan): (Display, &Plan)| Part {
            plan: plan.with_brightness_of(&display),
            display,
        };
        let parts = self.display.boards().zip(&self.plans).map(rescaled);
        self.wall.retune(parts.collect());
        self.start_search();
    }

    /// Whether `plans` were made for another brightness. With a named shutter a search would only rescale too.
    fn needs_search(&self) -> bool {
        self.plans[0].brightness != self.display.color.brightness
            && self.display.timing.shutter.is_none()
    }

    fn start_search(&mut self) {
        if self.needs_search() && self.search.is_none() {
            let display = self.display.clone();
            self.search = Some(thread::spawn(move || {
                let parts = Part::all(&display).ok();
                (display, parts)
            }));
        }
    }

    /// Applies the plans for the latest brightness if they are ready, and says whether it did. It never waits.
    pub fn take_better_plans(&mut self) -> bool {
        let Some(search) = self.search.take_if(|search| search.is_finished()) else {
            return false;
        };
        match search.join() {
            Ok((display, Some(parts))) if self.needs_search() && display == self.display => {
                self.retune(parts);
                return true;
            }
            Ok((_, Some(_))) => self.start_search(),
            // The rescaled plans will do.
            Ok((_, None)) | Err(_) => (),
        }
        false
    }

    /// Applies a change of the display file, and gives the display as the file now has it. A brightness that
    /// was set stays, unless the file's own has changed.
    pub fn reload(&mut self, watcher: &ConfigWatcher) -> Option<Display> {
        let (display, parts) = watcher.poll()?;
        let (chosen, configured) = (self.display.color.brightness, display.color.brightness);
        let before = std::mem::replace(&mut self.configured_brightness, configured);
        self.display = display.clone();
        if configured == before && chosen != configured {
            self.plans = plans(&parts);
            self.set_brightness(chosen);
        } else {
            self.retune(parts);
        }
        Some(display)
    }
}
