#![doc = include_str!("../README.md")]

mod checker;
mod coarse;
mod costs;
mod exact;
mod input;
mod node;
mod walk;

use std::ops::RangeInclusive;

pub use checker::{Checker, Verified};

/// Whether a site is open in every plan that is looked at, in none, or in some.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum State {
    Open,
    Closed,
    Free,
}

/// The problem that a certificate is checked against. Sites and customers are numbered from 0.
///
/// A plan is a set of open sites that keeps the rules. It costs their fixed costs, and for each customer the least of its
/// service costs at those sites and unserved. The numbers are taken as exact, and so are their sums.
#[non_exhaustive]
pub struct Problem<'a> {
    /// One for each site.
    pub fixed_costs: Vec<f64>,
    /// How many there are.
    pub customers: usize,
    /// For a customer, at a site or unserved. It is infinite where that is not allowed.
    pub service_cost: &'a (dyn Fn(usize, Option<usize>) -> f64 + Sync),
    /// The sites that are required, and those that are excluded.
    pub states: Vec<State>,
    /// How many sites may open.
    pub count: RangeInclusive<usize>,
    /// The linear rules on the open sites.
    pub rows: Vec<Row>,
}

/// A linear rule: the coefficients of the open sites add up to within the limits.
#[derive(Debug, Clone)]
pub struct Row {
    /// Sites, each at most once, with their coefficients. The sizes of those add up to less than 2⁶².
    pub terms: Vec<(usize, i64)>,
    /// Both are included.
    pub limits: RangeInclusive<i64>,
}

impl<'a> Problem<'a> {
    /// A problem with no rule on which sites open.
    pub fn new(
        fixed_costs: Vec<f64>,
        customers: usize,
        service_cost: &'a (dyn Fn(usize, Option<usize>) -> f64 + Sync),
    ) -> Self {
        let sites = fixed_costs.len();
        Self { fixed_costs, customers, service_cost, states: vec![State::Free; sites], count: 0..=sites, rows: vec![] }
    }
}

/// Why a certificate vouches for nothing.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant")]
pub enum Error {
    #[error("it cannot be read: {0}")]
    Io(std::io::Error),
    #[error("it is not a certificate")]
    NoCertificate,
    #[error("it has version {0}, and this checker reads version 1")]
    Version(u64),
    #[error("it is for another problem, whose number of {what} is {found} and not {expected}")]
    OtherProblem { what: &'static str, found: u64, expected: usize },
    #[error("it is damaged at byte {offset}: {cause}")]
    Damaged { offset: u64, cause: &'static str },
    #[error("its unit is too small for this problem's costs")]
    Unit,
    #[error("the problem is not valid: {0}")]
    Problem(&'static str),
    #[error("its multipliers reach more pairs of site and customer than fit into memory")]
    Memory,
}
