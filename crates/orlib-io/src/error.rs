//! Why a file could not be read or written.

use std::io;

use uflp_core::{InstanceError, ModelError, Violation};

use crate::{Format, Layout};

/// Why a file could not be read. Lines are numbered from 1.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum ReadError {
    #[error("cannot read {file}: {cause}")]
    Io { file: String, cause: io::Error },
    #[error("{file}, line {line}: expected {expected}, found {found}")]
    Unexpected { file: String, line: u64, expected: String, found: String },
    #[error("{file}, line {line}: {cause}")]
    Invalid { file: String, line: u64, cause: InstanceError },
    #[error("{file}, line {line}: {cause}")]
    InvalidModel { file: String, line: u64, cause: ModelError },
    #[error("{file}: there is not enough memory: {pairs} service costs need {} MB, and solving more", pairs / 125_000)]
    OutOfMemory { file: String, pairs: usize },
    #[error("{file}: its numbers fit both the {} and the {} layout, and its lines do not tell which", layouts[0], layouts[1])]
    Ambiguous { file: String, layouts: [Layout; 2] },
}

/// Why a file could not be written. Except after [`Io`](Self::Io), nothing has been written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum WriteError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the {format} format cannot express {rule}; the mps and lp formats can")]
    LostRule { format: Format, rule: &'static str },
    #[error(transparent)]
    BrokenRule(#[from] Violation),
    #[error("a solution file lists only sites that serve a customer, and the plan keeps {count} more open")]
    IdleSites { count: usize },
    #[error("a solution file has one site for each customer, and the plan has split or unserved ones")]
    Shares,
    #[error("writing a problem needs every pair in memory: {0}")]
    Matrix(ModelError),
}
