//! Which colour table each output uses, as a pattern that repeats along the lanes.

use crate::{
    map::{Color, Map},
    protocol::MAX_PHASES,
};

/// The table of an output with no LED.
pub const UNUSED: u8 = 3;

/// The colour table for an LED: that of its first channel.
pub fn table_of(color: Color) -> u8 {
    color.channels().start as u8
}

/// The contents of [`crate::protocol::Table::Selects`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selects {
    /// Position p uses phase p modulo the length of this.
    pub phases: Vec<[u8; 16]>,
    /// The first table serves every LED, so it cannot hold a colour's balance.
    pub shared: bool,
}

impl Selects {
    /// The shortest pattern that gives every LED its own colour's table. Where the wiring has none,
    /// all LEDs share the first table.
    pub fn new(map: &Map) -> Self {
        let fitting = (1..=MAX_PHASES).find_map(|length| Self::of_length(map, length));
        fitting.unwrap_or(Self {
            phases: vec![[0; 16]],
            shared: true,
        })
    }

    fn of_length(map: &Map, length: usize) -> Option<Self> {
        let mut phases = vec![[UNUSED; 16]; length];
        for (output, led) in map.wired() {
            let (entry, table) = (
                &mut phases[output.position % length][output.lane],
                table_of(led.color),
            );
            if ![UNUSED, table].contains(entry) {
                return None;
            }
            *entry = table;
        }
        let shared = map.wired().all(|(_, led)| led.color == Color::Single);
        Some(Self { phases, shared })
    }

    /// The table that the board uses for an output.
    pub fn table(&self, position: usize, lane: usize) -> u8 {
        self.phases[position % self.phases.len()][lane]
    }
}
