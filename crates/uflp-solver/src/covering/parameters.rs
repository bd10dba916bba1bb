//! The parameters of the covering presolve.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

/// For `mod.rs`.
pub(super) mod presolve {
    /// The most sites in all customers' reaches together, on a map that is too large for a matrix. They take seconds to
    /// go through.
    pub(crate) const MAX_ENTRIES: usize = 50_000_000;
    /// Their number is estimated from so many customers, so that a refusal comes at once.
    pub(crate) const SAMPLE: usize = 2000;
    /// What one of them takes, here and in the search.
    pub(crate) const BYTES_PER_ENTRY: usize = 16;
    /// A customer's list itself takes as much memory as so many entries.
    pub(crate) const ROW_ENTRIES: usize = 16;
    /// The most work for all the small parts together.
    pub(crate) const PARTS_WORK: u64 = 1_000_000_000;
    /// The clock is read once in this many customers.
    pub(crate) const CLOCK_CUSTOMERS: usize = 4096;
}

/// For `dominance.rs`.
pub(super) mod dominance {
    /// Only so many of the largest parts are set apart, since each takes memory for every site.
    pub(crate) const MAX_PARTS: usize = 200;
}

/// For `pooled.rs`.
pub(super) mod pooled {
    /// Customers are pooled if that leaves less than this share of them.
    pub(crate) const MOST_GROUPS_SHARE: f64 = 0.9;
}
