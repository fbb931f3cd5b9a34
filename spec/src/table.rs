//! CSV files with a header line, read by the names of their columns.

/// A fault in a CSV file.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct TableError {
    pub line: usize,
    pub problem: String,
}

pub struct Table<'a> {
    header_line: usize,
    names: Vec<String>,
    text: &'a str,
}

/// One line under the header.
pub struct Row<'a> {
    line: usize,
    cells: Vec<&'a str>,
    names: &'a [String],
}

fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let filled = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty());
    filled.map(|(number, line)| (number, line.split(',').map(str::trim).collect()))
}

impl<'a> Table<'a> {
    /// The header must have every name in `required`.
    pub fn parse(text: &'a str, required: &[&str]) -> Result<Self, TableError> {
        let (header_line, names) = lines(text).next().unwrap_or((1, Vec::new()));
        let names = names.iter().map(|name| name.to_lowercase()).collect();
        let table = Self {
            header_line,
            names,
            text,
        };
        match required.iter().find(|name| table.column(name).is_none()) {
            Some(name) => Err(table.refuse(format!("the header has no column `{name}`; add it"))),
            None => Ok(table),
        }
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let names = &self.names;
        lines(self.text)
            .skip(1)
            .map(move |(line, cells)| Row { line, cells, names })
    }

    /// A fault of the header.
    pub fn refuse(&self, problem: String) -> TableError {
        TableError {
            line: self.header_line,
            problem,
        }
    }
}

impl Row<'_> {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).copied().unwrap_or_default()
    }

    /// A number from 0 to `most`.
    pub fn number(&self, column: usize, most: f64) -> Result<f64, TableError> {
        let (name, text) = (&self.names[column], self.text(column));
        let number = text
            .parse()
            .ok()
            .filter(|number| (0.0..=most).contains(number));
        number.ok_or_else(|| {
            self.refuse(format!(
                "{name} is `{text}`; write a number from 0 to {most}"
            ))
        })
    }

    /// A whole number under `count`.
    pub fn index(&self, column: usize, count: usize) -> Result<usize, TableError> {
        let (name, text, last) = (&self.names[column], self.text(column), count - 1);
        let index = text.parse().ok().filter(|&index| index < count);
        index.ok_or_else(|| {
            self.refuse(format!(
                "{name} is `{text}`; write a whole number from 0 to {last}"
            ))
        })
    }

    pub fn refuse(&self, problem: String) -> TableError {
        TableError {
            line: self.line,
            problem,
        }
    }
}
