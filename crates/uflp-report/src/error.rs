//! What went wrong, in the user's own names.

use uflp_core::ModelError;
use uflp_tables::{ErrorKind, Message};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why the input is no problem, why there is no plan, why a plan fails its check, or why a file cannot be written.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: Message,
    is_usage: bool,
    is_unreachable: bool,
    is_interrupted: bool,
}

impl Error {
    pub(crate) fn new(message: impl Into<Message>) -> Self {
        Self { message: message.into(), is_usage: false, is_unreachable: false, is_interrupted: false }
    }

    pub(crate) fn usage(message: impl Into<Message>) -> Self {
        Self { is_usage: true, ..Self::new(message) }
    }

    /// Puts what the error is about before it.
    pub(crate) fn about(self, subject: impl std::fmt::Display) -> Self {
        Self { message: Message::new(format!("{subject}: ")).and(self.message), ..self }
    }

    /// The error's text, with the settings that it names as data.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// Whether the settings are at fault, whatever the input holds.
    pub fn is_usage(&self) -> bool {
        self.is_usage
    }

    /// Whether tables were read, and showed that there is no plan: some customers have no site that may serve them.
    pub fn is_unreachable(&self) -> bool {
        self.is_unreachable
    }

    /// Whether the work on roads was stopped on request.
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }
}

impl From<uflp_tables::Error> for Error {
    fn from(error: uflp_tables::Error) -> Self {
        Self {
            message: error.message(),
            is_usage: error.kind() == ErrorKind::Setting,
            is_unreachable: error.kind() == ErrorKind::Unreachable,
            is_interrupted: error.kind() == ErrorKind::Interrupted,
        }
    }
}

impl From<ModelError> for Error {
    fn from(error: ModelError) -> Self {
        Self::new(error.to_string())
    }
}

/// Fails with the message unless the condition holds.
pub(crate) fn ensure<M: Into<Message>>(condition: bool, message: impl FnOnce() -> M) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::new(message())) }
}
