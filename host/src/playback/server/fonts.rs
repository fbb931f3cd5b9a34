//! The fonts that the page offers. A client gives a name from this list, and never a path.

use crate::{output::inputs, source::text::Font};
use anyhow::{Result, anyhow, ensure};
use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
};

/// What counts as a font in a folder.
const EXTENSIONS: [&str; 6] = ["bdf", "otb", "otc", "otf", "ttc", "ttf"];

/// The built-in fonts, and the operator's files. A file is read only when it is chosen, since a folder
/// may hold hundreds of megabytes.
#[derive(Default)]
pub struct Fonts {
    /// Each name, and the absolute path of its file.
    files: Vec<(String, PathBuf)>,
}

#[derive(Debug, thiserror::Error)]
pub enum FontChoiceError {
    #[error("the server offers no font of that name; choose one that GET /api/choices lists")]
    NotOffered,
    /// `cause` has the file's path, so it is for the operator and not for the client.
    #[error("the server cannot use the font {name}, and its output says why; choose another")]
    Unusable { name: String, cause: String },
}

impl Fonts {
    /// Offers each of `paths`: a font file, which is tried here, or a folder with its subfolders.
    pub fn offer(paths: &[PathBuf], note: impl Fn(String)) -> Result<Self> {
        let mut fonts = Self::default();
        for path in paths {
            let mut files = Vec::new();
            if path.is_dir() {
                find_fonts(path, &mut files, &note)?;
                ensure!(
                    !files.is_empty(),
                    "the folder {} has no font; give --font a folder with files that end in .{}",
                    path.display(),
                    EXTENSIONS.join(", .")
                );
            } else {
                // It is read again when it is chosen, which a pipe does not allow.
                ensure!(
                    path.is_file() || !path.exists(),
                    "cannot use the font {}: it is not an ordinary file; save it as one",
                    path.display()
                );
                Font::open(path)?;
                // The name of a built-in font is no file, and is offered already.
                files.extend(path.is_file().then(|| path.clone()));
            }
            for file in files {
                inputs::protect(&file);
                fonts.add(std::path::absolute(file)?, &note);
            }
        }
        fonts.files.sort_by_key(|(name, _)| name.to_lowercase());
        Ok(fonts)
    }

    /// Offers a file by its name, with the extension only if the name is taken without it.
    fn add(&mut self, file: PathBuf, note: impl Fn(String)) {
        if self.files.iter().any(|(_, known)| *known == file) {
            return;
        }
        let free_name = [file.file_stem(), file.file_name()]
            .into_iter()
            .flatten()
            .map(|name| name.to_string_lossy().into_owned())
            .find(|name| self.offered_name(name).is_none());
        match free_name {
            Some(name) => self.files.push((name, file)),
            None => note(format!(
                "warning: the font {} is not offered, since another has its name; rename it",
                file.display()
            )),
        }
    }

    /// The built-in fonts by height, and then the files in alphabetical order.
    pub fn names(&self) -> Vec<&str> {
        let mut names = Font::names();
        names.extend(self.files.iter().map(|(name, _)| name.as_str()));
        names
    }

    /// `name` as the list spells it. Letter case makes no difference.
    pub fn offered_name(&self, name: &str) -> Option<&str> {
        let mut names = self.names().into_iter();
        names.find(|offered| offered.eq_ignore_ascii_case(name))
    }

    pub fn open(&self, name: &str) -> Result<Font, FontChoiceError> {
        let mut files = self.files.iter();
        match files.find(|(offered, _)| offered.eq_ignore_ascii_case(name)) {
            Some((name, file)) => Font::open(file).map_err(|cause| FontChoiceError::Unusable {
                name: name.clone(),
                cause: cause.to_string(),
            }),
            None => Font::built_in(name).ok_or(FontChoiceError::NotOffered),
        }
    }
}

/// Adds the fonts under `folder` in the order of their paths, so that each start gives the same names.
fn find_fonts(folder: &Path, found: &mut Vec<PathBuf>, note: &impl Fn(String)) -> Result<()> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|cause| {
        anyhow!(
            "cannot read the folder of fonts {}: {cause}; check that you have permission to read it",
            folder.display()
        )
    })?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    let is_font = |extension: &OsStr| {
        let mut known = EXTENSIONS.iter();
        known.any(|known| extension.eq_ignore_ascii_case(known))
    };
    for entry in entries {
        let path = entry.path();
        // A link to a folder is not followed, since it may lead in a circle.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            if let Err(error) = find_fonts(&path, found, note) {
                note(format!("warning: {error}"));
            }
        } else if path.extension().is_some_and(is_font) && path.is_file() {
            found.push(path);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;

    #[test]
    fn a_folder_offers_each_font_once_and_under_a_name_of_its_own() {
        let folder = tempfile::tempdir().unwrap();
        let files = "Sign.TTF 6x10.bdf a/sign.otf b/sign.otf b/c/Deep.otb ._Sign.ttf LICENSE.txt";
        for name in files.split(' ') {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        let notes = RefCell::new(Vec::new());
        let paths = [folder.path().into(), folder.path().join("a"), "4x6".into()];
        let fonts = Fonts::offer(&paths, |note| notes.borrow_mut().push(note)).unwrap();
        let mut wanted = Font::names();
        wanted.extend(["6x10.bdf", "Deep", "Sign", "sign.otf"]);
        assert_eq!(fonts.names(), wanted);
        assert_eq!(fonts.offered_name("DEEP"), Some("Deep"));
        let notes = notes.into_inner();
        assert!(
            notes.len() == 1 && notes[0].contains("sign.otf is not offered"),
            "{notes:?}"
        );
    }
}
