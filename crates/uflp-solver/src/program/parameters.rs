//! The parameters of the integer program.
//!
//! They affect speed and never validity.

/// A row is dropped once it has been slack at more than so many nodes or rounds of cuts in a row.
pub(super) const SLACK_PATIENCE: u8 = 3;
/// A row of service counts as broken beyond this.
pub(super) const VIOLATION: f64 = 1e-6;

/// For `pairs.rs`.
pub(super) mod pairs {
    /// A customer starts with this many pairs beyond its multiplier, and gets at least as many more at a time.
    pub(crate) const SPARE_PAIRS: usize = 4;
}

/// For `demand_cuts.rs`.
pub(super) mod demand_cuts {
    /// The most sites in a group.
    pub(crate) const LARGEST_GROUP: usize = 40;
    /// A smaller share of a customer or a site counts as none.
    pub(crate) const LEAST_SHARE: f64 = 1e-4;
    /// So many of the best groups around each site are rounded.
    pub(crate) const GROUPS_PER_SITE: usize = 2;
}
