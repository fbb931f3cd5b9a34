//! What can be wrong with a display file.

use std::fmt;

use super::{MAX_POSITIONS, VERSION};
use crate::{
    gain::GainError,
    layout::LayoutError,
    spelling::{shortened, suggestion, without_middle},
    table::TableError,
};

/// Above any problem's own words. What is longer quotes a long value, between its cause and its fix.
const MAX_PROBLEM_CHARS: usize = 500;

const KEY_LIST: &str = "docs/display-file.md lists every section and key";

/// A fault in a display file or in an override: where it is, and how to put it right.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub struct DisplayError {
    pub place: GivenAt,
    /// The key with its section, such as `timing.planes`. Empty where the text shows none.
    pub key: String,
    pub problem: Box<Problem>,
}

impl DisplayError {
    pub(super) fn new(place: GivenAt, key: &str, problem: Problem) -> Self {
        Self {
            place,
            key: shortened(key),
            problem: Box::new(problem),
        }
    }
}

impl fmt::Display for DisplayError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.place {
            GivenAt::Line(line) => write!(f, "line {line}: ")?,
            GivenAt::Override(argument) => write!(f, "--set {}: ", shortened(argument))?,
            GivenAt::Absent => {}
        }
        if !self.key.is_empty() {
            write!(f, "{}: ", self.key)?;
        }
        f.write_str(&without_middle(
            &self.problem.to_string(),
            MAX_PROBLEM_CHARS,
        ))
    }
}

/// Where a value was given.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum GivenAt {
    /// A line of the file, from 1.
    Line(usize),
    /// A `KEY=VALUE` argument.
    Override(String),
    /// Neither the key nor its section is in the file.
    Absent,
}

/// The cause of a [`DisplayError`], with its fix. A `nearest` is empty where no known name is near.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Problem {
    #[error(
        "not valid TOML ({0}); write each `[section]` and `key = value` once, with text values in \
         quotes"
    )]
    Syntax(String),
    #[error("write KEY=VALUE, such as `timing.planes=10`")]
    OverrideSyntax,
    #[error(
        "this chainlight reads version {VERSION}, and the file is version {0}; upgrade chainlight"
    )]
    NewerVersion(usize),
    #[error("unknown section; {}", match *nearest {
        "" => KEY_LIST.into(),
        name => format!("did you mean `[{name}]`?"),
    })]
    UnknownSection { nearest: &'static str },
    #[error("unknown key; {}", suggestion(nearest).unwrap_or(KEY_LIST.into()))]
    UnknownKey { nearest: &'static str },
    #[error("this is a section; write `[{0}]` on a line of its own, with its keys below")]
    NotASection(String),
    #[error("missing; add {fix}")]
    Missing { fix: String },
    #[error("{found} is not allowed; write {wanted}")]
    BadValue { found: String, wanted: String },
    #[error("unknown value `{word}`; {} choices are {choices}",
        suggestion(nearest).map_or("the".into(), |question| question + " The")
    )]
    UnknownWord {
        word: String,
        nearest: &'static str,
        choices: String,
    },
    /// Chips whose markings are alike can differ in everything, so none is suggested.
    #[error(
        "unknown marking `{marking}`; `chainlight identify` finds what drives a panel from what you see \
         on it. The choices are {choices}"
    )]
    UnknownMarking { marking: String, choices: String },
    /// Values that are each allowed, but do not suit each other, the chip or the layout.
    #[error("{0}")]
    Conflict(String),
    #[error(transparent)]
    Gain(GainError),
    #[error(
        "cannot read `{path}` ({reason}); give the path of a text file, relative to the display \
         file's folder"
    )]
    Unreadable { path: String, reason: String },
    #[error("in `{path}`, {error}")]
    Layout { path: String, error: LayoutError },
    #[error("in `{path}`, {error}")]
    Map { path: String, error: TableError },
    #[error(
        "each data lane would have {positions} driver outputs, and the limit is {MAX_POSITIONS}; \
         use more lanes or a smaller panel"
    )]
    LaneTooLong { positions: usize },
}

/// `a, b or c`.
pub(super) fn either<T: ToString>(choices: impl IntoIterator<Item = T>) -> String {
    let choices: Vec<_> = choices
        .into_iter()
        .map(|choice| choice.to_string())
        .collect();
    match choices.as_slice() {
        [rest @ .., last] if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => choices.concat(),
    }
}
