//! The parameters of the simplex method and the cuts.
//!
//! They affect speed and never validity. Work is counted in rough nanoseconds. The simplex method sees rows whose
//! largest coefficient is 1, and costs whose mean size is 1.

/// A value this near to 0 or 1 counts as integral.
pub(super) const INTEGRALITY: f64 = 1e-6;
/// A row counts as violated beyond this share of its largest coefficient. It is well above the simplex method's own
/// tolerance, so that a row in the relaxation never does.
pub(super) const VIOLATION: f64 = 1e-7;

/// For `simplex/`.
pub(super) mod simplex {
    /// How far a variable may lie outside its bounds, and a reduced cost on the wrong side of 0.
    pub(crate) const PRIMAL_TOLERANCE: f64 = 1e-8;
    pub(crate) const DUAL_TOLERANCE: f64 = 1e-9;
    /// The latter once the perturbation is taken off.
    pub(crate) const FINE_DUAL_TOLERANCE: f64 = 1e-12;
    /// Smaller entries of a tableau row are no pivots, and smaller entries of any vector are dropped.
    pub(crate) const LEAST_PIVOT: f64 = 1e-8;
    pub(crate) const NEGLIGIBLE: f64 = 1e-13;
    /// The ratio test takes a shorter step for a pivot that is larger by this factor.
    pub(crate) const PIVOT_PREFERENCE: f64 = 50.0;
    /// The basis is factorised afresh if a pivot's two values differ by this share.
    pub(crate) const PIVOT_MISMATCH: f64 = 1e-6;
    /// No steepest-edge weight falls below this.
    pub(crate) const LEAST_WEIGHT: f64 = 1e-4;
    /// A pivot of the factorisation is at least this share of the largest entry in its column, and is the best of so
    /// many columns.
    pub(crate) const PIVOT_THRESHOLD: f64 = 0.1;
    pub(crate) const SEARCHED_COLUMNS: usize = 4;
    /// The most updates of one factorisation.
    pub(crate) const MOST_UPDATES: usize = 150;
    /// The clock is read once in this much work.
    pub(crate) const CLOCK_WORK: u64 = 500_000;
}

/// For `tableau.rs`.
pub(super) mod tableau {
    /// Each cost is raised by one to two times this share of itself and of the mean, so that few reduced costs tie.
    pub(crate) const PERTURBATION: f64 = 5e-7;
}

/// For `cuts/`.
pub(super) mod cuts {
    /// Rounding a limit whose fractional part is nearer than this to 0 or 1 gives a weak or an unstable cut.
    pub(crate) const LEAST_FRACTION: f64 = 0.005;
    /// Coefficients below the largest by this many bits are dropped from a cut, and none has more bits than the second.
    pub(crate) const RANGE_BITS: u32 = 20;
    pub(crate) const COEFFICIENT_BITS: u32 = 42;
    /// A cut must lie this far from the point.
    pub(crate) const LEAST_EFFICACY: f64 = 1e-4;
    /// Of two cuts whose cosine is above this, only the better is taken.
    pub(crate) const MOST_PARALLEL: f64 = 0.8;
    /// A round adds at most so many cuts, and entries up to this share of the relaxation's or this many.
    pub(crate) const MOST_CUTS: usize = 300;
    pub(crate) const ENTRIES_SHARE: f64 = 0.3;
    pub(crate) const FEWEST_ENTRIES: usize = 3000;
    /// How many divisors are tried for one row.
    pub(crate) const DIVISORS: usize = 8;
    /// A zero-half cut is the sum of at most so many rows.
    pub(crate) const MOST_HALVED_ROWS: usize = 100;
}
