//! The bound-flipping ratio test, which chooses the variable that enters the basis.
//!
//! As the duals move, one reduced cost after another reaches 0. The step may pass such a breakpoint if that variable
//! flips to its other bound, which lowers the slope of the dual objective. It ends where the slope does.

use crate::linear::parameters::simplex::{PIVOT_PREFERENCE, PRIMAL_TOLERANCE};

#[derive(Clone, Copy)]
pub(super) struct Breakpoint {
    pub(super) variable: u32,
    /// The length of the step that reaches it.
    pub(super) ratio: f64,
    /// The size of the variable's entry in the row, and that times the distance between its bounds.
    pub(super) pivot: f64,
    pub(super) fall: f64,
}

/// Reorders the breakpoints, and returns an index: that variable enters, and those before it flip. `None` if the slope
/// never ends, so that the row cannot be met.
pub(super) fn choose(breakpoints: &mut [Breakpoint], mut slope: f64, tolerance: f64) -> Option<usize> {
    // Few are reached, so they are sorted in batches of growing size.
    let by_ratio = |one: &Breakpoint, other: &Breakpoint| {
        one.ratio.total_cmp(&other.ratio).then(one.variable.cmp(&other.variable))
    };
    let (mut sorted, mut last, mut largest) = (0, 0, 0.0_f64);
    loop {
        if last == sorted {
            let (rest, batch) = (&mut breakpoints[sorted..], 1 + 8 * sorted);
            let batch = if batch < rest.len() { rest.select_nth_unstable_by(batch, by_ratio).0 } else { rest };
            batch.sort_unstable_by(by_ratio);
            sorted += batch.len();
        }
        let breakpoint = breakpoints.get(last)?;
        (slope, largest) = (slope - breakpoint.fall, largest.max(breakpoint.pivot));
        if slope <= 0.5 * PRIMAL_TOLERANCE {
            break;
        }
        last += 1;
    }

    // Among those that tie with it within the tolerance, the largest pivot is the most stable (Harris 1973).
    let reach = breakpoints[last..].iter().map(|it| it.ratio + tolerance / it.pivot).fold(f64::INFINITY, f64::min);
    let mut best = last;
    for (index, breakpoint) in breakpoints.iter().enumerate().skip(last) {
        if breakpoint.ratio <= reach && breakpoint.pivot > breakpoints[best].pivot {
            best = index;
        }
    }
    breakpoints.swap(last, best);
    breakpoints[..=last].iter().rposition(|breakpoint| breakpoint.pivot * PIVOT_PREFERENCE >= largest)
}
