//! Chooses the font that draws each grapheme.

use super::{
    characters::{
        is_emoji_sequence, needs_layout_tables, plain, prefers_color, required, script, visible,
    },
    font::{Face, Font, Scalable},
};
use harfrust::Script;
use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};
use unicode_bidi::Level;

/// What a reader takes for one character: a letter with its marks, a syllable, or an emoji.
#[derive(Clone)]
pub struct Grapheme {
    pub text: String,
    /// Its depth in the bidirectional algorithm. Odd levels run from the right.
    pub level: Level,
    /// A line may break here.
    pub is_space: bool,
    pub supplier: Supplier,
}

/// Where a grapheme's glyphs come from.
#[derive(Clone)]
pub enum Supplier {
    /// The style's font.
    Chosen,
    System(Arc<Scalable>),
    /// A gap, in a font that has no space.
    Gap,
    /// A box.
    Missing,
}

impl PartialEq for Supplier {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::System(one), Self::System(other)) => Arc::ptr_eq(one, other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Grapheme {
    pub fn new(text: String, level: Level) -> Self {
        Self {
            is_space: matches!(visible(&text)[..], [' ' | '\t' | '\u{3000}']),
            text,
            level,
            supplier: Supplier::Missing,
        }
    }
}

/// Gives each grapheme its supplier. One that no font has whole is split into its characters.
pub fn choose_fonts(paragraphs: &mut [Vec<Grapheme>], font: &Font) {
    supply(paragraphs, font);
    let mut any_split = false;
    replace(paragraphs, |grapheme| {
        let characters = visible(&grapheme.text);
        (grapheme.supplier == Supplier::Missing && characters.len() > 1).then(|| {
            any_split = true;
            let alone = |&character: &char| Grapheme::new(character.into(), grapheme.level);
            characters.iter().map(alone).collect()
        })
    });
    if any_split {
        supply(paragraphs, font);
    }
}

/// Replaces each grapheme for which `others` gives some.
fn replace(
    paragraphs: &mut [Vec<Grapheme>],
    mut others: impl FnMut(&Grapheme) -> Option<Vec<Grapheme>>,
) {
    for paragraph in paragraphs {
        let replaced = |grapheme| others(&grapheme).unwrap_or_else(|| vec![grapheme]);
        *paragraph = paragraph.drain(..).flat_map(replaced).collect();
    }
}

/// Finds what it can for the graphemes that are still missing.
fn supply(paragraphs: &mut [Vec<Grapheme>], font: &Font) {
    replace(paragraphs, |grapheme| respell(grapheme, &font.face));
    let graphemes = paragraphs.iter_mut().flatten();
    let mut missing: Vec<_> = graphemes
        .filter(|grapheme| grapheme.supplier == Supplier::Missing)
        .collect();
    let texts = missing.iter().map(|grapheme| &*grapheme.text);
    let suppliers = suppliers(texts.collect(), font);
    for grapheme in &mut missing {
        if let Some(supplier) = suppliers.get(&grapheme.text) {
            grapheme.supplier = supplier.clone();
        }
    }
}

/// The font's own plain punctuation suits its letters better than another font's curled form.
fn respell(grapheme: &Grapheme, face: &Face) -> Option<Vec<Grapheme>> {
    let [typed] = visible(&grapheme.text)[..] else {
        return None;
    };
    let plain = plain(typed).filter(|_| typed.is_control() || !face.has(&[typed]))?;
    let supplier = match face.has(&Vec::from_iter(plain.chars())) {
        true => Supplier::Chosen,
        false => (plain == " ").then_some(Supplier::Gap)?,
    };
    let respelled = |character: char| Grapheme {
        text: character.into(),
        supplier: supplier.clone(),
        ..*grapheme
    };
    Some(plain.chars().map(respelled).collect())
}

/// The supplier of each text that has one.
fn suppliers(texts: BTreeSet<&str>, font: &Font) -> HashMap<String, Supplier> {
    let mut suppliers = HashMap::new();
    let mut by_script = BTreeMap::<_, Vec<_>>::new();
    let mut shared = Vec::new();
    for text in texts {
        let needed = match font.face {
            Face::Bitmap(_) => visible(text),
            Face::Scalable(_) => required(text),
        };
        if needed.is_empty() || needed.iter().any(|character| character.is_control()) {
            continue;
        }
        let is_had = font.face.has(&needed);
        if is_had {
            suppliers.insert(text.to_owned(), Supplier::Chosen);
        }
        if !is_had || is_better_elsewhere(text, &needed, &font.face) {
            match script(text) {
                Some(script) => by_script.entry(script.tag()).or_default().push(text),
                None => shared.push(vec![text]),
            }
        }
    }
    // Punctuation and symbols come last, so that they can take the font of the letters around them.
    let mut in_use = Vec::new();
    for group in by_script.into_values().chain(shared) {
        let wanted: Vec<_> = group.iter().map(|text| required(text)).collect();
        let fonts = (font.fallback).cover(&wanted, prefers_color(group[0]), &in_use);
        for (text, found) in group.into_iter().zip(fonts) {
            let Some(found) = found else { continue };
            // An emoji leaves the chosen font only for the sake of colour.
            if is_emoji_sequence(text) && !found.has_color() && suppliers.contains_key(text) {
                continue;
            }
            if !in_use.iter().any(|used| Arc::ptr_eq(used, &found)) {
                in_use.push(found.clone());
            }
            suppliers.insert(text.to_owned(), Supplier::System(found));
        }
    }
    suppliers
}

/// Whether `face` has the characters of `text`, but cannot make of them what is meant.
fn is_better_elsewhere(text: &str, characters: &[char], face: &Face) -> bool {
    /// An initial form, which stands for all of Arabic's presentation forms.
    const INITIAL_BEH: char = '\u{fe91}';
    /// Only a font that is made for emoji has the letters of flags.
    const REGIONAL_A: char = '\u{1f1e6}';
    match face {
        Face::Bitmap(face) => {
            needs_layout_tables(characters[0])
                || (script(text) == Some(Script::ARABIC) && !face.has(INITIAL_BEH))
                || (is_emoji_sequence(text) && characters.len() > 1)
        }
        Face::Scalable(face) => {
            is_emoji_sequence(text) && !face.has_color() && !face.has(&[REGIONAL_A])
        }
    }
}
