//! CSV files as spreadsheets save them, read by the names of their columns.

mod records;

use std::str::FromStr;

use crate::map::Color;
use csv::StringRecord;
use records::records;

/// The most lines under a header. A wall of 64 boards with 128x64 RGB pixels each has 1.6 million.
pub const MAX_ROWS: usize = 2_000_000;

/// How far down the header may be, under titles and empty lines.
const MAX_HEADER_LINE: usize = 100;

/// It bounds the cells of a record, and is far more than the 16,384 columns of a spreadsheet need.
const MAX_LINE_BYTES: usize = 1 << 20;

const SEPARATORS: [u8; 4] = *b",;\t|";

/// A fault in a CSV file.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct TableError {
    pub line: usize,
    pub problem: String,
}

impl TableError {
    pub(crate) fn new(line: usize, problem: String) -> Self {
        Self { line, problem }
    }
}

pub struct CsvTable<'a> {
    header_line: usize,
    names: Vec<String>,
    separator: u8,
    /// The text under the header.
    body: &'a str,
}

/// One record under the header.
pub struct Row<'a> {
    pub line: usize,
    cells: StringRecord,
    names: &'a [String],
}

fn column_name(cell: &str) -> String {
    match cell.trim().to_lowercase().as_str() {
        "colour" => "color",
        "red" => "r",
        "green" => "g",
        "blue" => "b",
        other => other,
    }
    .to_owned()
}

impl<'a> CsvTable<'a> {
    /// The header is the first line with every name in `required`, and it sets the separator.
    /// It may have each of those and of `optional` once. Other columns are ignored.
    pub fn parse(text: &'a str, required: &[&str], optional: &[&str]) -> Result<Self, TableError> {
        if let Some(index) = text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
            let mib = MAX_LINE_BYTES >> 20;
            let problem = format!("it is longer than {mib} MiB; write one LED to a line");
            return Err(TableError::new(index + 1, problem));
        }
        let table = Self::find_header(text, required);
        if let Some(name) = required.iter().find(|name| table.column(name).is_none()) {
            return Err(table.refuse(format!(
                "the header has no column `{name}`; add it, with commas, semicolons or tabs between the names"
            )));
        }
        let is_twice = |name: &&&str| table.names.iter().filter(|known| known == *name).count() > 1;
        if let Some(name) = required.iter().chain(optional).find(is_twice) {
            return Err(table.refuse(format!("the header has two columns `{name}`; remove one")));
        }
        if table.body.lines().nth(MAX_ROWS).is_some() {
            return Err(TableError {
                line: table.header_line + 1 + MAX_ROWS,
                problem: format!(
                    "the limit is {MAX_ROWS} lines under the header; remove empty lines and comments, \
                 or list fewer LEDs"
                ),
            });
        }
        Ok(table)
    }

    /// The table under the first of the lines that have most of `required`.
    fn find_header(text: &'a str, required: &[&str]) -> Self {
        let score = |table: &Self| {
            required
                .iter()
                .filter_map(|name| table.column(name))
                .count()
        };
        let mut best = Self {
            header_line: 1,
            names: Vec::new(),
            separator: b',',
            body: "",
        };
        let mut body = text;
        for (header_line, header) in (1..=MAX_HEADER_LINE).zip(text.split_inclusive('\n')) {
            body = &body[header.len()..];
            let header = header.trim_start_matches('#');
            for separator in SEPARATORS {
                if let Some(Ok((_, cells))) = records(header, header_line, separator).next() {
                    let table = Self {
                        header_line,
                        names: cells.iter().map(column_name).collect(),
                        separator,
                        body,
                    };
                    if score(&table) > score(&best) {
                        best = table;
                    }
                }
            }
            if score(&best) == required.len() {
                break;
            }
        }
        best
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// Leaves out empty rows, and the header where joined files repeat it.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>, TableError>> {
        let names = &self.names;
        let records = records(self.body, self.header_line + 1, self.separator);
        let rows = records.map(move |record| {
            let (line, cells) = record?;
            let (found, wanted) = (cells.len(), names.len());
            let row = Row { line, cells, names };
            if found <= wanted {
                return Ok(row);
            }
            let fix = match self.separator {
                b',' => "if a comma is a decimal comma, write a point or put the number in quotes",
                _ => "give every column a name in the header",
            };
            Err(row.refuse(format!(
                "it has {found} cells and the header has {wanted}; {fix}"
            )))
        });
        rows.filter(|row| !row.as_ref().is_ok_and(Row::is_header))
    }

    /// A fault of the header.
    pub fn refuse(&self, problem: String) -> TableError {
        TableError::new(self.header_line, problem)
    }
}

impl Row<'_> {
    fn is_header(&self) -> bool {
        let names = self.cells.iter().map(column_name);
        !self
            .text(0)
            .starts_with(|first: char| first.is_ascii_digit())
            && names.eq(self.names.iter().cloned())
    }

    /// Empty past the last cell.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// A number from 0 to 1, with a decimal point or comma, or a percentage.
    pub fn share(&self, column: usize) -> Result<f64, TableError> {
        let text = self.text(column).replace(',', ".");
        let share = match text.strip_suffix('%') {
            Some(percent) => percent.trim().parse().map(|percent: f64| percent / 100.0),
            None => text.parse(),
        };
        let share = share.ok().filter(|share| (0.0..=1.0).contains(share));
        share.ok_or_else(|| self.refuse_cell(column, "write a number from 0 to 1"))
    }

    /// A whole number under `count`. A spreadsheet may have given it decimals that are zero.
    pub fn index(&self, column: usize, count: usize) -> Result<usize, TableError> {
        let text = self.text(column);
        let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
        let index = whole.parse().ok().filter(|&index| index < count);
        match index {
            Some(1..1000) if decimals.len() == 3 && count > 1000 => Err(self.refuse_cell(
                column,
                "that may mark decimals or thousands, so write the number without a point or \
                 comma",
            )),
            Some(index) if decimals.bytes().all(|digit| digit == b'0') => Ok(index),
            _ => Err(self.refuse_cell(
                column,
                &format!("write a whole number from 0 to {}", count - 1),
            )),
        }
    }

    /// A colour's letter or name.
    pub fn color(&self, column: usize) -> Result<Color, TableError> {
        Color::from_str(self.text(column))
            .map_err(|error| self.refuse_cell(column, &error.to_string()))
    }

    fn refuse_cell(&self, column: usize, fix: &str) -> TableError {
        let name = &self.names[column];
        self.refuse(match self.text(column) {
            "" => format!("{name} is empty; {fix}"),
            text => format!("{name} is `{text:.40}`; {fix}"),
        })
    }

    pub fn refuse(&self, problem: String) -> TableError {
        TableError::new(self.line, problem)
    }
}
