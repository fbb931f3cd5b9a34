//! The settings as one table of a list sees them: its own keys first, and then the display's.

use std::rc::Rc;

use super::{Setting, Settings, leaf};
use crate::{
    display::{DisplayError, GivenAt, Problem, keys, kinds::Subtable},
    spelling::nearest,
};

pub struct TableSettings {
    /// Such as `grid.modules[2]`.
    name: String,
    place: GivenAt,
    /// Each under the full name of the key that it stands for.
    entries: Vec<Setting>,
}

impl TableSettings {
    pub(super) fn entry(&self, key: &str) -> Option<&Setting> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    /// The display's own keys are checked first, so the fault is at one of the table's keys, at one
    /// that it has `inherited` and must give anew, or in the table as a whole.
    pub fn error_at(
        &self,
        likely_keys: &[&str],
        inherited: Option<&str>,
        problem: Problem,
    ) -> DisplayError {
        let own = likely_keys.iter().find_map(|key| self.entry(key));
        let (place, key) = match (own, inherited) {
            (Some(entry), _) => (&entry.place, self.name_of(&entry.key)),
            (None, Some(key)) => (&self.place, self.name_of(key)),
            (None, None) => (&self.place, self.name.clone()),
        };
        DisplayError::new(place.clone(), &key, problem)
    }

    fn name_of(&self, key: &str) -> String {
        format!("{}.{}", self.name, leaf(key))
    }
}

impl Settings {
    /// With `table`, which is at `index` in the key `list`. It may have any of the keys `names`,
    /// which it writes without their sections.
    pub fn with_table(
        &self,
        list: &str,
        index: usize,
        table: &Subtable,
        names: &[&'static str],
    ) -> Result<Self, DisplayError> {
        let place = |line| match self.entry(list).map(|entry| &entry.place) {
            Some(place @ GivenAt::Override(_)) => place.clone(),
            _ => GivenAt::Line(line),
        };
        let mut own = TableSettings {
            name: format!("{list}[{index}]"),
            place: place(table.line),
            entries: Vec::new(),
        };
        for field in &table.fields {
            let Some(&key) = names.iter().find(|name| leaf(name) == field.name) else {
                let key = format!("{}.{}", own.name, field.name);
                let problem = foreign_key(&field.name, names);
                return Err(DisplayError::new(place(field.line), &key, problem));
            };
            own.entries.push(Setting {
                key: key.to_owned(),
                place: place(field.line),
                value: Some(Rc::clone(&field.value)),
            });
        }
        Ok(Self {
            entries: Rc::clone(&self.entries),
            table: Some(own),
        })
    }

    /// Whether the table of [`Settings::with_table`] gives `key`.
    pub fn is_in_table(&self, key: &str) -> bool {
        (self.table.as_ref()).is_some_and(|table| table.entry(key).is_some())
    }

    /// What a message calls `key`.
    pub fn name_of(&self, key: &str) -> String {
        match &self.table {
            Some(table) if self.is_in_table(key) => table.name_of(key),
            _ => key.to_owned(),
        }
    }
}

/// Why a table that may have the keys `names` cannot have `name`.
fn foreign_key(name: &str, names: &[&'static str]) -> Problem {
    let nearest = nearest(name, names.iter().map(|name| leaf(name)));
    // `chains` is a key of the display, but more likely a slip for `chain`.
    let is_plural = name.strip_suffix('s') == Some(nearest);
    match keys::NAMES.iter().find(|key| leaf(key) == name) {
        Some(key) if !is_plural => Problem::BadValue {
            found: "this key in a table of the list".into(),
            wanted: format!("it as `{key}`, which applies to the whole display"),
        },
        _ => Problem::UnknownKey { nearest },
    }
}
