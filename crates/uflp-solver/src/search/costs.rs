//! The scaled costs at the narrowest width that holds them exactly.

use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use uflp_core::check_memory;

use crate::heuristic::Heuristic;
use crate::scaled::{ScaledCosts, Value};

/// A whole number for move tables. Half the width means twice the lanes, and half the cache.
pub(super) trait Amount:
    Copy
    + Ord
    + Send
    + Sync
    + Into<Value>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;
    /// Below any real move's profit.
    const WORST: Self;
    /// Stays below `WORST` when a real profit is added.
    const BARRED: Self;
}

impl Amount for i32 {
    const ZERO: Self = 0;
    const WORST: Self = Self::MIN / 4;
    const BARRED: Self = Self::MIN / 2;
}

impl Amount for i64 {
    const ZERO: Self = 0;
    const WORST: Self = Self::MIN / 4;
    const BARRED: Self = Self::MIN / 2;
}

/// Fixed costs and list values, each `shift` bits below the scaled costs.
#[derive(Clone, Copy)]
pub(super) struct Costs<'a, A> {
    pub(super) fixed: &'a [A],
    pub(super) values: &'a [A],
    pub(super) shift: u32,
}

impl<'a> Costs<'a, Value> {
    pub(super) fn wide(scaled: &'a ScaledCosts<'_>) -> Self {
        Self { fixed: &scaled.fixed, values: &scaled.values, shift: 0 }
    }
}

/// A 32-bit copy of the scaled costs.
pub(crate) struct Narrow {
    fixed: Vec<i32>,
    values: Vec<i32>,
    shift: u32,
}

impl Narrow {
    /// The copy is not worth its memory past this many entries.
    const MAX_ENTRIES: usize = 1 << 25;

    /// Leaves a move's profit, which sums a few such totals, well above [`Amount::WORST`].
    const MAX_TOTAL: Value = 1 << 27;

    /// `None` unless the costs are whole numbers with a small sum.
    pub(crate) fn new(scaled: &ScaledCosts<'_>) -> Option<Self> {
        let shift = scaled.scale.whole_bits().filter(|_| scaled.uses(Heuristic::NarrowTables))?;
        let ceilings = scaled.starts[1..].iter().map(|&end| scaled.values[end - 1]);
        let total: Value = ceilings.chain(scaled.fixed.iter().map(|cost| cost.abs())).sum();
        let narrowed = |values: &[Value]| values.iter().map(|value| (value >> shift) as i32).collect();
        let fits = || {
            scaled.values.len() <= Self::MAX_ENTRIES && check_memory(0, scaled.values.len() * size_of::<i32>()).is_ok()
        };
        (total >> shift < Self::MAX_TOTAL && fits()).then(|| Self {
            fixed: narrowed(&scaled.fixed),
            values: narrowed(&scaled.values),
            shift,
        })
    }

    pub(super) fn costs(&self) -> Costs<'_, i32> {
        Costs { fixed: &self.fixed, values: &self.values, shift: self.shift }
    }
}
