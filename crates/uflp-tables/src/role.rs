//! Which of the tables is meant.

/// One of the tables of a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The sites.
    Sites,
    /// The customers.
    Customers,
    /// The distances or the costs.
    Pairs,
    /// The sites that exist today.
    Existing,
    /// The roads.
    Roads,
}
