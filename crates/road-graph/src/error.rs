//! What can go wrong.

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why roads could not be read or searched. The caller names the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read.
    #[error("cannot read the file: {0}")]
    Io(#[from] std::io::Error),
    /// The extract breaks its format.
    #[error("the extract is damaged or cut short: {0}; download or export it again")]
    Damaged(String),
    /// The input is sound, but of no use here.
    #[error("{0}")]
    Unusable(String),
    /// The input is past a limit on size.
    #[error("too large: {0}")]
    TooLarge(String),
    /// The flag of the [`Watch`](crate::Watch) was raised.
    #[error("interrupted")]
    Interrupted,
}
