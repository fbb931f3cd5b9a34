//! The library's single error type, which hides the internal ones.

use crate::{diag::readback::DiagError, link::LinkError};
use std::{convert::Infallible, fmt};

/// Something that could not be done. Its text names the cause and the next step.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The category of an [`Error`], for a program to match on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The display file, or a file that it names, is missing or wrong.
    DisplayFile,
    /// No board was found, or several were and none was chosen.
    NoBoard,
    /// The port is busy, or the user has no permission to open it.
    Port,
    /// The board needs `chainlight flash`.
    Bitstream,
    /// The board does not answer, or has been absent for longer than
    /// [`Options::patience`](crate::Options::patience).
    Link,
    /// This display, or this build of the library, cannot do that.
    Unsupported,
    /// An argument is out of range.
    InvalidInput,
}

impl Error {
    /// The kind of cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl ErrorKind {
    pub(super) fn because(self, cause: impl fmt::Display) -> Error {
        Error {
            kind: self,
            message: cause.to_string(),
        }
    }
}

/// So that `?` works on drawing, which cannot fail.
impl From<Infallible> for Error {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

pub(super) fn of_link(error: LinkError) -> Error {
    use LinkError::*;
    let kind = match error {
        NoBoard
        | SeveralBoards(_)
        | Unnamed { .. }
        | NoSuchSerial { .. }
        | Listing(_)
        | Absent(_) => ErrorKind::NoBoard,
        Busy(_) | Denied(_) | Open { .. } => ErrorKind::Port,
        Protocol { .. } | Bitstream { .. } => ErrorKind::Bitstream,
        Silent(_) | Timeout { .. } | Lost { .. } | Late(_) | Reset(_) => ErrorKind::Link,
    };
    kind.because(error)
}

/// An error that is not a [`LinkError`] comes from a virtual board that cannot start.
pub(super) fn of_opening(error: anyhow::Error) -> Error {
    error
        .downcast()
        .map_or_else(|other| ErrorKind::Unsupported.because(other), of_link)
}

pub(super) fn of_test(error: DiagError) -> Error {
    match error {
        DiagError::Link(error) => of_link(error),
        other => ErrorKind::Unsupported.because(other),
    }
}
