//! Suggestions for misspelt names.

/// The known name that is most like `word`, ignoring case. The first wins a tie.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word = word.to_lowercase();
    let unlike = |name: &str| -strsim::jaro_winkler(&word, &name.to_lowercase());
    known
        .into_iter()
        .min_by(|a, b| unlike(a).total_cmp(&unlike(b)))
        .unwrap_or_default()
}
