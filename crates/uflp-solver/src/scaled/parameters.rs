//! The parameters of scaling and listing the costs.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds.

/// For `build.rs`.
pub(super) mod build {
    /// Up to this many pairs the work takes a millisecond or two: no thread is started and no clock stops it.
    pub(crate) const SMALL: usize = 1 << 17;
    /// A thread takes this many customers at a time.
    pub(crate) const BATCH: usize = 64;
}

/// For `horizons.rs`.
pub(super) mod horizons {
    /// A list goes as far as this many of a good plan's sites, and further if it would then have fewer than so many
    /// entries.
    pub(crate) const OPEN_SITES: usize = 3;
    pub(crate) const FEWEST_ENTRIES: usize = 30;
    /// What a list's span is multiplied by when it proves too short. That about doubles its entries.
    pub(crate) const GROWTH: f64 = 1.5;
    /// When one list is too short, those whose multiplier is past this share of their ceiling grow as well.
    pub(crate) const NEAR_SHARE: f64 = 0.85;
    /// With capacities, this fraction of the lists may be too short.
    pub(crate) const TOLERATED_DIVISOR: usize = 500;
    /// A list goes this many times as far as a known multiplier.
    pub(crate) const HEADROOM: f64 = 1.3;
    /// About how many customers' lists are counted to estimate them all.
    pub(crate) const SAMPLE: usize = 500;
}

/// For `scale.rs`.
pub(super) mod scale {
    /// The costs are scaled again once the range that they cover is this many times what is needed: soon where that
    /// could make whole numbers exact, and otherwise once it has cost four digits.
    pub(crate) const WASTE_FOR_WHOLE: f64 = 4.0;
    pub(crate) const WASTE: f64 = 1e4;
}
