//! The system's fonts, which supply the characters that the chosen font lacks.
//!
//! Nothing is read until a character is wanted. What is kept is bounded by the number of fonts, however
//! much text is shown.

use super::{Scalable, scalable};
use fontdb::{Database, FaceInfo, Source, Stretch, Style};
use memmap2::Mmap;
use read_fonts::model::Blob;
use std::{
    fs::File,
    ops::RangeInclusive,
    path::PathBuf,
    sync::{Arc, LazyLock, OnceLock},
};

/// The beginnings of the families that are tried first: plain sans-serif faces, which read best on few
/// pixels. They come with Linux, Windows and macOS, in that order.
const PREFERRED: &[&str] = &[
    "Noto Sans",
    "DejaVu Sans",
    "Segoe UI",
    "Nirmala UI",
    "Leelawadee UI",
    "Microsoft YaHei",
    "Helvetica",
    "Geeza Pro",
    "Kohinoor",
    "PingFang",
    "Arial",
];

pub struct SystemFonts {
    find: Box<dyn Fn(&mut Database) + Send + Sync>,
    /// The most suitable comes first.
    entries: OnceLock<Vec<Entry>>,
}

struct Entry {
    path: PathBuf,
    index: u32,
    summary: OnceLock<Summary>,
    /// Stays open once it has had a character that was wanted.
    font: OnceLock<Option<Arc<Scalable>>>,
}

/// Enough to pass a font over without keeping it open. That of a damaged font is empty.
#[derive(Default)]
struct Summary {
    characters: Vec<RangeInclusive<u32>>,
    has_color: bool,
}

impl SystemFonts {
    /// The fonts that `find` adds to a database.
    pub fn new(find: impl Fn(&mut Database) + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self {
            find: Box::new(find),
            entries: OnceLock::new(),
        })
    }

    pub fn installed() -> Arc<Self> {
        static INSTALLED: LazyLock<Arc<SystemFonts>> =
            LazyLock::new(|| SystemFonts::new(Database::load_system_fonts));
        INSTALLED.clone()
    }

    /// A font for each of `graphemes`, from as few fonts as will do, so that a word is not split
    /// between two. Fonts that are `in_color` or not, as asked, come first, and then those `in_use`.
    pub fn cover(
        &self,
        graphemes: &[Vec<char>],
        in_color: bool,
        in_use: &[Arc<Scalable>],
    ) -> Vec<Option<Arc<Scalable>>> {
        let entries = self.entries.get_or_init(|| self.scan());
        let is_used = |entry: &&Entry| {
            let font = entry.font.get().and_then(Option::as_ref);
            font.is_some_and(|font| in_use.iter().any(|used| Arc::ptr_eq(used, font)))
        };
        let ranked = [in_color, !in_color].into_iter().flat_map(|in_color| {
            let all = entries.iter().filter(is_used).chain(entries);
            all.filter(move |entry| entry.summary().has_color == in_color)
        });
        let mut fonts = vec![None; graphemes.len()];
        let mut wanted: Vec<_> = (0..graphemes.len()).collect();
        while !wanted.is_empty() {
            let mut best = (None, Vec::new());
            for entry in ranked.clone() {
                let mut had = wanted.clone();
                had.retain(|&at| entry.has(&graphemes[at]));
                if had.len() > best.1.len() {
                    best = (entry.font(), had);
                }
                if best.1.len() == wanted.len() {
                    break;
                }
            }
            let (Some(font), had) = best else { break };
            had.iter().for_each(|&at| fonts[at] = Some(font.clone()));
            wanted.retain(|&at| fonts[at].is_none());
        }
        fonts
    }

    fn scan(&self) -> Vec<Entry> {
        let mut database = Database::new();
        (self.find)(&mut database);
        // The Last Resort font of macOS has a box for every character.
        let is_real = |face: &&FaceInfo| !face.post_script_name.contains("LastResort");
        let mut faces: Vec<_> = database.faces().filter(is_real).collect();
        faces.sort_by_key(|face| rank(face));
        tracing::info!("found {} system fonts", faces.len());
        let entry = |face: &FaceInfo| match &face.source {
            Source::File(path) => Some(Entry {
                path: path.clone(),
                index: face.index,
                summary: OnceLock::new(),
                font: OnceLock::new(),
            }),
            _ => None,
        };
        faces.into_iter().filter_map(entry).collect()
    }
}

/// Upright and regular faces come first. The name settles the rest, so that the choice does not
/// depend on the order of the files.
fn rank(face: &FaceInfo) -> impl Ord + use<'_> {
    let family = face.families.first().map_or("", |(name, _)| name);
    let preference = PREFERRED.iter().position(|name| family.starts_with(name));
    (
        // It has nearly every character, and shapes none.
        family.starts_with("Unifont"),
        face.style != Style::Normal,
        face.weight.0.abs_diff(400) > 100,
        face.stretch != Stretch::Normal,
        preference.unwrap_or(PREFERRED.len()),
        family,
        face.weight.0.abs_diff(400),
        &face.post_script_name,
    )
}

impl Entry {
    fn has(&self, characters: &[char]) -> bool {
        let ranges = &self.summary().characters;
        let is_listed = |&character: &char| {
            let code = u32::from(character);
            let range = ranges.get(ranges.partition_point(|range| *range.end() < code));
            range.is_some_and(|range| range.contains(&code))
        };
        characters.iter().all(is_listed) && self.font().is_some_and(|font| font.has(characters))
    }

    fn font(&self) -> Option<&Arc<Scalable>> {
        let open = || {
            tracing::info!("opening the system font {}", self.path.display());
            self.open().map(Arc::new)
        };
        self.font.get_or_init(open).as_ref()
    }

    fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| {
            let Some(face) = self.open() else {
                tracing::info!("passing over the damaged font {}", self.path.display());
                return Summary::default();
            };
            let mut characters: Vec<RangeInclusive<u32>> = Vec::new();
            for (code, _) in face.font.charmap().unicodes().take(char::MAX as usize) {
                match characters.last_mut() {
                    Some(last) if code.checked_sub(1) == Some(*last.end()) => {
                        *last = *last.start()..=code
                    }
                    _ => characters.push(code..=code),
                }
            }
            characters.sort_by_key(|range| *range.end());
            Summary {
                characters,
                has_color: face.has_color(),
            }
        })
    }

    /// The file is mapped and not read, because an emoji font can have over 100 MiB.
    fn open(&self) -> Option<Scalable> {
        let file = File::open(&self.path).ok()?;
        // SAFETY: the file must not change while it is mapped. Package managers replace a font with a
        // new file, because every program that draws text maps its fonts in this way.
        let bytes = unsafe { Mmap::map(&file) }.ok()?;
        let font = scalable::parse(Blob::Shared(Arc::new(bytes)), self.index);
        font.and_then(Scalable::new).ok()
    }
}
