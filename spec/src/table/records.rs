//! The records of CSV text, as the `csv` crate splits them, with their line numbers.

use std::io::Cursor;

use csv::{ReaderBuilder, StringRecord, Terminator};

use super::TableError;

/// Each record that has any cell, up to the last that is not empty, with the line that it starts on.
/// `#` starts a comment line.
///
/// `first_line` is the number of the first line of `text`.
pub fn records(
    text: &str,
    first_line: usize,
    separator: u8,
) -> impl Iterator<Item = Result<(usize, StringRecord), TableError>> + use<> {
    // Only a quote that is never closed carries a record into the second of these.
    let text = respaced(text, separator.into()) + "\n\n";
    let length = text.len() as u64;
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .terminator(Terminator::Any(b'\n'))
        .comment(Some(b'#'))
        .from_reader(Cursor::new(text));
    let mut record = StringRecord::new();
    std::iter::from_fn(move || {
        while (reader.read_record(&mut record)).expect("text in memory is UTF-8 and can be read") {
            // The record's own position lies before any comments, so its line is counted back from its end.
            let end = reader.position();
            let is_closed = end.byte() < length;
            let line_ends = record.as_slice().matches('\n').count() + usize::from(is_closed);
            let line = first_line + end.line() as usize - 1 - line_ends;
            if !is_closed {
                let problem = "a quote is never closed; close it or remove it".into();
                return Some(Err(TableError { line, problem }));
            }
            let empty = record
                .iter()
                .rev()
                .take_while(|cell| cell.trim().is_empty());
            record.truncate(record.len() - empty.count());
            if !record.is_empty() {
                return Some(Ok((line, record.clone())));
            }
        }
        None
    })
}

/// Adds and removes spaces where `csv` would misread what people write. Spaces round a cell mean nothing.
fn respaced(text: &str, separator: char) -> String {
    let mut spaced = String::with_capacity(text.len() + 2);
    for line in text.split_inclusive('\n') {
        // It would be taken for a comment, and its row lost.
        if starts_with_spreadsheet_error(line, separator) {
            spaced.push(' ');
        }
        let mut parts = line.split('"');
        spaced.extend(parts.next());
        for part in parts {
            // A quote opens a cell only as its first character.
            let before = spaced.trim_end_matches(' ');
            if before.is_empty() || before.ends_with([separator, '\n']) {
                spaced.truncate(before.len());
            }
            // With no space, `"1"2` would be read as 12.
            let has_digit_next = part.starts_with(|next: char| next.is_ascii_digit());
            spaced.extend([if has_digit_next { "\" " } else { "\"" }, part]);
        }
    }
    spaced
}

/// Such as `#REF!` or `#N/A`.
fn starts_with_spreadsheet_error(line: &str, separator: char) -> bool {
    line.strip_prefix('#').is_some_and(|text| {
        let after = text.trim_start_matches(|c: char| c.is_uppercase() || "/0!?".contains(c));
        text.starts_with(char::is_uppercase) && after.starts_with(separator)
    })
}
