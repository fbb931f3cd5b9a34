//! From the display file's wishes to the goals of the search, and to an error where they cannot be met.

use super::{
    Clocking, FLICKER_FREE_REFRESH_HZ, Plan, cells, groups_at_once,
    search::{Candidate, Goal, Score, Search},
    sequence::SlotSequence,
};
use crate::display::Display;
use std::sync::Arc;

/// `timing.light` by default. Row changes cost a multiplexed display some light whatever its table.
const MULTIPLEXED_LIGHT: f64 = 0.8;
const STATIC_LIGHT: f64 = 0.9;

/// By default it is at most this share of the most that there can be, which leaves the search some room.
const SHARE_OF_MOST: f64 = 0.92;

/// `timing.refresh_hz` or `timing.light` is out of reach.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum PlanError {
    #[error(
        "timing.refresh_hz: {wanted} Hz is out of reach; the highest refresh rate that works is \
         {nearest} Hz, at {:.0} % of the panel's maximum brightness. Shorter chains, fewer scan rows \
         or a faster shift clock raise it",
        100.0 * light
    )]
    Refresh {
        wanted: f64,
        nearest: f64,
        light: f64,
    },
    #[error(
        "timing.light: {wanted} is out of reach at a refresh rate of {hz} Hz; the most that works is \
         {nearest}. Lower it, or lower timing.refresh_hz"
    )]
    LightAtRefresh { wanted: f64, nearest: f64, hz: f64 },
    #[error(
        "timing.light: {wanted} is out of reach; the most that works is {nearest}. Shorter chains, \
         fewer bit planes or a faster shift clock raise it"
    )]
    Light { wanted: f64, nearest: f64 },
}

/// The search for `display`, where it must be able to give as little as `light`.
fn search<'a>(display: &Display, clocking: &'a Clocking, light: f64) -> Option<Search<'a>> {
    Search::deepest(clocking, display.timing.planes, cells(display), light)
}

/// The share of `light` that `power.limit_amps` leaves when every LED is full on.
fn limited_to(display: &Display, light: f64) -> f64 {
    display.typical_limit_amps().map_or(1.0, |limit| {
        let wired = display.map.wired();
        let milliamps: f64 = wired
            .map(|(output, _)| display.milliamps(output.lane, output.position))
            .sum();
        (limit / (milliamps / 1e3 * light / display.map.rows as f64)).min(1.0)
    })
}

fn fastest_of<'a>(search: &'a Search, least_light: f64) -> Option<Candidate<'a>> {
    let merit = |score: &Score| {
        (score.light >= least_light).then(|| score.refresh.ln() + score.light / 100.0)
    };
    search.steady(&Goal::for_light(least_light), merit)
}

impl Plan {
    /// Searches for the slot table with the least camera error for the display's chip, geometry and
    /// brightness. Where no table repeats often enough, it takes plain bit planes.
    pub fn new(display: &Display) -> Result<Self, PlanError> {
        let clocking = Clocking::new(display);
        let search = search(display, &clocking, 1.0);
        let Some((search, brightest)) = search
            .as_ref()
            .and_then(|search| Some((search, search.brightest()?)))
        else {
            return Ok(Self::plain(display));
        };
        let mut full = least_error(display, search, None, brightest)?;
        if full.score.refresh < FLICKER_FREE_REFRESH_HZ && display.timing.light.is_none() {
            full = without_flicker(display, search, &full).unwrap_or(full);
        }
        let white_unconstrained = full.score.light;
        let min_hz = display.timing.refresh_hz.filter(|&hz| hz > 0.0);
        if let Some(hz) = min_hz.filter(|&hz| hz > full.score.refresh) {
            full = least_error(display, search, min_hz, brightest_at(hz, search, full)?)?;
        }
        let dimmed = dimmed(display, search, min_hz, &full);
        let (white, brightness) = (full.score.light, display.color.brightness);
        let full = Arc::new(full.sequence);
        let (sequence, share) = match dimmed {
            Some((sequence, share)) => (Arc::new(sequence), share),
            None => (full.clone(), brightness),
        };
        Ok(Self {
            white_unconstrained,
            full,
            ..Self::from_sequence(display, sequence, share, white, brightness)
        })
    }

    /// The plan with the most refresh of those that give `least_light` or more.
    pub fn fastest(display: &Display, least_light: f64) -> Option<Self> {
        let clocking = Clocking::new(display);
        let search = search(display, &clocking, 1.0)?;
        let fastest = fastest_of(&search, least_light)?;
        Some(Self::with_measured_white(display, fastest.sequence))
    }
}

/// For a slow display: a table that does not flicker as `usual` does, if one keeps most of its light.
fn without_flicker<'a>(
    display: &Display,
    search: &'a Search,
    usual: &Candidate<'a>,
) -> Option<Candidate<'a>> {
    let brightest = brightest_at(FLICKER_FREE_REFRESH_HZ, search, usual.clone()).ok()?;
    let found = least_error(display, search, Some(FLICKER_FREE_REFRESH_HZ), brightest).ok()?;
    (found.score.light >= 0.7 * usual.score.light).then_some(found)
}

/// The brightest table with a refresh rate of `min_hz` or more, which `usual` does not have.
fn brightest_at<'a>(
    min_hz: f64,
    search: &'a Search,
    usual: Candidate<'a>,
) -> Result<Candidate<'a>, PlanError> {
    let found = search.steady(&Goal::for_light(0.0), |score| {
        (score.refresh >= min_hz).then_some(score.light)
    });
    let found = found.or_else(|| fastest_of(search, 0.0));
    let found = found.filter(|found| found.score.refresh > usual.score.refresh);
    match found.unwrap_or(usual) {
        found if found.score.refresh >= min_hz => Ok(found),
        fastest => Err(PlanError::Refresh {
            wanted: min_hz,
            nearest: fastest.score.refresh.floor(),
            light: fastest.score.light,
        }),
    }
}

/// The table with the least camera error at the display's light. `brightest` has the most light at `min_hz`.
fn least_error<'a>(
    display: &Display,
    search: &'a Search,
    min_hz: Option<f64>,
    brightest: Candidate<'a>,
) -> Result<Candidate<'a>, PlanError> {
    let (wanted, most) = (display.timing.light, brightest.score.light);
    let usual = match display.map.rows {
        1 => STATIC_LIGHT,
        _ => MULTIPLEXED_LIGHT,
    };
    let light = wanted.unwrap_or(usual.min(SHARE_OF_MOST * most));
    let best = |light, shutter| {
        let goal = Goal {
            min_hz,
            shutter,
            limited_to: limited_to(display, light),
            ..Goal::for_light(light)
        };
        search.best(&goal, min_hz.map(|_| &brightest))
    };
    // A refresh rate and a shutter together may need more light to be given up than either alone.
    let shares = match (wanted, min_hz) {
        (None, Some(_)) => &[1.0, 0.9, 0.8, 0.7][..],
        _ => &[1.0],
    };
    let named = |shutter| {
        shares
            .iter()
            .find_map(|share| best(share * light, Some(shutter)))
    };
    let found = match display
        .timing
        .shutter
        .and_then(|shutter| Some((shutter, named(shutter)?)))
    {
        // An exposure of a few slots can catch less error from a table that does not repeat in it.
        Some((shutter, named)) if named.leaves_out_much() => {
            let both = [named].into_iter().chain(best(light, None));
            let rated = both.map(|found| (found.camera_error(shutter, search.clocking), found));
            rated
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, found)| found)
        }
        Some((_, named)) => Some(named),
        None => best(light, None),
    };
    let (wanted, nearest) = (light, (1000.0 * most).floor() / 1000.0);
    match (found, min_hz) {
        (Some(found), _) => Ok(found),
        (None, _) if light <= most => Ok(brightest),
        (None, Some(hz)) => Err(PlanError::LightAtRefresh {
            wanted,
            nearest,
            hz,
        }),
        (None, None) => Err(PlanError::Light { wanted, nearest }),
    }
}

/// A table of its own for the display's brightness, which has time for more pieces than `full`. It comes with
/// the share of its light that gives that brightness. With a named shutter there is none, so that the period stays.
fn dimmed(
    display: &Display,
    full_depth: &Search,
    min_hz: Option<f64>,
    full: &Candidate,
) -> Option<(SlotSequence, f64)> {
    let (white, brightness) = (full.score.light, display.color.brightness);
    if brightness <= 0.0 || brightness >= 1.0 || full.sequence.fixed_period.is_some() {
        return None;
    }
    let clocking = full_depth.clocking;
    let groups_at_once = groups_at_once(display, clocking, brightness);
    // Turns take the time that dimming frees, and more of it as the current limit dims further.
    let turns = groups_at_once.map_or(1, |_| clocking.groups);
    let goal = Goal {
        light: white * (brightness * turns as f64).min(1.0),
        dimmed_to: Some(white * brightness),
        groups_at_once,
        limited_to: limited_to(display, white * brightness),
        min_hz,
        shutter: None,
    };
    let search = search(display, clocking, white * brightness)?;
    // Shorter pulses leave longer gaps, so even `full` may now miss a refresh rate.
    let fast_enough = |min_hz: f64| {
        let merit = |score: &Score| {
            let shortfall = (0.995 * white * brightness / score.light).ln().max(0.0);
            (score.refresh >= min_hz)
                .then(|| score.depth as f64 + score.refresh.ln() / 2.0 - 100.0 * shortfall)
        };
        full_depth
            .steady(&goal, merit)
            .filter(|found| found.score.light >= 0.99 * white * brightness)
    };
    let found = search.best(&goal, None).or_else(|| fast_enough(min_hz?))?;
    Some((found.sequence, found.dimming.share))
}
