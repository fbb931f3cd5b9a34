//! Cuts text into records and cells.

use super::TableError;

/// The cells of each record that has any, with the line that it starts on. `#` starts a comment line.
#[derive(Clone)]
pub struct Records<'a> {
    pub rest: &'a str,
    /// The line that `rest` starts on.
    pub line: usize,
    pub separator: char,
}

impl<'a> Records<'a> {
    /// A spreadsheet's errors also start with `#`, as `#REF!` and `#N/A` do, and must not hide their row.
    fn is_at_comment(&self) -> bool {
        self.rest.strip_prefix('#').is_some_and(|text| {
            let after = text.trim_start_matches(|c: char| c.is_uppercase() || "/0!?".contains(c));
            !(text.starts_with(char::is_uppercase) && after.starts_with(self.separator))
        })
    }

    /// Takes one cell without its quotes, and says whether its record goes on.
    /// `None` for a quote that is never closed.
    fn cell(&mut self) -> Option<(&'a str, bool)> {
        let start = self.rest.trim_start_matches(' ');
        let mut quoted = 0;
        // A doubled quote reads as one quoted run after another.
        while let Some(inside) = start[quoted..].strip_prefix('"') {
            quoted += inside.find('"')? + 2;
        }
        self.line += start[..quoted].matches('\n').count();
        let end = start[quoted..].find([self.separator, '\n']);
        let (cell, rest) = start.split_at(end.map_or(start.len(), |end| quoted + end));
        self.rest = rest.get(1..).unwrap_or_default();
        self.line += usize::from(rest.starts_with('\n'));
        let cell = cell.trim();
        let bare = cell
            .strip_prefix('"')
            .and_then(|cell| cell.strip_suffix('"'));
        Some((
            bare.map_or(cell, str::trim),
            rest.starts_with(self.separator),
        ))
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<(usize, Vec<&'a str>), TableError>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let (line, mut cells, mut more) = (self.line, Vec::new(), true);
            if self.is_at_comment() {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
                self.line += 1;
                continue;
            }
            while more {
                let Some((cell, goes_on)) = self.cell() else {
                    self.rest = "";
                    let problem = "a quote is never closed; close it or remove it".into();
                    return Some(Err(TableError { line, problem }));
                };
                if cells.len() < MAX_COLUMNS {
                    cells.push(cell);
                }
                more = goes_on;
            }
            if let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) {
                cells.truncate(last + 1);
                return Some(Ok((line, cells)));
            }
        }
        None
    }
}

/// As many as a spreadsheet has. Later ones are not kept.
const MAX_COLUMNS: usize = 16_384;
