//! What kind of character a character is.

use harfrust::{Script, unicode};
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthStr;

/// Direction marks, soft hyphens and the like, which have no picture and do not affect shaping.
pub fn is_formatting(character: char) -> bool {
    matches!(character, '\r' | '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

pub fn is_joiner(character: char) -> bool {
    matches!(character, '\u{200c}' | '\u{200d}')
}

/// The characters of a grapheme that have a picture, with accents composed. Joiners and variation
/// selectors only steer the shaping.
pub fn visible(grapheme: &str) -> Vec<char> {
    let steers = |character| is_joiner(character) || matches!(character, '\u{fe00}'..='\u{fe0f}');
    let characters = grapheme.chars().filter(|&character| !steers(character));
    characters.nfc().collect()
}

/// Those of the [`visible`] characters that an outline font must have. The shaper hides the grapheme
/// joiner and the selectors of Mongolian and Han variants in a font that does not list them.
pub fn required(grapheme: &str) -> Vec<char> {
    let is_optional = |character| matches!(character, '\u{34f}' | '\u{180b}'..='\u{180f}' | '\u{e0100}'..='\u{e01ef}');
    let characters = visible(grapheme).into_iter().enumerate();
    let kept = characters.filter(|&(at, character)| at == 0 || !is_optional(character));
    kept.map(|(_, character)| character).collect()
}

/// The typewriter's form of the punctuation that phones and word processors put in.
pub fn plain(character: char) -> Option<&'static str> {
    match character {
        '‘' | '’' | '‚' => Some("'"),
        '“' | '”' | '„' => Some("\""),
        '\u{2010}'..='\u{2015}' | '−' => Some("-"),
        '…' => Some("..."),
        _ => character.is_whitespace().then_some(" "),
    }
}

/// `None` for digits, punctuation and symbols, which all scripts share.
pub fn script(grapheme: &str) -> Option<Script> {
    let mut scripts = grapheme.chars().map(|one| unicode::script(one.into()));
    scripts.find(|script| ![Script::COMMON, Script::INHERITED, Script::UNKNOWN].contains(script))
}

/// Whether a grapheme is drawn in colour by default. Unicode makes exactly those emoji wide. Chinese is
/// wide too, but no colour font has it.
pub fn prefers_color(grapheme: &str) -> bool {
    script(grapheme).is_none() && (grapheme.width() > 1 || is_emoji_sequence(grapheme))
}

/// A flag, a keycap, a skin tone, emoji that are joined into one, or a symbol that asks for colour.
pub fn is_emoji_sequence(grapheme: &str) -> bool {
    let extends = |character| matches!(character, '\u{fe0f}' | '\u{20e3}' | '\u{1f1e6}'..='\u{1faff}' | '\u{e0020}'..='\u{e007f}');
    grapheme.chars().skip(1).any(extends)
}

/// Syriac, the scripts of India, and those of Tibet, Myanmar and Cambodia. Their joined and stacked
/// forms have no code points, so a bitmap font cannot have them.
pub fn needs_layout_tables(character: char) -> bool {
    matches!(character, '\u{700}'..='\u{74f}' | '\u{900}'..='\u{dff}' | '\u{f00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}')
}

/// A Thai or Lao vowel that is written before its consonant.
pub fn is_leading_vowel(character: char) -> bool {
    matches!(character, '\u{e40}'..='\u{e44}' | '\u{ec0}'..='\u{ec4}')
}
