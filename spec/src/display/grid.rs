//! The `[grid]` section: how modules make up the canvas, and the chains that they hang on.

use super::{DisplayError, Problem, error::either, keys, settings::Settings};
use crate::{layout::MAX_LANES, map::Map};

/// Modules go to the chains in equal runs, in reading order. Positions rise in that order too.
pub struct Grid {
    across: usize,
    down: usize,
    pub chains: usize,
}

impl Grid {
    pub fn read(settings: &Settings) -> Result<Self, DisplayError> {
        let count = |key| settings.get(key).map(|count| count.unwrap_or(1));
        let (across, down, chains) = (
            count(&keys::ACROSS)?,
            count(&keys::DOWN)?,
            count(&keys::CHAINS)?,
        );
        let divides = |chains: &usize| (across * down).is_multiple_of(*chains);
        if !divides(&chains) {
            let problem = Problem::BadValue {
                found: chains.to_string(),
                wanted: format!(
                    "{}, so that the chains are equal",
                    either((1..=MAX_LANES).filter(divides))
                ),
            };
            return Err(settings.blame(&[keys::CHAINS.name], problem));
        }
        Ok(Self {
            across,
            down,
            chains,
        })
    }

    pub fn modules_per_chain(&self) -> usize {
        self.across * self.down / self.chains
    }

    /// The whole display, from one module's map.
    pub fn map(&self, module: &Map) -> Map {
        let mut map = Map {
            width: self.across * module.width,
            height: self.down * module.height,
            lanes: self.chains * module.lanes,
            rows: module.rows,
            positions: self.modules_per_chain() * module.positions,
            leds: vec![None; self.across * self.down * module.leds.len()],
        };
        for index in 0..self.across * self.down {
            for (mut output, mut led) in module.wired() {
                output.lane += index / self.modules_per_chain() * module.lanes;
                output.position += index % self.modules_per_chain() * module.positions;
                led.x += (index % self.across * module.width) as u16;
                led.y += (index / self.across * module.height) as u16;
                let place = map.index(output);
                map.leds[place] = Some(led);
            }
        }
        map
    }
}
