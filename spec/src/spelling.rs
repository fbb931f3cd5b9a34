//! How an error speaks of what the user wrote: suggestions for misspelt names, and short quotations.

/// The least share of its letters that a misspelling has right.
const MIN_SIMILARITY: f64 = 0.6;

/// The most characters of a word that an error quotes. No known name is as long.
const MAX_QUOTED_CHARS: usize = 60;

/// The known name that is most like `word`, ignoring case, or `""` if none is like it. The first
/// wins a tie.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word = shortened(word).to_lowercase();
    let distance = |name: &str| -strsim::jaro_winkler(&word, &name.to_lowercase());
    known
        .into_iter()
        .filter(|name| is_similar(&word, &name.to_lowercase()))
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap_or_default()
}

/// Whether `word` is a slip for `name`, or a part of it, or has it as a part.
///
/// A start that both have, such as `panel.` or `led_`, says nothing of the rest, and is left out.
fn is_similar(word: &str, name: &str) -> bool {
    let same = word.bytes().zip(name.bytes()).take_while(|(a, b)| a == b);
    let separators = same.enumerate().filter(|(_, (a, _))| b"._".contains(a));
    let start = separators.last().map_or(0, |(at, _)| at + 1);
    let (word, name) = (&word[start..], &name[start..]);
    let is_part = |part: &str, whole: &str| part.len() >= 3 && whole.contains(part);
    is_part(word, name)
        || is_part(name, word)
        || strsim::normalized_damerau_levenshtein(word, name) >= MIN_SIMILARITY
}

/// The question for a result of [`nearest`], unless that is empty.
pub(crate) fn suggestion(nearest: &str) -> Option<String> {
    (!nearest.is_empty()).then(|| format!("did you mean `{nearest}`?"))
}

/// A word as an error quotes it.
pub(crate) fn shortened(word: &str) -> String {
    without_middle(word, MAX_QUOTED_CHARS)
}

/// `text` with `...` for its middle, if it has more than `max_chars` characters.
pub(crate) fn without_middle(text: &str, max_chars: usize) -> String {
    let places = || text.char_indices().map(|(at, _)| at);
    match (
        places().nth(max_chars),
        places().nth(max_chars / 2),
        places().nth_back(max_chars / 2),
    ) {
        (Some(_), Some(head), Some(tail)) => format!("{}...{}", &text[..head], &text[tail..]),
        _ => text.to_owned(),
    }
}
