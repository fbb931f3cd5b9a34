//! Splits text into records and cells.
//!
//! The `csv` crate's parser, `csv_core`, finds the end of each cell. `csv::Reader` cannot serve,
//! since it reads whole records: it takes a quote after a space for text, takes `#REF!` for a
//! comment, accepts a quote that is never closed, and stores any number of cells.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use super::TableError;

/// As many as a spreadsheet has. Later ones are not kept.
const MAX_COLUMNS: usize = 16_384;

/// The cells of each record that has any, with the line that it starts on. `#` starts a comment line.
pub struct Records<'a> {
    parser: Reader,
    rest: &'a str,
    /// The line that `rest` starts on.
    line: usize,
    separator: u8,
}

impl<'a> Records<'a> {
    /// `line` is the number of the first line of `text`.
    pub fn new(text: &'a str, line: usize, separator: u8) -> Self {
        let mut parser = ReaderBuilder::new()
            .delimiter(separator)
            .terminator(Terminator::Any(b'\n'))
            .build();
        // The parser drops a byte-order mark from its first input, so that input is an empty line.
        parser.read_field(b"\n", &mut [0]);
        Self {
            parser,
            rest: text,
            line,
            separator,
        }
    }

    /// A spreadsheet's errors also start with `#`, as `#REF!` and `#N/A` do, and must not hide their row.
    fn is_at_comment(&self) -> bool {
        self.rest.strip_prefix('#').is_some_and(|text| {
            let after = text.trim_start_matches(|c: char| c.is_uppercase() || "/0!?".contains(c));
            !(text.starts_with(char::is_uppercase) && after.starts_with(char::from(self.separator)))
        })
    }

    /// The parser would run on past such a line, into one that may be a comment.
    fn is_at_blank_line(&self) -> bool {
        let text = self.rest.trim_start_matches(' ');
        text.is_empty() || text.starts_with('\n')
    }

    /// Takes one cell without its quotes, and says whether it is the last of its record.
    /// `None` for a quote that is never closed.
    fn cell(&mut self) -> Option<(&'a str, bool)> {
        let text = self.rest.trim_start_matches(' ');
        let mut taken = 0;
        let (length, is_last) = loop {
            // The last line may lack its line end. If one does not end the cell, a quote is open.
            let at_end = taken == text.len();
            let input = if at_end {
                b"\n"
            } else {
                &text.as_bytes()[taken..]
            };
            // The parser's own copy of the cell is not used, since it reads `"1"2` as `12`.
            let (result, count, _) = self.parser.read_field(input, &mut [0; 64]);
            taken += count;
            match result {
                ReadFieldResult::Field { record_end } => break (taken - 1, record_end),
                _ if at_end => return None,
                _ => {}
            }
        };
        let cell = &text[..length];
        self.rest = text.get(taken..).unwrap_or_default();
        self.line += cell.matches('\n').count() + usize::from(is_last);
        let cell = cell.trim();
        let unquoted = cell
            .strip_prefix('"')
            .and_then(|cell| cell.strip_suffix('"'));
        Some((unquoted.map_or(cell, str::trim), is_last))
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<(usize, Vec<&'a str>), TableError>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            if self.is_at_comment() || self.is_at_blank_line() {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
                self.line += 1;
                continue;
            }
            let line = self.line;
            let mut cells = Vec::new();
            loop {
                let Some((cell, is_last)) = self.cell() else {
                    self.rest = "";
                    let problem = "a quote is never closed; close it or remove it".into();
                    return Some(Err(TableError { line, problem }));
                };
                if cells.len() < MAX_COLUMNS {
                    cells.push(cell);
                }
                if is_last {
                    break;
                }
            }
            if let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) {
                cells.truncate(last + 1);
                return Some(Ok((line, cells)));
            }
        }
        None
    }
}
