//! The values of a display file and its overrides, each with the place that gave it.

mod table;

use std::rc::Rc;

use table::TableSettings;
use toml::de::{DeTable, DeValue};

use super::{
    DisplayError, GivenAt, Problem, VERSION,
    keys::{self, Key},
    kinds::{Value, integer},
};
use crate::spelling::{nearest, shortened};

/// The most names, values, signs, comments and line ends in a file. The parser takes about 100 bytes
/// for each, and the longest list that a display can need has a tenth as many.
const MAX_TOKENS: usize = 1_000_000;

#[derive(Clone)]
struct Setting {
    key: String,
    place: GivenAt,
    /// `None` for a section's heading.
    value: Option<Rc<Value>>,
}

pub struct Settings {
    /// In the order given. The last one for a key wins.
    entries: Rc<[Setting]>,
    /// One table of a list, whose keys win over all of those.
    table: Option<TableSettings>,
}

impl Settings {
    /// Checks the syntax, the version and the names. Values are checked as they are read.
    pub fn parse(text: &str, overrides: &[String]) -> Result<Self, DisplayError> {
        let mut entries = file_entries(text)?;
        for argument in overrides {
            entries.push(override_entry(argument)?);
        }
        let settings = Self {
            entries: entries.into(),
            table: None,
        };
        // A newer file may have keys that are unknown here, and they are not its fault.
        let any_version = Key {
            name: keys::VERSION.name,
            read: |value| integer(value, 1, usize::MAX),
        };
        if let Ok(Some(version)) = settings.get(&any_version)
            && version > VERSION
        {
            return Err(settings.error_at(&[any_version.name], Problem::NewerVersion(version)));
        }
        settings.entries.iter().try_for_each(check_name)?;
        settings.require(&keys::VERSION)?;
        Ok(settings)
    }

    pub fn get<T>(&self, key: &Key<T>) -> Result<Option<T>, DisplayError> {
        let value = self
            .entry(key.name)
            .and_then(|entry| entry.value.as_deref());
        value
            .map(key.read)
            .transpose()
            .map_err(|problem| self.error_at(&[key.name], problem))
    }

    pub fn require<T>(&self, key: &Key<T>) -> Result<T, DisplayError> {
        self.get(key)?.ok_or_else(|| {
            let wanted = key.wanted();
            let fix = match key.name.split_once('.') {
                Some((section, name)) => format!("`{name}` under `[{section}]`: {wanted}"),
                None => format!("`{} = {wanted}` at the top of the file", key.name),
            };
            self.error_at(&[key.name], Problem::Missing { fix })
        })
    }

    /// Places a problem that any of `likely_keys` may have caused, the likeliest first.
    /// An override comes before the file, since it is what the user has just changed.
    pub fn error_at(&self, likely_keys: &[&str], problem: Problem) -> DisplayError {
        if let Some(table) = &self.table {
            let inherited = likely_keys.iter().find(|key| self.entry(key).is_some());
            return table.error_at(likely_keys, inherited.copied(), problem);
        }
        let given = likely_keys.iter().filter_map(|key| self.entry(key));
        if let Some(entry) = given.min_by_key(|entry| matches!(entry.place, GivenAt::Line(_))) {
            return DisplayError::new(entry.place.clone(), &entry.key, problem);
        }
        let key = likely_keys.first().copied().unwrap_or_default();
        let heading = key
            .split_once('.')
            .and_then(|(section, _)| self.entry(section));
        let place = heading.map_or(GivenAt::Absent, |entry| entry.place.clone());
        DisplayError::new(place, key, problem)
    }

    /// Says that what was `found` is not allowed, and what is `wanted`, as [`Settings::error_at`] places it.
    pub fn refuse<T>(
        &self,
        likely_keys: &[&str],
        found: impl ToString,
        wanted: impl ToString,
    ) -> Result<T, DisplayError> {
        let (found, wanted) = (found.to_string(), wanted.to_string());
        Err(self.error_at(likely_keys, Problem::BadValue { found, wanted }))
    }

    /// Gives the cause and the fix of a [`Problem::Conflict`], as [`Settings::error_at`] places it.
    pub fn conflict<T>(&self, likely_keys: &[&str], text: &str) -> Result<T, DisplayError> {
        Err(self.error_at(likely_keys, Problem::Conflict(text.into())))
    }

    /// Whether `key` is given and takes the place of `other`, as an override does of a line of the
    /// file, and a table's key of either. `None` where both are given in the same way.
    pub fn has_priority(&self, key: &str, other: &str) -> Option<bool> {
        let is_override = |entry: &Setting| matches!(entry.place, GivenAt::Override(_));
        let rank = |key| (self.entry(key)).map(|entry| (self.is_in_table(key), is_override(entry)));
        let (ours, theirs) = (rank(key), rank(other));
        (ours.is_none() || ours != theirs).then_some(ours > theirs)
    }

    fn entry(&self, key: &str) -> Option<&Setting> {
        let own = self.table.as_ref().and_then(|table| table.entry(key));
        own.or_else(|| self.entries.iter().rfind(|entry| entry.key == key))
    }
}

fn file_entries(text: &str) -> Result<Vec<Setting>, DisplayError> {
    if let Some(token) = toml_parser::Source::new(text).lex().nth(MAX_TOKENS) {
        let line = text.as_bytes()[..token.span().start()]
            .split(|&byte| byte == b'\n')
            .count();
        let problem = Problem::BadValue {
            found: format!("a file of more than {MAX_TOKENS} TOML tokens"),
            wanted: "only the display's keys, and list its LEDs in a `panel.map`".into(),
        };
        return Err(DisplayError::new(GivenAt::Line(line), "", problem));
    }
    let line_ends: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let line_at = |offset| line_ends.partition_point(|&end| end < offset) + 1;

    let table = DeTable::parse(text).map_err(|error| {
        let line = line_at(error.span().map_or(0, |span| span.start));
        let assignment = text
            .lines()
            .nth(line - 1)
            .and_then(|text| text.split_once('='));
        let key = assignment.map_or("", |(key, _)| key.trim());
        DisplayError::new(
            GivenAt::Line(line),
            key,
            Problem::Syntax(error.message().to_owned()),
        )
    })?;

    let mut found = Vec::new();
    for (outer, value) in table.get_ref() {
        let name = shortened(outer.get_ref());
        if let DeValue::Table(section) = value.get_ref() {
            found.push((outer.span().start, name.clone(), None));
            found.extend(section.iter().map(|(inner, value)| {
                let key = format!("{name}.{}", inner.get_ref());
                (inner.span().start, key, Some(value))
            }));
        } else {
            found.push((outer.span().start, name, Some(value)));
        }
    }
    found.sort_by_key(|(offset, ..)| *offset);
    let entries = found.into_iter().map(|(offset, key, value)| Setting {
        key,
        place: GivenAt::Line(line_at(offset)),
        value: value.map(|value| Rc::new(Value::from_toml(value, Some(&line_at)))),
    });
    Ok(entries.collect())
}

fn override_entry(argument: &str) -> Result<Setting, DisplayError> {
    let place = GivenAt::Override(argument.to_owned());
    match argument
        .split_once('=')
        .map(|(key, value)| (key.trim(), value.trim()))
    {
        Some((key, value)) if !key.is_empty() && !value.is_empty() => Ok(Setting {
            key: key.to_owned(),
            place,
            value: Some(Rc::new(Value::from_argument(value))),
        }),
        _ => Err(DisplayError::new(place, "", Problem::OverrideSyntax)),
    }
}

fn check_name(entry: &Setting) -> Result<(), DisplayError> {
    let key = entry.key.as_str();
    let sections = || {
        keys::NAMES
            .iter()
            .filter_map(|name| Some(name.split_once('.')?.0))
    };
    let is_section = sections().any(|section| section == key);
    let problem = match (&entry.value, &entry.place) {
        (None, _) if is_section => return Ok(()),
        (None, _) => Problem::UnknownSection {
            nearest: nearest(key, sections()),
        },
        _ if keys::NAMES.contains(&key) => return Ok(()),
        (_, GivenAt::Line(_)) if is_section => Problem::NotASection(key.to_owned()),
        _ => Problem::UnknownKey {
            nearest: nearest_key(key),
        },
    };
    Err(DisplayError::new(entry.place.clone(), key, problem))
}

/// A key's name without its section.
fn leaf(key: &str) -> &str {
    key.rsplit_once('.').map_or(key, |(_, leaf)| leaf)
}

/// A right name in the wrong section is nearer than any misspelling.
fn nearest_key(key: &str) -> &'static str {
    let names = keys::NAMES.iter().copied();
    let with_leaf = |wanted| names.clone().filter(move |name| leaf(name) == wanted);
    let found = [
        nearest(key, with_leaf(leaf(key))),
        with_leaf(leaf(key)).next().unwrap_or_default(),
        nearest(key, names.clone()),
        (with_leaf(nearest(leaf(key), names.clone().map(leaf))).next()).unwrap_or_default(),
    ];
    found
        .into_iter()
        .find(|name| !name.is_empty())
        .unwrap_or_default()
}
