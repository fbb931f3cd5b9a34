//! A display file that is being edited. Comments and untouched keys stay as they are.

use super::display_file::{self, DisplayFileError};
use crate::output::{files::AtomicFile, inputs::is_same_file};
use anyhow::ensure;
use chainlight_spec::display::Display;
use std::{
    fmt,
    path::{Path, PathBuf},
};
use toml_edit::{DocumentMut, Item, TableLike, TomlError, Value};

/// The keys of the wiring, which `identify` replaces as a whole.
const WIRING: [&str; 9] = [
    "panel.map",
    "panel.scan_rows",
    "panel.lanes",
    "panel.colors",
    "panel.color_wiring",
    "panel.wiring",
    "panel.block",
    "panel.bands",
    "panel.half_turn",
];

/// The keys that describe more than one panel, or that are valid only once the wiring is right.
const BEYOND_A_PANEL: [&str; 7] = [
    "grid",
    "wall",
    "driver.gain",
    "color.correction",
    "timing.light",
    "timing.refresh_hz",
    "timing.shutter",
];

#[derive(Clone)]
pub struct Draft {
    document: DocumentMut,
    /// Where it is to be written. The files that it names are relative to this.
    path: PathBuf,
}

impl Draft {
    pub fn new(text: &str, path: &Path) -> Result<Self, TomlError> {
        Ok(Self {
            document: text.parse()?,
            path: path.to_owned(),
        })
    }

    /// With each `KEY=VALUE` written into it, as `--set` means it.
    pub fn with(&self, settings: &[String]) -> Self {
        let mut draft = self.clone();
        for (key, text) in settings
            .iter()
            .filter_map(|setting| setting.split_once('='))
        {
            let value = text
                .trim()
                .parse()
                .unwrap_or_else(|_| Value::from(text.trim()));
            draft.set(key.trim(), value);
        }
        draft
    }

    /// With the keys of the wiring replaced by `settings`.
    pub fn rewired(&self, settings: &[String]) -> Self {
        let is_given = |key: &&str| {
            settings
                .iter()
                .any(|setting| setting.starts_with(&format!("{key}=")))
        };
        self.without(WIRING.into_iter().filter(|key| !is_given(key)))
            .with(settings)
    }

    pub fn unwired(&self) -> Self {
        self.rewired(&[])
    }

    /// The draft reduced to one panel on one board, with a single bit plane, which is enough for on and off.
    pub fn alone(&self) -> Self {
        self.without(BEYOND_A_PANEL)
            .with(&["timing.planes=1".into()])
    }

    /// The panel's width and height, where the file gives them.
    pub fn size(&self) -> Option<(usize, usize)> {
        let panel = find(self.document.as_table(), "panel")?.as_table_like()?;
        let side = |key| usize::try_from(find(panel, key)?.as_integer()?).ok();
        side("width").zip(side("height"))
    }

    /// The value of a key that holds text, in the file's own letter case.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.item(key)?.as_str()
    }

    pub fn has(&self, key: &str) -> bool {
        self.item(key).is_some()
    }

    fn item(&self, key: &str) -> Option<&Item> {
        let (section, leaf) = key.split_once('.')?;
        find(
            find(self.document.as_table(), section)?.as_table_like()?,
            leaf,
        )
    }

    pub fn load(&self) -> Result<Display, DisplayFileError> {
        self.load_with(&[])
    }

    /// `overrides` are not the user's, so an error does not cite them.
    pub fn load_with(&self, overrides: &[String]) -> Result<Display, DisplayFileError> {
        self.load_citing(overrides, |_| None)
    }

    /// `typed` is as for [`DisplayFileError::citing`].
    pub fn load_citing(
        &self,
        overrides: &[String],
        typed: impl Fn(&str) -> Option<String>,
    ) -> Result<Display, DisplayFileError> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        display_file::parse(
            self.path.display().to_string(),
            &self.to_string(),
            folder,
            overrides,
        )
        .map(|loaded| loaded.display)
        .map_err(|error| error.citing(typed))
    }

    pub fn without<'a>(&self, keys: impl IntoIterator<Item = &'a str>) -> Self {
        let mut draft = self.clone();
        for key in keys {
            if let Some((table, name)) = draft.place_of(key, false) {
                table.remove(&name);
            }
        }
        draft
    }

    /// Starts the file, unless it cannot be written, or exists and is not to be replaced. Of the command's
    /// inputs it may be only the `original` of this draft, whose other keys and comments it keeps.
    pub fn create(&self, replace: bool, original: Option<&Path>) -> anyhow::Result<AtomicFile> {
        let path = &self.path;
        let file = match original.is_some_and(|original| is_same_file(original, path)) {
            true => AtomicFile::update(path, false),
            false => AtomicFile::create(path),
        }?;
        ensure!(
            replace || path.symlink_metadata().is_err(),
            "{} exists; give another name, or add --force to replace it",
            path.display()
        );
        Ok(file)
    }

    /// Writes the file, as [`Draft::create`] allows.
    pub fn save(&self, replace: bool, original: Option<&Path>) -> anyhow::Result<()> {
        let file = self.create(replace, original)?;
        Ok(file.commit_with(self.to_string().as_bytes())?)
    }

    /// A key keeps its place in the file, and its comment.
    fn set(&mut self, key: &str, mut value: Value) {
        let Some((table, name)) = self.place_of(key, true) else {
            return;
        };
        match table.get_mut(&name).and_then(Item::as_value_mut) {
            Some(old) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            None => drop(table.insert(&name, value.into())),
        }
    }

    /// The table that holds `key`, and its name there. A missing section is added if `add` says so.
    fn place_of(&mut self, key: &str, add: bool) -> Option<(&mut dyn TableLike, String)> {
        let mut table: &mut dyn TableLike = self.document.as_table_mut();
        let mut name = key;
        if let Some((section, leaf)) = key.split_once('.') {
            let section = spelling(table, section);
            if add && !table.contains_key(&section) {
                table.insert(&section, toml_edit::table());
            }
            table = table.get_mut(&section)?.as_table_like_mut()?;
            name = leaf;
        }
        let name = spelling(table, name);
        Some((table, name))
    }
}

/// `name` in the letter case that the table has it in.
fn spelling(table: &dyn TableLike, name: &str) -> String {
    let mut keys = table.iter().map(|(key, _)| key);
    keys.find(|key| key.eq_ignore_ascii_case(name))
        .unwrap_or(name)
        .to_owned()
}

fn find<'a>(table: &'a dyn TableLike, name: &str) -> Option<&'a Item> {
    table.get(&spelling(table, name))
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.document.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_wiring_replaces_the_old_and_keeps_all_else_in_any_form_of_toml() {
        let settings = ["panel.lanes=6", "panel.bands=1 0r"].map(String::from);
        for (old, new) in [
            (
                "# Shop\n[panel]\nlanes = 3 # pins\nwiring = 'spiral'\n\n[color]\nred = 0.5\n",
                "# Shop\n[panel]\nlanes = 6 # pins\nbands = \"1 0r\"\n\n[color]\nred = 0.5\n",
            ),
            (
                "Panel.Lanes = 3\nPanel.block = 8\n",
                "Panel.Lanes = 6\nPanel.bands = \"1 0r\"\n",
            ),
            (
                "panel = {block = 8, lanes = 3}\n",
                "panel = { lanes = 6, bands = \"1 0r\" }\n",
            ),
        ] {
            let draft = Draft::new(old, Path::new("sign.toml")).unwrap();
            assert_eq!(draft.rewired(&settings).to_string(), new);
        }
    }

    #[test]
    fn a_list_of_modules_is_dropped_for_one_panel_and_replaced_by_a_setting() {
        let width = |draft: Draft| draft.load().unwrap().map.width;
        for list in [
            "[[grid.modules]]\nx = 0\ny = 0\n[[grid.modules]]\nx = 40\ny = 0\n",
            "grid.modules = [{ x = 0, y = 0 }, { x = 40, y = 0 }]\n",
        ] {
            let text = crate::testing::SMALL_HUB75.to_owned() + list;
            let draft = Draft::new(&text, Path::new("sign.toml")).unwrap();
            assert_eq!(width(draft.alone()), 16);
            assert_eq!(width(draft.with(&["grid.modules=[{x=4,y=0}]".into()])), 20);
            assert_eq!(width(draft.rewired(&["panel.scan_rows=4".into()])), 56);
        }
    }
}
