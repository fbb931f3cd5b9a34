//! The keys of a display file as they are written, to say what an edit has changed.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};
use toml_edit::{DocumentMut, Item, Value};

/// The keys whose value may be the path of a file.
const FILE_KEYS: [&str; 3] = ["board.layout", "panel.map", "color.correction"];

/// The longest value that a message quotes.
const MAX_QUOTED_BYTES: usize = 40;

/// Each key with its section, and its value. A text is without its quotes.
#[derive(Clone, Default)]
pub struct Keys(BTreeMap<String, String>);

fn written(item: &Item) -> String {
    match item.clone().into_value() {
        Ok(Value::String(text)) => text.into_value(),
        Ok(value) => value.decorated("", "").to_string(),
        Err(_) => String::new(),
    }
}

impl Keys {
    /// Those of `text`, under `overrides`. A text that is not TOML has none.
    pub fn of(text: &str, overrides: &[String]) -> Self {
        let document: DocumentMut = text.parse().unwrap_or_default();
        let mut keys = BTreeMap::new();
        for (section, item) in document.iter() {
            let items = item.as_table_like().into_iter().flat_map(|it| it.iter());
            keys.extend(items.map(|(name, item)| (format!("{section}.{name}"), written(item))));
        }
        for (key, value) in overrides.iter().filter_map(|text| text.split_once('=')) {
            let value = value.trim().trim_matches(['"', '\'']);
            keys.insert(key.trim().into(), value.into());
        }
        Self(keys)
    }

    /// The files that they may name, from `folder`.
    pub fn files(&self, folder: &Path) -> impl Iterator<Item = PathBuf> {
        let names = FILE_KEYS.iter().filter_map(|&key| self.0.get(key));
        names.map(|name| folder.join(name))
    }

    /// A phrase for each key that `new` has otherwise.
    pub fn changes_to(&self, new: &Self) -> Vec<String> {
        let change = |key: &String| {
            let values = [self, new].map(|keys| keys.0.get(key));
            let is_long = |value: &&String| value.len() > MAX_QUOTED_BYTES || value.contains('\n');
            Some(match values {
                [old, new] if old == new => return None,
                [_, None] => format!("{key} is removed"),
                _ if values.iter().flatten().any(is_long) => format!("{key} has changed"),
                [Some(old), Some(new)] => format!("{key} is {new}, and was {old}"),
                [None, Some(new)] => format!("{key} is {new}, and was not set"),
            })
        };
        let keys: BTreeSet<_> = self.0.keys().chain(new.0.keys()).collect();
        keys.into_iter().filter_map(change).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_changed_values_are_named_whatever_the_form_of_the_file() {
        let set = ["color.red=1".to_owned()];
        let old = "[color]\nred = 0.1\nblue = 0.5 # cold\ncurve = 'srgb'\n[timing]\nplanes = 9";
        let new = "color = { curve = \"srgb\", red = 0.2, blue = 0.7, green = 0.9 }";
        assert_eq!(
            Keys::of(old, &set).changes_to(&Keys::of(new, &set)),
            [
                "color.blue is 0.7, and was 0.5",
                "color.green is 0.9, and was not set",
                "timing.planes is removed"
            ]
        );
    }
}
