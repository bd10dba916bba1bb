//! Why a solve returns no plan.

use uflp_core::{Infeasibility, ModelError, OutOfMemory};

use crate::Algorithm;

pub(crate) const MAX_THREADS: usize = 1024;

/// A setting that cannot be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant")]
pub enum SettingsError {
    #[error("threads is {0}; expected 1 to {MAX_THREADS}")]
    Threads(usize),
    #[error("time_limit is {0:?}; expected a finite number of seconds, 0 or more")]
    TimeLimit(f64),
    #[error("gap is {0:?}; expected a percentage from 0 to 100")]
    Gap(f64),
    #[error(transparent)]
    Search(#[from] tsa_engine::SettingsError),
}

/// Why a solve returns no plan. Customers are numbered from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A setting cannot be used.
    #[error(transparent)]
    Settings(#[from] SettingsError),
    /// The rules plainly allow no plan.
    #[error("no plan exists: {0}")]
    Infeasible(Infeasibility),
    /// It is proven that so few sites cannot reach every customer.
    #[error("no plan exists: with at most {max_open} open, the best try leaves {} of the customers unserved", unserved.len())]
    Uncoverable {
        /// The most sites that may open.
        max_open: usize,
        /// The customers that the best try leaves out.
        unserved: Vec<usize>,
    },
    /// The search stopped before it found a plan or ruled one out.
    #[error("no plan was found: the best try leaves {} of the customers unserved", unserved.len())]
    #[non_exhaustive]
    NoPlanFound {
        /// The customers that the best try leaves out.
        unserved: Vec<usize>,
    },
    /// The algorithm cannot respect one of the instance's rules.
    #[error("{algorithm} cannot respect {rule}; use auto or hybrid")]
    Unsupported {
        /// The algorithm.
        algorithm: Algorithm,
        /// The rule's name.
        rule: &'static str,
    },
    /// No algorithm solves these rules together.
    #[error("{rule} cannot be solved together with {other}")]
    #[non_exhaustive]
    Combination {
        /// The name of one rule.
        rule: &'static str,
        /// The name of the rule or the question that it does not go with.
        other: &'static str,
    },
    /// Only `auto` minimises anything but the cost, or finds alternatives.
    #[error("{algorithm} finds only the one plan of least cost; use auto")]
    #[non_exhaustive]
    NeedsAuto {
        /// The algorithm.
        algorithm: Algorithm,
    },
    /// It is proven that the capacities allow no plan.
    #[error("no plan exists: {0}")]
    Shortage(Shortage),
    /// Capacities and the black-box algorithms need every pair in a matrix, and there is no room for one.
    #[error("capacities and the black-box algorithms need every pair in memory: {0}")]
    Matrix(ModelError),
    /// Covering needs the sites within each customer's reach in memory, and there are too many.
    #[error("about {pairs} pairs of site and customer are within reach, and covering takes at most {limit}")]
    #[non_exhaustive]
    TooManyInReach {
        /// An estimate of their number.
        pairs: usize,
        /// The most that there may be.
        limit: usize,
    },
    /// It is proven that so few sites cannot cover the share of the demand that is asked for.
    #[error("no plan exists: with at most {max_open} open, too little of the demand is covered")]
    #[non_exhaustive]
    TooLittleCovered {
        /// The most sites that may open.
        max_open: usize,
    },
    /// The memory ran out before there was any plan. With one, the solve stops by
    /// [`Memory`](crate::StopReason::Memory).
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
}

/// Why the capacities allow no plan. Sites and customers are numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum Shortage {
    #[error("the total demand is more than the {} largest sites that may open can serve", sites.len())]
    Total { sites: Vec<usize> },
    #[error("{} of the customers are each larger than any site within their reach", customers.len())]
    Oversized { customers: Vec<usize> },
    #[error("{} of the customers need more than the {} sites within their reach can serve", customers.len(), sites.len())]
    Crowded { customers: Vec<usize>, sites: Vec<usize> },
    #[error("the customers fit into the sites only if some are split")]
    Packing,
    #[error("so few sites cannot serve every customer within their capacities")]
    Count,
}

impl SolveError {
    /// Whether it is proven that no plan exists.
    pub fn is_proof(&self) -> bool {
        matches!(
            self,
            Self::Infeasible(_) | Self::Uncoverable { .. } | Self::Shortage(_) | Self::TooLittleCovered { .. }
        )
    }

    pub(crate) fn is_lack_of_memory(&self) -> bool {
        matches!(self, Self::OutOfMemory(_) | Self::Matrix(ModelError::OutOfMemory(_)) | Self::TooManyInReach { .. })
    }
}

impl From<tsa_engine::SettingsError> for SolveError {
    fn from(error: tsa_engine::SettingsError) -> Self {
        Self::Settings(error.into())
    }
}
