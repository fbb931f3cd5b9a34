//! `store`: its result, as JSON and as text.

use crate::store::{EncodedShow, ROOM};
use indicatif::BinaryBytes;
use serde_json::{Value, json};
use std::{fmt::Display, time::Duration};

pub struct Report {
    pub value: Value,
    pub text: String,
}

impl Report {
    /// It describes the largest share of a wall, which is the first to run out of room.
    pub fn new(show: &EncodedShow) -> Self {
        let headers = show.boards.iter().map(|board| &board.header);
        let header = (headers.max_by_key(|header| header.bytes)).unwrap_or(&show.boards[0].header);
        let used = u64::from(header.bytes);
        let free = ROOM as u64 - used;
        let mut value = json!(header);
        value["free_bytes"] = free.into();
        value["dropped"] = show.dropped.into();
        let (used, free) = (BinaryBytes(used), BinaryBytes(free));
        let text =
            format!("Show {header}\nIt takes {used} of the flash, and {free} of room is left");
        Self { value, text }
    }

    /// Adds `item` to the list called `key`, and a line that says what was `done` with it.
    pub fn add(&mut self, key: &str, item: impl Display, done: &str) {
        self.text += &format!("\n{done} {item}");
        match self.value[key].as_array_mut() {
            Some(items) => items.push(item.to_string().into()),
            None => self.value[key] = json!([item.to_string()]),
        }
    }

    /// Adds the `time` from the virtual board's power-on until its first frame was lit.
    pub fn add_first_frame(&mut self, time: Duration) {
        let millis = time.as_secs_f64() * 1e3;
        self.value["first_frame_ms"] = millis.into();
        self.text += &format!(
            "\nWith no host, the virtual board lit the first frame after {millis:.1} ms of board time"
        );
    }
}
