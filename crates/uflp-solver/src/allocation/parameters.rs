//! The parameters of the transportation and packing solvers.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

/// For `greedy.rs`.
pub(super) mod greedy {
    /// In a large problem, a customer looks at so many sites before it looks at all.
    pub(crate) const NEAREST: usize = 30;
}

/// For `options.rs`.
pub(super) mod options {
    /// Up to this many pairs of a customer and an open site, all are listed.
    pub(crate) const MOST_DENSE_PAIRS: usize = 1 << 19;
    /// Otherwise a customer lists at least so many sites, and enough for prices that differ by this many times as much.
    pub(crate) const NEAREST: usize = 5;
    pub(crate) const HEADROOM: f64 = 1.4;
}

/// For `packing.rs`.
pub(super) mod packing {
    /// The most other sites for one customer, and for all the customers of one site together.
    pub(crate) const OPTIONS_PER_CUSTOMER: usize = 7;
    pub(crate) const OPTIONS_PER_SITE: usize = 80;
    /// Of every `SHARES` moves, so many swap two customers, and so many push a customer of the target site on to a
    /// third. The rest move one customer.
    pub(crate) const SWAP_SHARE: u64 = 5;
    pub(crate) const CHAIN_SHARE: u64 = 2;
    pub(crate) const SHARES: u64 = 8;
    /// A typical loss is the largest among this many of the cheapest moves for each site.
    pub(crate) const TYPICAL_MOVES_PER_SITE: usize = 4;
    /// The first temperature as a share of the typical loss, and the logarithm of what it falls by. The split plan is a
    /// good start, which more heat would only destroy.
    pub(crate) const FIRST_TEMPERATURE: f64 = 0.5;
    pub(crate) const COOLING: f64 = 2.3;
    /// The logarithm of what a penalty grows by if its site is overloaded throughout, and how fast it falls in
    /// comparison.
    pub(crate) const PENALTY_GROWTH: f64 = 30.0;
    pub(crate) const PENALTY_DECAY: f64 = 0.3;
    /// The work of trying one move.
    pub(crate) const MOVE_WORK: u64 = 35;
}

/// For `transport.rs`.
pub(super) mod transport {
    use crate::scaled::Amount;

    /// The clock is read once in this much work.
    pub(crate) const CLOCK_WORK: u64 = 1_000_000;
    /// A path is a sliver if it carries less than this fraction of the mean demand.
    pub(crate) const SLIVER_DIVISOR: Amount = 64;
}
