//! What a search returns.

/// The best vector of a search, and how the search ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// The best vector that was priced; the first among equals.
    pub best: T,
    /// Its cost.
    pub cost: f64,
    /// How many vectors were priced.
    pub evaluations: u64,
    /// The time since the clock started.
    pub seconds: f64,
    /// Why the search ended.
    pub stopped_by: StopReason,
}

impl<T> Outcome<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Outcome<U> {
        let Self { best, cost, evaluations, seconds, stopped_by } = self;
        Outcome { best: convert(best), cost, evaluations, seconds, stopped_by }
    }
}

/// Why a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// The evaluation budget was spent.
    Evaluations,
    /// The time limit passed.
    Time,
    /// A cost at or below the target was found.
    Target,
    /// The caller cancelled it.
    Cancelled,
    /// The variant saw no more progress.
    Stalled,
    /// Every vector there is has been priced.
    Exhausted,
}
