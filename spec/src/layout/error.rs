//! What can be wrong with a PCF file.

/// A fault in a PCF file.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LayoutError {
    /// A line, counted from 1, with what is wrong on it and the fix.
    #[error("line {0}: {1}")]
    Line(usize, String),
    #[error("`{0}` is missing; add a line `set_io {0} PIN`")]
    MissingPort(String),
}
