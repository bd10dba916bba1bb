//! What went wrong, and where.

use std::fmt;
use std::path::PathBuf;

use crate::Message;
use crate::message::message;
use crate::wording::{printable, quoted};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why tables could not be loaded. Its text names the place, the cause and, where there is one, the remedy.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{}", self.message())]
pub struct Error {
    kind: ErrorKind,
    location: Option<Box<Location>>,
    cause: Message,
}

/// The broad cause of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting of the request makes no sense.
    Setting,
    /// The file cannot be read, or holds no table.
    File,
    /// A column is missing.
    Column,
    /// A row or a value is wrong.
    Value,
    /// The table can be read in two ways, and a setting must say which.
    Ambiguous,
    /// The input is past a limit on size.
    TooLarge,
    /// Some customers have no site that may serve them.
    Unreachable,
    /// The request's watch was told to stop.
    Interrupted,
}

/// A place in a table, as exact as the fault allows.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file.
    pub file: PathBuf,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The row, from 1, as an editor or a spreadsheet numbers it.
    pub row: Option<u64>,
    /// The id of that row's site or customer, or both ids of a pair.
    pub ids: Vec<String>,
    /// The column's header.
    pub column: Option<String>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<Message>) -> Self {
        Self { kind, location: None, cause: cause.into() }
    }

    pub(crate) fn with_advice(mut self, advice: Message) -> Self {
        self.cause = message![self.cause, "; ", advice];
        self
    }

    /// Puts the setting that the error is about before it.
    pub(crate) fn about(mut self, subject: impl Into<Message>) -> Self {
        self.cause = message![subject.into(), " ", self.cause];
        self
    }

    /// The error's text, with the settings that it names as data.
    pub fn message(&self) -> Message {
        match &self.location {
            Some(location) => location.says(self.cause.clone()),
            None => self.cause.clone(),
        }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the fault is, unless it is in no one file.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_deref()
    }
}

impl Location {
    pub(crate) fn row(mut self, row: u64) -> Self {
        self.row = Some(row);
        self
    }

    pub(crate) fn id(mut self, id: &str) -> Self {
        self.ids.extend((!id.is_empty()).then(|| id.to_owned()));
        self
    }

    pub(crate) fn column(mut self, header: &str) -> Self {
        self.column = (!header.is_empty()).then(|| header.to_owned());
        self
    }

    pub(crate) fn error(self, kind: ErrorKind, cause: impl Into<Message>) -> Error {
        Error { kind, location: Some(Box::new(self)), cause: cause.into() }
    }

    /// The message, after this place.
    pub(crate) fn says(&self, message: impl Into<Message>) -> Message {
        message!["{self}: ", message]
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", printable(&self.file.to_string_lossy()))?;
        if let Some(sheet) = &self.sheet {
            write!(formatter, ", sheet {}", quoted(sheet))?;
        }
        if let Some(row) = self.row {
            write!(formatter, ", row {row}")?;
        }
        if !self.ids.is_empty() {
            write!(formatter, " ({})", self.ids.iter().map(|id| quoted(id)).collect::<Vec<_>>().join(" to "))?;
        }
        match &self.column {
            Some(column) => write!(formatter, ", column {}", quoted(column)),
            None => Ok(()),
        }
    }
}
