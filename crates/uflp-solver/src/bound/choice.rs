//! Which sites the relaxation without capacities opens.

use uflp_core::CountRange;

use crate::scaled::Value;

/// Chooses the indices of negative reduced cost, or the cheapest that `counts` allows where those are too few or too
/// many. Returns the reduced cost that divides the chosen from the rest, which is minus the optimal dual of the count.
#[inline(always)]
pub(crate) fn choose(reduced: &[Value], counts: CountRange, chosen: &mut Vec<u32>) -> Value {
    chosen.resize(reduced.len() + 1, 0);
    let mut negative = 0;
    for (index, &reduced) in reduced.iter().enumerate() {
        chosen[negative] = index as u32;
        negative += usize::from(reduced < 0);
    }
    chosen.truncate(negative);
    let count = counts.nearest(negative);
    if count == negative {
        return 0;
    }
    chosen.clear();
    chosen.extend(0..reduced.len() as u32);
    let (_, &mut last, _) =
        chosen.select_nth_unstable_by_key(count.saturating_sub(1), |&index| (reduced[index as usize], index));
    chosen.truncate(count);
    reduced[last as usize]
}
